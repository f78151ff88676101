import { foldedQuery } from '../../log/folding.ts';
import { REPEATED_CLICK } from '../../log/report.ts';
import { groupBy, indices } from '../../util/arrays.ts';
import { largest } from '../../util/math.ts';
import type { Events } from '../events/events.ts';
import { CLICK, type Shown } from '../events/shown.ts';
import { askedColumns } from '../mapping/guess/kept.ts';
import { REPEATS } from '../options.ts';
import type { Reading } from '../reading.ts';
import { hasExactTimes, VISIT_GAP } from './time.ts';

/** Someone who is still typing pauses for no longer, in milliseconds. */
const TYPING_GAP = 5000;
/** Keeps a robot's endless visit from taking quadratic time. */
const LISTS_TRIED = 100;

/** Lists as they were logged. One without results stands for a search that found none. */
export interface LoggedLists {
  /** Of each list: the run that describes it, and its user or else its session id, or -1. */
  run: Int32Array;
  owner: Int32Array;
  /** From the top down, with their ranks set. */
  resultsOf(list: number): number[];
  isLaterPage(run: number): boolean;
  note(kind: string, list: number): void;
}

/** A search that was logged as several lists. */
export interface Merged {
  results: number[];
  /** The length of its first list. */
  pageSize: number;
  /** The first rank whose list had started over from the top. */
  restartsAt: number;
}

/**
 * Finds the lists that are one search. A list belongs to its user's latest search if it comes soon after, has that
 * query or goes on typing it, and does not contradict what the search has shown.
 */
export class Repeats {
  /** By list: one that stands for the same search. */
  private readonly into = new Map<number, number>();
  readonly merged = new Map<number, Merged>();
  /** By list: how far its results were moved down. */
  readonly shifts = new Map<number, number>();
  private readonly shown: Shown;
  private clicked?: Set<number>;
  /** By list; NaN where the log cannot tell a moment. */
  private readonly times: Float64Array;
  /** By list: its user's list before it, or -1. */
  private readonly previous: Int32Array;
  /** The places of the kept columns that the user filters or splits by, and of those that tell of a filter. */
  private readonly asked: number[];
  private readonly filters: number[];

  constructor(
    private readonly lists: LoggedLists,
    private readonly events: Events,
    private readonly reading: Reading,
  ) {
    const { time } = (this.shown = events.shown);
    const asked = askedColumns(reading.options).map((name) => name.toLowerCase());
    const names = reading.context.columns.map(({ name }) => name.toLowerCase());
    this.asked = [...names.keys()].filter((place) => asked.includes(names[place]));
    this.filters = [...names.keys()].filter((place) =>
      /sort|order|filter|facet|refine|categor|(^|_)tab/.test(names[place]),
    );
    const isExact = hasExactTimes(this.shown);
    const { run, owner } = lists;
    this.times = new Float64Array(run.length).fill(NaN);
    const { times } = this;
    for (let list = 0; isExact && list < run.length; list++) times[list] = time.get(run[list]);
    this.previous = new Int32Array(run.length);
    const latest = new Int32Array(events.keys.size).fill(-1);
    for (const list of inOrderOfTime(owner, times)) {
      if (owner[list] < 0) continue;
      this.previous[list] = latest[owner[list]];
      latest[owner[list]] = list;
      if (this.previous[list] >= 0) this.follow(list);
    }
  }

  /** The list that stands for this one's search. */
  headOf(list: number): number {
    while (this.into.has(list)) list = this.into.get(list)!;
    return list;
  }

  private follow(list: number): void {
    const { times, previous } = this;
    const { run } = this.lists;
    const { query } = this.shown;
    // A later page says by itself that it goes on with a search, so it needs no time.
    const isRecent = (other: number): boolean => {
      const wait = times[list] - times[other];
      return wait <= VISIT_GAP || (Number.isNaN(wait) && this.lists.isLaterPage(run[list]));
    };
    const before = previous[list];
    for (
      let other = before, tried = 0;
      other >= 0 && tried < LISTS_TRIED && isRecent(other);
      other = previous[other], tried++
    ) {
      if (query[run[this.headOf(other)]] !== query[run[list]]) continue;
      this.merge(this.headOf(other), list);
      break;
    }
    // From the search's first list, since one that the user came back to was finished.
    const latest = this.headOf(before);
    if (times[list] - times[latest] <= TYPING_GAP && this.isUnfinished(latest, list))
      this.absorb(latest, this.headOf(list), REPEATS.typed);
  }

  /** Whether letters were typed into the query of a search without clicks, or deleted from it, at one place. */
  private isUnfinished(search: number, list: number): boolean {
    const { query, marks } = this.shown;
    const [before, now] = [search, list].map((one) => query[this.lists.run[one]]);
    if (before === now || !this.agree(search, list, this.asked)) return false;
    const [a, b] = [before, now].map((one) => foldedQuery(this.reading.builder.queryText(one)));
    const [short, long] = a.length < b.length ? [a, b] : [b, a];
    let same = 0;
    while (same < short.length && short[same] === long[same]) same++;
    const isTyped = short !== '' && short !== long && long.endsWith(short.slice(same));
    if (!isTyped || this.searchOf(search).results.some((result) => marks[result] & CLICK)) return false;
    // Clicks with rows of their own are not joined yet, but their ids tell.
    const run = this.lists.run[search];
    const id = this.shown.search.get(run);
    return !(this.shown.originOf(run).hasSearchIds && (this.clicked ??= this.events.acted.searches()).has(id));
  }

