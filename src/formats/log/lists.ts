import { LIMITS } from '../../log/limits.ts';
import { groupBy } from '../../util/arrays.ts';
import { largest } from '../../util/math.ts';
import type { Events } from '../events/events.ts';
import { isTaken } from '../events/origin.ts';
import type { Shown } from '../events/shown.ts';
import type { Reading } from '../reading.ts';
import { Arranger } from './arrange.ts';
import { filterResults } from './filter.ts';
import { Pages } from './pages.ts';
import { countFromTop } from './ranks.ts';

/** What becomes of a run; 0 if it is left out. */
const [AS_IT_IS, ARRANGED] = [1, 2];

/** Makes lists of what was shown, and numbers them in the order of their first rows. */
export class Lists {
  /** Of each list: the run that describes it, and the result that came first. */
  readonly run: Int32Array;
  readonly first: Int32Array;
  /** How many search ids there are, and those that have several lists for one query. */
  readonly ids = { all: 0, repeated: new Set<number>() };
  readonly pages: Pages;
  readonly note: Arranger['note'];
  private readonly shown: Shown;
  private readonly arranger: Arranger;
  private readonly state: Uint8Array;
  /** For arranged lists, plus one: the top result, kept at the first; and the one below each. Unused pages cost nothing. */
  private readonly top: Int32Array;
  private readonly below: Int32Array;
  private readonly atRank = new Int32Array(LIMITS.resultsPerList + 1);

  constructor(
    private readonly events: Events,
    private readonly reading: Reading,
  ) {
    const shown = (this.shown = events.shown);
    countFromTop(shown, reading);
    this.pages = new Pages(shown, reading);
    this.arranger = new Arranger(events, reading, this.pages);
    this.note = this.arranger.note.bind(this.arranger);
    this.state = new Uint8Array(shown.runs);
    this.top = new Int32Array(shown.results);
    // It first holds the group of each run.
    this.below = new Int32Array(Math.max(shown.results, shown.runs));
    const lists = this.arrange();
    for (const run of this.arranger.withoutResults) this.state[run] = AS_IT_IS;
    this.run = new Int32Array(lists + this.arranger.withoutResults.length);
    this.first = new Int32Array(this.run.length);
    let list = 0;
    const add = (run: number, first: number): void => {
      this.run[list] = run;
      this.first[list++] = first;
    };
    for (let run = 0; run < shown.runs; run++) {
      if (this.state[run] === AS_IT_IS) add(run, shown.start[run]);
      if (this.state[run] !== ARRANGED) continue;
      for (let first = shown.start[run]; first < shown.start[run + 1]; first++) if (this.top[first]) add(run, first);
    }
  }

  /** A list's top result, or -1. */
  topOf(list: number): number {
    const first = this.first[list];
    return first === this.shown.start[this.run[list] + 1] ? -1 : this.top[first] ? this.top[first] - 1 : first;
  }

  /** For a list whose results follow each other: the result after its last. Else -1. */
  endOf(list: number): number {
    return this.top[this.first[list]] ? -1 : this.shown.start[this.run[list] + 1];
  }

  /** The next result of the list with this end, or -1. */
  belowOf(result: number, end: number): number {
    return end < 0 ? this.below[result] - 1 : result + 1 < end ? result + 1 : -1;
  }

  /** From the top down. Those that came without ranks are given them. */
  resultsOf(list: number): number[] {
    const results: number[] = [];
    for (let result = this.topOf(list); result >= 0; result = this.belowOf(result, this.endOf(list)))
      results.push(result);
    if (this.shown.originOf(this.run[list]).ranks === 'order')
      results.forEach((result, k) => (this.shown.rank[result] = k));
    return results;
  }

  /** Gives a list these results in place of its own. */
  relink(list: number, results: number[]): void {
    this.linkFrom(this.first[list], results);
  }

  private linkFrom(first: number, results: number[]): void {
    results.forEach((result, k) => (this.below[result] = (results[k + 1] ?? -1) + 1));
    this.top[first] = results[0] + 1;
  }

