import { gather, groupBy, type Groups } from '../../util/arrays.ts';

/** A view of one group's members. */
export function listOf({ start, members }: Groups, group: number): Int32Array {
  return members.subarray(start[group], start[group + 1]);
}

export function sizeOf({ start }: Groups, group: number): number {
  return start[group + 1] - start[group];
}

export function packed(lists: readonly ArrayLike<number>[]): Groups {
  const start = new Int32Array(lists.length + 1);
  lists.forEach((list, group) => (start[group + 1] = start[group] + list.length));
  const members = new Int32Array(start[lists.length]);
  lists.forEach((list, group) => members.set(list, start[group]));
  return { start, members };
}

export function mapLists(groups: Groups, change: (list: Int32Array, group: number) => ArrayLike<number>): Groups {
  return packed(Array.from({ length: groups.start.length - 1 }, (_, group) => change(listOf(groups, group), group)));
}

/** The group of each member. */
export function ownersOf({ start, members }: Groups): Int32Array {
  const owners = new Int32Array(members.length);
  for (let group = 0; group + 1 < start.length; group++) owners.fill(group, start[group], start[group + 1]);
  return owners;
}

/** From the items of each user to the users of each item, in ascending order. */
export function transposed(groups: Groups, items: number): Groups {
  const { start, members } = groupBy(groups.members, items);
  return { start, members: gather(ownersOf(groups), members) };
}

/** How often each of 0 to size - 1 occurs. */
export function tally(values: ArrayLike<number>, size: number): Float64Array {
  const counts = new Float64Array(size);
  for (let i = 0; i < values.length; i++) counts[values[i]]++;
  return counts;
}

export function indicesWhere(length: number, holds: (index: number) => unknown): Int32Array {
  const indices = new Int32Array(length);
  let found = 0;
  for (let index = 0; index < length; index++) if (holds(index)) indices[found++] = index;
  return indices.slice(0, found);
}

/** The k indices with the highest values, best first. The earlier index wins a tie; -Infinity never gets in. */
export function topOf(length: number, k: number, valueAt: (index: number) => number): number[] {
  const top: number[] = [];
  const values: number[] = [];
  for (let index = 0; index < length; index++) {
    const value = valueAt(index);
    if (!(value > (top.length === k ? values[k - 1] : -Infinity))) continue;
    let place = Math.min(top.length, k - 1);
    for (; place > 0 && value > values[place - 1]; place--) {
      top[place] = top[place - 1];
      values[place] = values[place - 1];
    }
    top[place] = index;
    values[place] = value;
  }
  return top;
}

/** A set of items that is emptied in constant time. */
export class ItemSet {
  size = 0;
  private stamp = 1;
  private readonly stamps: Int32Array;

  constructor(readonly items: number) {
    this.stamps = new Int32Array(items);
  }

  has(item: number): boolean {
    return this.stamps[item] === this.stamp;
  }

  add(item: number): void {
    if (!this.has(item)) this.size++;
    this.stamps[item] = this.stamp;
  }

  /** Leaves the members of these lists in the set, and nothing else. */
  reset(...lists: ArrayLike<number>[]): this {
    this.stamp++;
    this.size = 0;
    for (const list of lists) for (let i = 0; i < list.length; i++) this.add(list[i]);
    return this;
  }

  /** Draws `count` different items from outside the set, and adds them. `draw` must be able to reach that many. */
  drawNew(count: number, draw: () => number): number[] {
    const drawn: number[] = [];
    while (drawn.length < count) {
      const item = draw();
      if (this.has(item)) continue;
      this.add(item);
      drawn.push(item);
    }
    return drawn;
  }
}
