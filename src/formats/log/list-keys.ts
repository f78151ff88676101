import { groupBy, lastAtMost, OptionalColumn, type Groups } from '../../util/arrays.ts';
import { largest } from '../../util/math.ts';
import type { Click } from '../events/acted.ts';

/** Keeps a robot's endless session from taking quadratic time. */
const LISTS_TRIED = 1000;

/** Where a list stands in the files and in its search. */
export interface ListPlace {
  /** On the scale of the clicks' own. */
  order: number;
  /** Of a grid. */
  width?: number;
  /** How far down its search it begins, if it counted from the top again. */
  shift?: number;
  /** The first rank of its search that such a list filled. */
  restartsAt?: number;
}

/** What clicks can find lists by: a search id or a user, and a time. Several lists may be one row of the builder. */
export class ListKeys {
  private length = 0;
  readonly row = new OptionalColumn(new Int32Array(0), 0);
  readonly time = new OptionalColumn(new Float64Array(0), NaN);
  readonly width = new OptionalColumn(new Int32Array(0), 0);
  readonly shift = new OptionalColumn(new Int32Array(0), 0);
  readonly restartsAt = new OptionalColumn(new Float64Array(0), Infinity);
  private readonly keys = {
    search: new OptionalColumn(new Int32Array(0), -1),
    user: new OptionalColumn(new Int32Array(0), -1),
  };
  private readonly order = new OptionalColumn(new Int32Array(0), 0);
  private readonly groups: Partial<Record<'search' | 'user', Groups & { isTimed: Uint8Array }>> = {};

  /** `pages` is for clicks that give a page, and a rank on it. */
  constructor(readonly pages = { first: 1, size: Infinity }) {}

  get hasSearches(): boolean {
    return this.keys.search.isUsed;
  }

  add(row: number, search: number, user: number, time: number, place: ListPlace): void {
    const list = this.length++;
    this.row.set(list, row);
    this.keys.search.set(list, search);
    this.keys.user.set(list, user);
    this.time.set(list, time);
    this.order.set(list, place.order);
    this.width.set(list, place.width ?? 0);
    this.shift.set(list, place.shift ?? 0);
    this.restartsAt.set(list, place.restartsAt ?? Infinity);
  }

  /**
   * Offers the lists under a click's key to `take` until it takes one: the earlier ones from the latest back, then the
   * later ones.
   */
  offer(click: Click, by: 'search' | 'user', take: (list: number, isLater: boolean) => boolean): void {
    const key = click[by];
    const { start, members, isTimed } = (this.groups[by] ??= this.grouped(by));
    if (key + 1 >= start.length) return;
    const [from, count] = [start[key], start[key + 1] - start[key]];
    const hasTimes = isTimed[key] === 1 && !Number.isNaN(click.time);
    const timeAt = (place: number): number => (hasTimes ? this.time.get(members[from + place]) - click.time : 0);
    const isLater = (place: number): number =>
      Number((timeAt(place) || this.order.get(members[from + place]) + 0.5 - click.order) > 0);
    // Among lists of the click's own time, the files' order decides, unless it puts them all behind the click.
    const untilThen = hasTimes ? lastAtMost(count, timeAt, 0) : -1;
    let latest = lastAtMost(count, isLater, 0);
    if (hasTimes && (latest < 0 || timeAt(latest) < 0)) latest = untilThen;
    const tries = (place: number): boolean => take(members[from + place], place > Math.max(latest, untilThen));
    for (let place = latest; place >= 0 && place > latest - LISTS_TRIED; place--) if (tries(place)) return;
    for (let place = latest + 1; place < count && place <= latest + LISTS_TRIED; place++) if (tries(place)) return;
  }

  private grouped(by: 'search' | 'user'): Groups & { isTimed: Uint8Array } {
    const { time, order } = this;
    const keys = new Int32Array(this.length).map((_, list) => this.keys[by].get(list));
    const count = 1 + Math.max(-1, largest(keys));
    const { start, members } = groupBy(keys, count);
    const isTimed = new Uint8Array(count).fill(1);
    keys.forEach((key, list) => key >= 0 && Number.isNaN(time.get(list)) && (isTimed[key] = 0));
    for (let key = 0; key < count; key++) {
      if (start[key + 1] - start[key] < 2 || !isTimed[key]) continue;
      members
        .subarray(start[key], start[key + 1])
        .sort((a, b) => time.get(a) - time.get(b) || order.get(a) - order.get(b));
    }
    return { start, members, isTimed };
  }
}
