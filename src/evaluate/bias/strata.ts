import { withRoom } from '../../util/arrays.ts';
import { DAY } from '../../util/text.ts';
import type { Columns, Reading } from './impressions.ts';

/** Divides impressions by a number from 0 up; -1 leaves one out. */
export interface Grouping {
  name: string;
  /** By row, or else the impressions are divided by their pair. */
  code?: Int32Array;
  groups: number;
}

/** Which impressions of a result are compared with each other. With nothing set, all of them are. */
export interface Design extends Pick<Reading, 'isBySwap'> {
  /**
   * Those in one stretch of time, in milliseconds. The stretches begin `offset` after midnight, UTC. The `margin` before
   * that time of day is left out, since the ranker's update falls somewhere within it.
   */
  window?: { length: number; offset: number; margin: number };
  /** Those of one user, or of one value of a column. */
  grouping?: Grouping;
  /** Those at or below their median rank: the result was not raised for this search, but others were. */
  pushedDown?: {
    /** By row. A result that keeps its rank in a list that was much reordered may have been raised too, so that is left out. */
    isUsual?: Uint8Array;
    /** Whether it is the median of all the result's impressions, and not of each stratum's. */
    isOverall?: boolean;
  };
  /** Those with no click above them. */
  isBeforeClick?: boolean;
}

/** Is given the entries members[0] to members[length - 1], in the order of time. */
export type Visit = (columns: Columns, members: Int32Array, length: number) => void;

/** Divides a result's impressions into the strata of a design. Those without a click or a move tell nothing, and are passed over. */
export class Strata {
  private members = new Int32Array(0);
  /** Linked lists of each group's entries, plus one. */
  private readonly first: Int32Array;
  private next = new Int32Array(0);
  private readonly byRank: Float64Array;
  private overallMedian = 0;

  constructor(
    private readonly design: Design,
    depth: number,
    private readonly visit: Visit,
  ) {
    this.first = new Int32Array(design.grouping?.groups ?? 0);
    this.byRank = new Float64Array(depth);
  }

  divide(columns: Columns, from: number, to: number): void {
    const { window } = this.design;
    const { time, clicks } = columns;
    this.members = withRoom(this.members, to - from);
    if (this.design.pushedDown?.isOverall) {
      for (let at = from; at < to; at++) this.members[at - from] = at;
      this.overallMedian = this.medianRank(columns, to - from);
    }
    if (!window) return this.divideByGroup(columns, from, to);
    // From click to click, since most windows have none.
    for (let at = from; at < to; at++) {
      if (!clicks[at] || time[at] === -Infinity) continue;
      const begins = Math.floor((time[at] - window.offset) / window.length) * window.length + window.offset;
      const nextDay = Math.floor((begins - window.offset) / DAY + 1) * DAY + window.offset;
      const ends = Math.min(begins + window.length, nextDay - window.margin + (window.length > DAY ? Infinity : 0));
      if (time[at] >= ends) continue;
      let first = at;
      while (first > from && time[first - 1] >= begins) first--;
      while (at + 1 < to && time[at + 1] < ends) at++;
      if (at > first) this.divideByGroup(columns, first, at + 1);
    }
  }

  private divideByGroup(columns: Columns, from: number, to: number): void {
    const { members, first } = this;
    const { grouping } = this.design;
    if (!grouping) {
      for (let at = from; at < to; at++) members[at - from] = at;
      return this.take(columns, to - from);
    }
    const next = (this.next = withRoom(this.next, columns.size));
    const { row, pair } = columns;
    const { code } = grouping;
    for (let at = to - 1; at >= from; at--) {
      const group = code ? code[row[at]] : pair[at];
      if (group < 0) continue;
      next[at] = first[group];
      first[group] = at + 1;
    }
    for (let at = from; at < to; at++) {
      const group = code ? code[row[at]] : pair[at];
      if (group < 0 || !first[group]) continue;
      let length = 0;
      for (let link = first[group]; link; link = next[link - 1]) members[length++] = link - 1;
      first[group] = 0;
      if (length > 1) this.take(columns, length);
    }
  }

  private take(columns: Columns, all: number): void {
    const { members } = this;
    const { pushedDown, isBeforeClick } = this.design;
    const { rank, clicks, row, isAfterClick } = columns;
    let length = all;
    if (pushedDown || isBeforeClick) {
      const isUsual = pushedDown?.isUsual;
      const median = !pushedDown ? -1 : pushedDown.isOverall ? this.overallMedian : this.medianRank(columns, all);
      length = 0;
      for (let member = 0; member < all; member++) {
        const at = members[member];
        const isRaised = rank[at] < median || (rank[at] === median && isUsual && !isUsual[row[at]]);
        if (!isRaised && !(isBeforeClick && isAfterClick[at])) members[length++] = at;
      }
    }
    let [clicked, moved] = [0, 1];
    while (moved < length && rank[members[moved]] === rank[members[0]]) moved++;
    while (clicked < length && !clicks[members[clicked]]) clicked++;
    if (moved < length && clicked < length) this.visit(columns, members, length);
  }

  /** Of two, the lower in the list. */
  private medianRank({ rank, looks }: Columns, length: number): number {
    const { members, byRank } = this;
    let [half, median, deepest] = [0, Infinity, 0];
    for (let member = 0; member < length; member++) {
      const at = members[member];
      byRank[rank[at]] += looks[at];
      half += looks[at] / 2;
      median = Math.min(median, rank[at]);
      deepest = Math.max(deepest, rank[at]);
    }
    const highest = median;
    while (median < deepest && (half -= byRank[median]) >= 0) median++;
    for (let k = highest; k <= deepest; k++) byRank[k] = 0;
    return median;
  }
}
