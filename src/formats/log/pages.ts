import { LIMITS } from '../../log/limits.ts';
import { partition } from '../../util/arrays.ts';
import { largest, range } from '../../util/math.ts';
import { isTaken } from '../events/origin.ts';
import type { Shown } from '../events/shown.ts';
import type { Reading } from '../reading.ts';
import { VISIT_GAP } from './time.ts';

/** How a log numbers its pages of results. */
export class Pages {
  /** The usual number of results on the first page; Infinity if the ranks count on from page to page. */
  readonly size: number = Infinity;
  readonly first: number = 1;
  readonly areUsed: boolean = false;
  /** Whether a column that was guessed to number pages turned out not to. */
  readonly areDoubted: boolean = false;

  constructor(
    private readonly shown: Shown,
    { options, builder: { report } }: Reading,
  ) {
    if (!shown.page.isUsed && !shown.offset.isUsed) return;
    const runs = range(shown.runs).filter((run) => isTaken(shown.originOf(run)));
    const onPage = (page: number): number => runs.filter((run) => shown.page.get(run) === page).length;
    // Where pages count from 1, a 0 is rare and stands for none.
    if (onPage(0) > onPage(1) / 2) this.first = 0;
    // How often each rank occurs, on first pages and on later ones.
    const [onFirst, onLater] = [0, 1].map(() => new Float64Array(1 << 16));
    const [firstTops, laterTops]: number[][] = [[], []];
    for (const run of runs) {
      const [counts, tops] = this.isLater(run) ? [onLater, laterTops] : [onFirst, firstTops];
      for (let i = shown.start[run]; i < shown.start[run + 1]; i++) {
        counts[shown.rank[i]]++;
        if (!shown.rank[i]) tops.push(run);
      }
    }
    const startOver = onLater[0] > 0 && onLater[0] >= largest(onLater) / 2;
    const { file, vendor } = shown.originOf(runs[0] ?? 0);
    report.file = file;
    const isGuess = !vendor && !options.columns?.page && !options.columns?.offset;
    if (startOver && isGuess && orphansAmong(shown, laterTops, firstTops) > Math.max(2, firstTops.length / 3)) {
      const advice =
        'too many later pages have no first; if it does number pages, choose it (--page-column or --offset-column)';
      report.note('columns named like a page or an offset, not read as one', 0, advice);
      this.areDoubted = true;
      return;
    }
    this.areUsed = onLater.some(Boolean);
    if (!startOver) return;
    report.note('later pages, whose ranks count on from the pages before', 0, undefined, laterTops.length);
    const counts = onFirst[0] ? onFirst : onLater;
    // A page that is followed by another is full, so rare longer ones set no size, and common shorter ones none either.
    this.size = counts.filter((count) => count >= counts[0] / 10).length;
  }

  isLater(run: number): boolean {
    return !this.areDoubted && (this.shown.page.get(run) > this.first || this.shown.offset.get(run) > 0);
  }

  /** Makes the ranks of one search count on over its pages. A page is as long as the longest that another follows. */
  countOn(runs: number[]): void {
    const { shown } = this;
    const { rank } = shown;
    if (this.size === Infinity) return;
    const pages = partition(runs, (run) => shown.page.get(run));
    const last = largest([...pages.keys()]);
    const full = shown.resultsOf(runs.filter((run) => shown.page.get(run) < last));
    const size = full.length ? 1 + largest(full.map((result) => rank[result])) : this.size;
    for (const run of runs.filter((one) => this.isLater(one))) {
      const offset = shown.offset.get(run) || (shown.page.get(run) - this.first) * size;
      for (const result of shown.resultsOf([run]))
        rank[result] = Math.min(rank[result] + offset, LIMITS.resultsPerList);
    }
  }
}

/** How many later pages have no first one: under their id, under their user and query in one visit, or just above them. */
function orphansAmong(shown: Shown, later: number[], first: number[]): number {
  const { search, user, query, page, offset, time } = shown;
  const userKey = (run: number): string => `${user.get(run)} ${query[run]}`;
  const searches = new Set(first.map((run) => search.get(run)));
  const byUser = partition(
    first.filter((run) => user.get(run) >= 0),
    userKey,
  );
  const isOfVisit = (run: number): boolean =>
    Boolean(byUser.get(userKey(run))?.some((own) => !(Math.abs(time.get(run) - time.get(own)) > VISIT_GAP)));
  const follows = (run: number): boolean =>
    query[run - 1] === query[run] && (page.get(run - 1) === page.get(run) - 1 || offset.get(run - 1) < offset.get(run));
  return later.filter(
    (run) => !(search.get(run) >= 0 ? searches.has(search.get(run)) : follows(run)) && !isOfVisit(run),
  ).length;
}
