import type { Context, Searches } from '../../log/click-log.ts';
import { groupBy, type Groups } from '../../util/arrays.ts';
import { largest, range } from '../../util/math.ts';
import { DAY } from '../../util/text.ts';
import { stopAt, type Beliefs } from '../offline/exposure.ts';

/** The impressions of one query in columns. Those of a result stand together, from the earliest to the latest. */
export class Columns {
  readonly rank: Uint16Array;
  /** How many impressions an entry stands for, times the chance that no result above has satisfied. */
  readonly looks: Float64Array;
  readonly clicks: Float64Array;
  /** -Infinity where unknown. */
  readonly time: Float64Array;
  /** The rows of a later part are numbered on. */
  readonly row: Int32Array;
  readonly isAfterClick: Uint8Array;
  readonly pair: Int32Array;

  constructor(readonly size: number) {
    this.rank = new Uint16Array(size);
    this.isAfterClick = new Uint8Array(size);
    [this.looks, this.clicks, this.time] = range(3).map(() => new Float64Array(size));
    [this.row, this.pair] = range(2).map(() => new Int32Array(size));
  }
}

export interface Reading {
  /** Takes all results of one original rank for one result, so that only a random swap can move it. */
  isBySwap?: boolean;
  /** Of users who stop when satisfied. */
  beliefs?: Beliefs;
  /** Reads only one query in so many. */
  every?: number;
}

/** Reads some sets of sessions of one log result by result, a query at a time, so that nothing as large as the log is held. */
export class Impressions {
  /** Only a log that is not divided into parts has one. */
  readonly context?: Context;
  /** Of each part: its rows by query, in the order of time. */
  readonly rows: Groups[];
  /** The first and the last time, and whether all are whole days. None if no search has a time. */
  readonly period?: { first: number; last: number; hasDatesAlone: boolean };
  private readonly columns: Columns;

  constructor(
    readonly parts: readonly Searches[],
    readonly depth: number,
  ) {
    const { queries } = parts[0].vocabulary;
    this.context = parts[0].context;
    this.rows = parts.map(({ query, count }) =>
      groupBy(
        query.map((own, row) => (count[row] ? own : -1)),
        queries,
      ),
    );
    if (this.context?.time) sortByTime(this.rows[0], this.context.time);
    this.period = this.context?.time && periodOf(this.context.time, this.rows[0].members);
    const results = new Int32Array(queries);
    for (const { rows, query, start } of parts)
      for (let row = 0; row < rows; row++) results[query[row]] += start[row + 1] - start[row];
    this.columns = new Columns(Math.max(0, largest(results)));
  }

  /** Calls back with the entries from..to - 1 of each result that has any. */
  forEachResult(
    visit: (columns: Columns, from: number, to: number, query: number) => void,
    reading: Reading = {},
  ): void {
    const { queries, firstPair, queryHash } = this.parts[0].vocabulary;
    const original = reading.isBySwap ? this.context!.originalRank : undefined;
    const pairs = largest(firstPair.map((first, query) => (query ? first - firstPair[query - 1] : 0)));
    const ends = new Int32Array(2 + (original ? largest(original) : pairs));
    for (let query = 0; query < queries; query++) {
      if (queryHash[query] % (reading.every ?? 1)) continue;
      const results = original ? ends.length - 1 : firstPair[query + 1] - firstPair[query];
      ends.fill(0, 0, results + 1);
      this.parts.forEach((_, part) => this.count(part, query, ends, original));
      for (let result = 0; result < results; result++) ends[result + 1] += ends[result];
      this.parts.forEach((_, part) => this.fill(part, query, ends, original, reading.beliefs));
      for (let result = 0, from = 0; result < results; from = ends[result++])
        if (ends[result] > from) visit(this.columns, from, ends[result], query);
    }
  }

  /** Counts each result's entries, one place further on. */
  private count(part: number, query: number, ends: Int32Array, original?: Uint16Array): void {
    const { start, pair, rank, vocabulary } = this.parts[part];
    const { start: first, members } = this.rows[part];
    const { depth } = this;
    const offset = vocabulary.firstPair[query];
    for (let member = first[query]; member < first[query + 1]; member++) {
      for (let i = start[members[member]], end = start[members[member] + 1]; i < end && rank[i] < depth; i++)
        ends[1 + (original ? original[i] : pair[i] - offset)]++;
    }
  }

  private fill(part: number, query: number, next: Int32Array, original?: Uint16Array, beliefs?: Beliefs): void {
    const { start, count, pair, rank, click, clickAbove, vocabulary } = this.parts[part];
    let rowsBefore = 0;
    for (let before = 0; before < part; before++) rowsBefore += this.parts[before].rows;
    const { start: first, members } = this.rows[part];
    const { columns, depth } = this;
    const times = this.context?.time;
    const offset = vocabulary.firstPair[query];
    for (let member = first[query]; member < first[query + 1]; member++) {
      const row = members[member];
      const time = times ? knownTime(times[row]) : -Infinity;
      let isAfterClick = clickAbove?.[row] ? 1 : 0;
      for (let i = start[row], end = start[row + 1], looks = count[row]; i < end && rank[i] < depth; i++) {
        const at = next[original ? original[i] : pair[i] - offset]++;
        columns.rank[at] = rank[i];
        columns.looks[at] = looks;
        columns.clicks[at] = count[row] * click[i];
        columns.time[at] = time;
        columns.row[at] = rowsBefore + row;
        columns.isAfterClick[at] = isAfterClick;
        isAfterClick |= click[i];
        columns.pair[at] = pair[i];
        if (beliefs) looks *= 1 - stopAt(beliefs, pair[i]);
      }
    }
  }
}

function periodOf(times: Float64Array, rows: Int32Array): Impressions['period'] {
  let [first, last, hasDatesAlone] = [Infinity, -Infinity, true];
  for (let at = 0; at < rows.length; at++) {
    const time = times[rows[at]];
    if (time < first) first = time;
    if (time > last) last = time;
    if (hasDatesAlone && (time - first) % DAY) hasDatesAlone = false;
  }
  return first <= last ? { first, last, hasDatesAlone } : undefined;
}

function knownTime(time: number): number {
  return Number.isNaN(time) ? -Infinity : time;
}

function sortByTime({ start, members }: Groups, time: Float64Array): void {
  const earlier = (a: number, b: number): number => knownTime(time[a]) - knownTime(time[b]) || a - b;
  for (let group = 0; group < start.length - 1; group++) {
    let at = start[group] + 1;
    while (at < start[group + 1] && earlier(members[at - 1], members[at]) < 0) at++;
    if (at < start[group + 1]) members.subarray(start[group], start[group + 1]).sort(earlier);
  }
}
