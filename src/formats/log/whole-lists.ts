import { REPEATED_CLICK } from '../../log/report.ts';
import { CLICK, type Shown } from '../events/shown.ts';
import type { Pages } from './pages.ts';
import { hasExactTimes, VISIT_GAP } from './time.ts';

/** The parts of one event that was too long to be sent whole are no further apart, in milliseconds. */
const SAME_MOMENT = 100;

/** Runs that came as lists. Each is a session, unless it repeats one or goes on with one. */
export class WholeLists {
  private readonly hasExactTimes: boolean;

  constructor(
    private readonly shown: Shown,
    private readonly pages: Pages,
    private readonly note: (kind: string, result: number, run: number) => void,
  ) {
    this.hasExactTimes = hasExactTimes(shown);
  }

  /** For the runs of one key and one query. */
  listsOf(given: number[]): number[][] {
    const { shown, pages } = this;
    const { rank, start, time } = shown;
    const hasId = shown.search.get(given[0]) >= 0;
    const isOneSearch = hasId && given.filter((run) => !pages.isLater(run)).length === 1;
    const runs = isOneSearch ? given.toSorted((a, b) => rank[start[a]] - rank[start[b]]) : given;
    const lists: number[][] = [];
    const known = new Map<string, number[]>();
    runs.forEach((run, at) => {
      const { hasSearchIds, isJoined } = shown.originOf(run);
      const results = shown.resultsOf([run]);
      if (this.mergeRepeat(run, results, known)) return;
      const latest = lists.at(-1);
      const end = latest ? rank[latest.at(-1)!] + 1 : Infinity;
      if (latest && this.isRestOfEvent(runs[at - 1], run)) for (const result of results) rank[result] += end;
      const isRecent = hasId || !(time.get(run) - time.get(runs[at - 1]) > VISIT_GAP);
      // Besides a later page, an event with ranks may hold just what came into view.
      if (rank[results[0]] >= end && isRecent && (isJoined || pages.isLater(run))) return void latest!.push(...results);
      if (latest && hasId && hasSearchIds)
        this.note('other lists under an id already used, read as lists of their own', results[0], run);
      lists.push([...results]);
    });
    return lists;
  }

  /** Gives the clicks of a run to an equal list of the same search, if one is known. Else it becomes known itself. */
  private mergeRepeat(run: number, results: number[], known: Map<string, number[]>): boolean {
    const { shown } = this;
    const { pair, rank, marks } = shown;
    const { hasSearchIds, hasRowPerClick, isJoined } = shown.originOf(run);
    const [hasId, time] = [shown.search.get(run) >= 0, shown.time.get(run)];
    const namesSearch = hasId && hasSearchIds;
    // Without the id of a search, it is the same if it is the same user's at the same moment.
    const isKnowable = namesSearch || (Number.isNaN(time) ? hasId : this.hasExactTimes);
    if (!(hasRowPerClick ? isKnowable : isJoined && namesSearch)) return false;
    const content = `${namesSearch ? '' : time} ${results.map((result) => `${pair[result]} ${rank[result]}`).join()}`;
    const original = known.get(content);
    const isClicked = (some: number[]): boolean => some.some((result) => marks[result] & CLICK);
    if (!original || !(namesSearch || (isClicked(original) && isClicked(results)))) {
      known.set(content, results);
      return false;
    }
    this.note(
      hasRowPerClick
        ? 'rows that repeat a search for another click, merged'
        : 'lists logged again under the same id, counted once',
      results[0],
      run,
    );
    results.forEach((result, k) => {
      if (marks[result] & marks[original[k]] & CLICK) this.note(REPEATED_CLICK, result, run);
      marks[original[k]] |= marks[result];
    });
    return true;
  }

  private isRestOfEvent(before: number, run: number): boolean {
    const { shown } = this;
    const { start, time, pair, rank } = shown;
    if (start[before + 1] - start[before] !== shown.originOf(run).vendor?.longestEvent || rank[start[run]])
      return false;
    const earlier = new Set(shown.resultsOf([before]).map((result) => pair[result]));
    const isTogether = shown.search.get(run) >= 0 || time.get(run) - time.get(before) <= SAME_MOMENT;
    return isTogether && shown.resultsOf([run]).every((result) => !earlier.has(pair[result]));
  }
}