  private merge(head: number, list: number): void {
    if (!this.agree(head, list, this.asked)) return;
    const { rank, pair, marks } = this.shown;
    const [search, results] = [this.searchOf(head), this.lists.resultsOf(list)];
    if (!results.length) return this.absorb(list, head, REPEATS.again);
    if (!search.results.length) return this.absorb(head, list, REPEATS.again);

    const atRank = new Map(search.results.map((result) => [rank[result], result]));
    const withPair = new Map(search.results.toReversed().map((result) => [pair[result], result]));
    const shared = results.find((result) => withPair.has(pair[result]));
    const fits = (shift: number): boolean =>
      results.every((result) => {
        const there = atRank.get(rank[result] + shift);
        // An engine may show a document on two pages.
        return there === undefined ? !withPair.has(pair[result]) || rank[results[0]] > 0 : pair[there] === pair[result];
      });
    const end = rank[search.results.at(-1)!] + 1;
    // Where it stands, or where a part that had started over was put before, or below all the rest.
    const earlier = shared === undefined ? -1 : rank[withPair.get(pair[shared])!] - rank[shared];
    const mayFollow = shared === undefined && results.length <= search.pageSize && this.mayStartOver(head, list);
    const shift = [0, ...(earlier >= search.restartsAt ? [earlier] : []), ...(mayFollow ? [end] : [])].find(fits);
    if (shift === undefined) return;
    // A later search id with nothing but the same clicks does the search over, as robots do. Their check must see that.
    const clicks = results.filter((result) => marks[result] & CLICK);
    const isDoneOver = clicks.length > 0 && clicks.every((result) => marks[atRank.get(rank[result] + shift)!] & CLICK);
    if (isDoneOver && this.hasOtherId(head, list) && this.times[list] > this.times[head]) return;

    const length = search.results.length;
    for (const result of results) {
      const there = atRank.get((rank[result] += shift));
      if (there === undefined) search.results.push(result);
      else {
        if (marks[there] & marks[result] & CLICK) this.lists.note(REPEATED_CLICK, list);
        marks[there] |= marks[result];
      }
    }
    search.results.sort((a, b) => rank[a] - rank[b]);
    if (shift) this.shifts.set(list, shift);
    if (shift) search.restartsAt = Math.min(search.restartsAt, shift);
    this.merged.set(head, search);
    this.absorb(list, head, search.results.length > length ? REPEATS.more : REPEATS.again);
  }

  /** Other results from the top could also be the same query with a filter, so nothing may speak of another search. */
  private mayStartOver(head: number, list: number): boolean {
    const { shown } = this;
    const run = this.lists.run[list];
    const isOtherSearch = this.hasOtherId(head, list) && !shown.originOf(run).vendor?.hasIdPerPage;
    const isNumbered = shown.page.get(run) >= 0;
    return (
      !isOtherSearch &&
      !isNumbered &&
      !this.events.emptyQueries.has(shown.query[run]) &&
      this.agree(head, list, this.filters)
    );
  }

  private hasOtherId(head: number, list: number): boolean {
    const { shown } = this;
    const { run } = this.lists;
    return (
      Boolean(shown.originOf(run[list]).hasSearchIds) && shown.search.get(run[list]) !== shown.search.get(run[head])
    );
  }

  private agree(a: number, b: number, places: number[]): boolean {
    const { run } = this.lists;
    const { kept } = this.shown;
    return places.every((place) => kept[place]?.get(run[a]) === kept[place]?.get(run[b]));
  }

  private searchOf(head: number): Merged {
    const known = this.merged.get(head);
    if (known) return known;
    const results = this.lists.resultsOf(head);
    return { results, pageSize: results.length, restartsAt: Infinity };
  }

  private absorb(list: number, head: number, kind: string): void {
    this.into.set(list, head);
    this.merged.delete(list);
    this.lists.note(kind, list);
  }
}

/** An order in which each owner's lists come by their times, if all have one. Most files are in one already. */
function inOrderOfTime(owner: Int32Array, times: Float64Array): Int32Array {
  let sorted = 1;
  while (sorted < times.length && !(times[sorted] < times[sorted - 1])) sorted++;
  if (sorted >= times.length) return indices(times.length);
  const { start, members } = groupBy(owner, 1 + largest(owner));
  for (let group = 0; group + 1 < start.length; group++) {
    if (start[group + 1] - start[group] < 2) continue;
    const own = members.subarray(start[group], start[group + 1]);
    if (own.every((list) => times[list] >= 0)) own.sort((a, b) => times[a] - times[b] || a - b);
  }
  return members;
}
