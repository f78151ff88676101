export type NumberArray = Uint8Array | Uint16Array | Int32Array | Uint32Array | Float32Array | Float64Array;

/** The array itself if it has room, else a copy at least twice as long. Pages never written cost no memory. */
export function withRoom<T extends NumberArray>(array: T, length: number): T {
  if (length <= array.length) return array;
  const grown = new (array.constructor as new (length: number) => T)(Math.max(length, 2 * array.length));
  grown.set(array);
  return grown;
}

export interface Groups {
  /** Group g holds members[start[g]] to members[start[g + 1] - 1], in their original order. */
  start: Int32Array;
  members: Int32Array;
}

/** A loop that has met more than four kinds of array runs several times as slowly ever after. */
function integersOf(values: ArrayLike<number>): Int32Array {
  return values instanceof Int32Array ? values : new Int32Array(values);
}

/** A stable counting sort of indices by key. Negative keys are left out. */
export function groupBy(given: ArrayLike<number>, groups: number): Groups {
  const keys = integersOf(given);
  const start = new Int32Array(groups + 1);
  for (let i = 0; i < keys.length; i++) if (keys[i] >= 0) start[keys[i] + 1]++;
  for (let group = 0; group < groups; group++) start[group + 1] += start[group];
  const next = start.slice(0, groups);
  const members = new Int32Array(start[groups]);
  for (let i = 0; i < keys.length; i++) if (keys[i] >= 0) members[next[keys[i]]++] = i;
  return { start, members };
}

/** values[indices[0]], values[indices[1]], ... in an array of the same type. */
export function gather<T extends NumberArray>(values: T, indices: ArrayLike<number>, allocate = plainArray): T {
  const gathered = allocate(values.constructor as unknown as ArrayType<T>, indices.length);
  const [from, into] = [values, gathered].map((array) =>
    array.BYTES_PER_ELEMENT === 4 ? new Int32Array(array.buffer, array.byteOffset, array.length) : array,
  );
  copyAt(from, integersOf(indices), into);
  return gathered;
}

function copyAt(from: NumberArray, indices: Int32Array, into: NumberArray): void {
  for (let i = 0; i < indices.length; i++) into[i] = from[indices[i]];
}

/** A column that grows, and takes no memory until a value differs from `absent`. */
export class OptionalColumn {
  private length = 0;

  constructor(
    private values: Int32Array | Float64Array,
    private readonly absent: number,
  ) {}

  get isUsed(): boolean {
    return this.length > 0;
  }

  reserve(length: number): void {
    this.values = withRoom(this.values, length);
  }

  get(index: number): number {
    return index < this.length ? this.values[index] : this.absent;
  }

  set(index: number, value: number): void {
    if (index >= this.length) {
      if (Object.is(value, this.absent)) return;
      if (index >= this.values.length) this.reserve(index + 1);
      while (this.length <= index) this.values[this.length++] = this.absent;
    }
    this.values[index] = value;
  }
}

/** The last index below `length` whose value is at most `limit`, where values rise; -1 if there is none. */
export function lastAtMost(length: number, valueAt: (index: number) => number, limit: number): number {
  let [low, high] = [-1, length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (valueAt(middle) <= limit) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** The items with each key, in the order of their first. */
export function partition<T, Key>(items: Iterable<T>, keyOf: (item: T) => Key): Map<Key, T[]> {
  const parts = new Map<Key, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!parts.get(key)?.push(item)) parts.set(key, [item]);
  }
  return parts;
}

interface ArrayType<T> {
  new (length: number): T;
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): T;
  BYTES_PER_ELEMENT: number;
}

/** Gives an array of zeros. */
export type Allocate = <T extends NumberArray>(type: ArrayType<T>, length: number) => T;

export const plainArray: Allocate = (type, length) => new type(length);

/** Other threads can read it without a copy. A page has such memory only if its host isolates it. */
export const sharedArray: Allocate = (type, length) =>
  typeof SharedArrayBuffer === 'undefined' || !length
    ? new type(length)
    : new type(new SharedArrayBuffer(length * type.BYTES_PER_ELEMENT), 0, length);

/** The sum of the values with each key. */
export function sumBy(keys: Int32Array, values: Float64Array, groups: number, length = keys.length): Float64Array {
  const sums = new Float64Array(groups);
  for (let i = 0; i < length; i++) sums[keys[i]] += values[i];
  return sums;
}

/** 0, 1, ..., length - 1. */
export function indices(length: number): Int32Array {
  const all = new Int32Array(length);
  for (let i = 0; i < length; i++) all[i] = i;
  return all;
}
