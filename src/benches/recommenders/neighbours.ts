import type { Groups } from '../../util/arrays.ts';
import { listOf, sizeOf, topOf, transposed, type ItemSet } from './lists.ts';

/** What follows from who has which item: similarity, neighbourhoods and propensity. Lists must hold no repeats. */
export class Neighbourhoods {
  /** θ = √(users of the item / users of the most popular item). */
  readonly propensity: Float64Array;
  /** θ of an item with one user. */
  readonly leastPropensity: number;
  private readonly usersOf: Groups;
  private readonly shared: Int32Array;
  private readonly found: (number[] | undefined)[];

  constructor(
    private readonly itemsOf: Groups,
    private readonly items: number,
    readonly size: number,
  ) {
    this.usersOf = transposed(itemsOf, items);
    const counts = Float64Array.from({ length: items }, (_, item) => sizeOf(this.usersOf, item));
    const most = counts.reduce((a, b) => Math.max(a, b), 1);
    this.propensity = counts.map((count) => Math.sqrt(count / most));
    this.leastPropensity = Math.sqrt(1 / most);
    this.shared = new Int32Array(items);
    this.found = Array.from({ length: items });
  }

  /** The cosine of two items' sets of users. */
  similarity(first: number, second: number): number {
    const [a, b] = [listOf(this.usersOf, first), listOf(this.usersOf, second)];
    let both = 0;
    for (let i = 0, j = 0; i < a.length && j < b.length;) {
      const order = a[i] - b[j];
      if (order === 0) both++;
      if (order <= 0) i++;
      if (order >= 0) j++;
    }
    return both && both / Math.sqrt(a.length * b.length);
  }

  /** The most similar other items, the most similar first, with ties broken by index. */
  of(item: number): number[] {
    return (this.found[item] ??= this.search(item));
  }

  /** E: the share of an item's neighbours that a user has. */
  explainability(owned: ItemSet, item: number): number {
    const neighbours = this.of(item);
    let count = 0;
    for (let i = 0; i < neighbours.length; i++) if (owned.has(neighbours[i])) count++;
    return count / this.size;
  }

  private search(item: number): number[] {
    const { shared, usersOf } = this;
    const { start, members } = this.itemsOf;
    const met: number[] = [];
    for (const user of listOf(usersOf, item)) {
      for (let at = start[user]; at < start[user + 1]; at++) {
        if (members[at] !== item && shared[members[at]]++ === 0) met.push(members[at]);
      }
    }
    const others = Int32Array.from(met).sort();
    // The square of the cosine, times this item's count: a ratio of whole numbers, so that equal cosines tie exactly.
    const closeness = (place: number): number => shared[others[place]] ** 2 / sizeOf(usersOf, others[place]);
    const neighbours = topOf(others.length, this.size, closeness).map((place) => others[place]);
    for (let other = 0; other < this.items && neighbours.length < this.size; other++) {
      if (other !== item && !shared[other]) neighbours.push(other);
    }
    for (const other of others) shared[other] = 0;
    return neighbours;
  }
}
