import { gather, type Groups } from '../../../util/arrays.ts';
import { mix } from '../../../util/random.ts';
import { indicesWhere, listOf, packed } from '../lists.ts';

/** A sparse matrix: each user or item has a list of features, with a weight for each entry of `members`. */
export interface Features extends Groups {
  names: string[];
  weights: Float32Array;
}

/** The rows of a test file, by the numbers of the data's users and items. */
export interface TestRows {
  name: string;
  /** How many users the file names. */
  users: number;
  user: Int32Array;
  item: Int32Array;
  rating: Float32Array | null;
  /** 1 where the training data has the same user and item. */
  isSeen: Uint8Array;
}

/** Who did what, one row per event, in file order. */
export interface Interactions {
  name: string;
  userIds: string[];
  itemIds: string[];
  /** One per item; its id where no title is known. */
  titles: string[];
  user: Int32Array;
  item: Int32Array;
  rating: Float32Array | null;
  time: Float64Array | null;
  itemFeatures: Features | null;
  userFeatures: Features | null;
  /** By row: the chance that the user was shown the item, if it was given. */
  propensity?: Float32Array;
  test?: TestRows;
}

/** From one map of feature to weight per user or item; null if all are empty. */
export function featuresFrom(rows: readonly (ReadonlyMap<string, number> | undefined)[]): Features | null {
  const ids = new Ids();
  const lists = packed(rows.map((row) => [...(row?.keys() ?? [])].map((name) => ids.indexOf(name))));
  const weights = Float32Array.from(rows.flatMap((row) => [...(row?.values() ?? [])]));
  return ids.list.length ? { ...lists, names: ids.list, weights } : null;
}

/** Numbers texts in the order in which they first occur. */
export class Ids {
  readonly list: string[] = [];
  private readonly indices = new Map<string, number>();

  constructor(known: readonly string[] = []) {
    for (const id of known) this.indexOf(id);
  }

  indexOf(id: string): number {
    let index = this.indices.get(id);
    if (index === undefined) this.indices.set(id, (index = this.list.push(id) - 1));
    return index;
  }
}

/** The given rows, with the users and items that are left numbered afresh in their old order. Their test items stay. */
export function selectRows(data: Interactions, rows: Int32Array): Interactions {
  const { test, propensity } = data;
  const [user, item] = [gather(data.user, rows), gather(data.item, rows)];
  const users = renumbered(data.userIds.length, user);
  const tested = test && indicesWhere(test.user.length, (row) => users.places[test.user[row]] >= 0);
  const items = renumbered(data.itemIds.length, item, tested ? gather(test.item, tested) : []);
  return {
    name: data.name,
    userIds: users.kept.map((old) => data.userIds[old]),
    itemIds: items.kept.map((old) => data.itemIds[old]),
    titles: items.kept.map((old) => data.titles[old]),
    user: gather(users.places, user),
    item: gather(items.places, item),
    rating: data.rating && gather(data.rating, rows),
    time: data.time && gather(data.time, rows),
    itemFeatures: data.itemFeatures && featuresOf(data.itemFeatures, items.kept),
    userFeatures: data.userFeatures && featuresOf(data.userFeatures, users.kept),
    propensity: propensity && gather(propensity, rows),
    test: tested && {
      ...test,
      user: gather(users.places, gather(test.user, tested)),
      item: gather(items.places, gather(test.item, tested)),
      rating: test.rating && gather(test.rating, tested),
      isSeen: gather(test.isSeen, tested),
    },
  };
}

/** `kept` lists the old numbers that occur in the columns, and `places` gives each its new one, or -1. */
export function renumbered(size: number, ...columns: Iterable<number>[]): { places: Int32Array; kept: number[] } {
  const places = new Int32Array(size).fill(-1);
  for (const column of columns) for (const old of column) places[old] = 0;
  const kept: number[] = [];
  for (let old = 0; old < size; old++) if (places[old] === 0) places[old] = kept.push(old) - 1;
  return { places, kept };
}

function featuresOf(features: Features, kept: number[]): Features {
  const { start, weights, names } = features;
  return {
    ...packed(kept.map((row) => listOf(features, row))),
    names,
    weights: Float32Array.from(kept.flatMap((row) => [...weights.subarray(start[row], start[row + 1])])),
  };
}

/** Tells data sets of the same name apart in the table of runs. */
export function fingerprintOf(data: Interactions): string {
  const { user, item, rating, time, itemFeatures, userFeatures, propensity, test } = data;
  const given = [propensity, test?.user, test?.item, test?.rating].filter((column) => column);
  const features = [itemFeatures, userFeatures].flatMap((one) => [one?.start, one?.members, one?.weights]);
  let hash = 0;
  for (const column of [user, item, rating, time, ...features, ...given]) {
    const words = column ? new Int32Array(column.buffer, column.byteOffset, column.byteLength / 4) : [];
    hash = mix(hash, words.length);
    for (let i = 0; i < words.length; i++) hash = mix(hash, words[i]);
  }
  return (hash >>> 0).toString(16).padStart(8, '0');
}

export interface DataSummary {
  name: string;
  users: number;
  items: number;
  interactions: number;
  itemFeatures: number;
  userFeatures: number;
}

export function summaryOf(data: Interactions): DataSummary {
  return {
    name: data.name,
    users: data.userIds.length,
    items: data.itemIds.length,
    interactions: data.user.length,
    itemFeatures: data.itemFeatures?.names.length ?? 0,
    userFeatures: data.userFeatures?.names.length ?? 0,
  };
}
