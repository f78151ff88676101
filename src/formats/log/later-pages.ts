import type { Shown } from '../events/shown.ts';
import type { Pages } from './ranks.ts';
import { inTimeOrder, VISIT_GAP } from './time.ts';

/**
 * Where each page of a search has an id of its own, gives a later page the id of that user's latest list for the query.
 * Returns the id that each replaced one now has.
 */
export function joinLaterPages(shown: Shown, pages: Pages): Map<number, number> {
  const renamed = new Map<number, number>();
  if (!pages.areUsed || !shown.user.isUsed) return renamed;
  const runs = Array.from({ length: shown.runs }, (_, run) => run).filter(
    (run) => shown.search.get(run) >= 0 && shown.user.get(run) >= 0,
  );
  const begun = new Set(runs.filter((run) => !pages.isLater(run)).map((run) => shown.search.get(run)));
  const latest = new Map<string, number>();
  for (const run of inTimeOrder(shown, runs)) {
    const key = `${shown.user.get(run)} ${shown.query[run]}`;
    const [search, first] = [shown.search.get(run), latest.get(key)];
    if (!pages.isLater(run)) latest.set(key, run);
    else if (first !== undefined && !begun.has(search) && !(shown.time.get(run) - shown.time.get(first) > VISIT_GAP)) {
      if (!renamed.has(search)) renamed.set(search, shown.search.get(first));
      shown.search.set(run, renamed.get(search)!);
    }
  }
  return renamed;
}