  /** Returns the number of lists with results. */
  private arrange(): number {
    const { shown, state } = this;
    const groups = this.below.subarray(0, shown.runs);
    const keys = this.events.keys.size;
    let [lists, stretch] = [0, keys + 1 + Math.max(0, largest(shown.query.subarray(0, shown.runs)))];
    for (let run = 0; run < shown.runs; run++) {
      const origin = shown.originOf(run);
      const key =
        shown.search.get(run) >= 0
          ? shown.search.get(run)
          : origin.isJoined || (origin.kind === 'list' && (this.pages.areUsed || origin.hasRowPerClick))
            ? shown.user.get(run)
            : -1;
      groups[run] = -1;
      if (!isTaken(origin)) continue;
      if (key >= 0) groups[run] = key;
      else if (origin.kind === 'search') this.arranger.noteWithoutResults(run);
      else if (origin.kind === 'rows' && origin.ranks === 'order') {
        // With neither ids nor ranks, only a change of query ends a list.
        const isNew = !run || shown.query[run] !== shown.query[run - 1] || origin.file !== shown.originOf(run - 1).file;
        groups[run] = stretch += Number(isNew);
      } else if (
        origin.kind === 'rows' ||
        (origin.kind === 'list' && (this.pages.areUsed || (origin.hasRowPerClick && shown.time.isUsed)))
      )
        groups[run] = keys + shown.query[run];
      else {
        state[run] = AS_IT_IS;
        lists++;
      }
    }
    const { start, members } = groupBy(groups, stretch + 1);
    groups.fill(0);
    for (let group = 0; group <= stretch; group++) {
      const [from, to] = [start[group], start[group + 1]];
      if (from === to) continue;
      const hasId = shown.search.get(members[from]) >= 0 && shown.originOf(members[from]).hasSearchIds;
      if (hasId) this.ids.all++;
      if (to - from === 1 && this.isList(members[from])) {
        state[members[from]] = AS_IT_IS;
        lists++;
      } else {
        const runs: number[] = [];
        for (let at = from; at < to; at++) state[(runs[at - from] = members[at])] = ARRANGED;
        const isAlike = this.areAlike(runs);
        if (isAlike && this.linkOneList(runs)) {
          lists++;
          continue;
        }
        const byQuery = this.arranger.listsOf(runs);
        if (hasId && byQuery.some((ofQuery) => ofQuery.length > 1)) this.ids.repeated.add(shown.search.get(runs[0]));
        for (const ofQuery of byQuery) {
          for (const list of ofQuery) this.link(list, isAlike);
          lists += ofQuery.length;
        }
      }
    }
    return lists;
  }

  /** Whether a run that shares its key with no other can be taken as it is. */
  private isList(run: number): boolean {
    const { shown } = this;
    const { kind, ranks } = shown.originOf(run);
    if (kind === 'search' || ranks === 'grid' || this.pages.isLater(run) || this.mayBorrowQuery(run)) return false;
    if (ranks === 'order') return shown.search.get(run) >= 0 || shown.user.get(run) < 0;
    const { rank, start } = shown;
    for (let i = start[run] + 1, end = start[run + 1]; i < end; i++) if (rank[i] <= rank[i - 1]) return false;
    return true;
  }

  private mayBorrowQuery(run: number): boolean {
    const { shown, emptyQueries } = this.events;
    return Boolean(shown.originOf(run).borrowsQueries) && emptyQueries.has(shown.query[run]);
  }

  /** Links the rows of one search that differ only in where they lie in the file. False if there is more to them. */
  private linkOneList(runs: number[]): boolean {
    const { shown, atRank, below } = this;
    const { start, rank, query } = shown;
    const [first] = runs;
    const origin = shown.originOf(first);
    if (
      origin.kind !== 'rows' ||
      origin.ranks !== 'given' ||
      this.mayBorrowQuery(first) ||
      this.pages.areUsed ||
      shown.search.get(first) < 0
    )
      return false;
    let deepest = -1;
    let isOne = true;
    let earliest = first;
    for (const run of runs) {
      isOne &&= query[run] === query[first] && shown.originOf(run) === origin;
      if (origin.isJoined && shown.time.get(run) < shown.time.get(earliest)) earliest = run;
      for (let i = start[run], end = start[run + 1]; i < end && isOne; i++) {
        isOne = !atRank[rank[i]];
        atRank[rank[i]] = i + 1;
        deepest = Math.max(deepest, rank[i]);
      }
    }
    let next = 0;
    for (let place = deepest; place >= 0; place--) {
      if (atRank[place] && isOne) {
        below[atRank[place] - 1] = next;
        next = atRank[place];
      }
      atRank[place] = 0;
    }
    if (isOne) this.top[start[earliest]] = next;
    return isOne;
  }

  private areAlike(runs: number[]): boolean {
    const { count, kept } = this.shown;
    return [count, ...kept].every(
      (column) => !column?.isUsed || runs.every((run) => column.get(run) === column.get(runs[0])),
    );
  }

  private link(list: number[], isAlike: boolean): void {
    const { shown } = this;
    const { rank } = shown;
    const [first] = list;
    const firstRun = shown.runOf(first);
    const varying = new Set<number>();
    for (const result of isAlike ? [] : list) {
      const run = shown.runOf(result);
      if (shown.count.get(run) !== shown.count.get(firstRun))
        this.arranger.note("counts that differ from their session's first, ignored", result, run);
      shown.kept.forEach((codes, place) => {
        if (!codes.get(firstRun)) codes.set(firstRun, codes.get(run));
        if (codes.get(run) && codes.get(run) !== codes.get(firstRun)) varying.add(place);
      });
    }
    for (const place of varying) {
      this.reading.context.columns[place].varies = true;
      filterResults(this.reading, shown, list, place);
    }
    if (shown.originOf(firstRun).ranks !== 'order') list.sort((a, b) => rank[a] - rank[b]);
    this.linkFrom(first, list);
  }
}
