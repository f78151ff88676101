import { gather, type Groups } from '../../../util/arrays.ts';
import { mix } from '../../../util/random.ts';
import { listOf, packed } from '../lists.ts';

/** A sparse matrix: each user or item has a list of features, with a weight for each entry of `members`. */
export interface Features extends Groups {
  count: number;
  weights: Float32Array;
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
}

/** From one map of feature to weight per user or item; null if all are empty. */
export function featuresFrom(rows: readonly (ReadonlyMap<string, number> | undefined)[]): Features | null {
  const ids = new Ids();
  const lists = packed(rows.map((row) => [...(row?.keys() ?? [])].map((name) => ids.indexOf(name))));
  const weights = Float32Array.from(rows.flatMap((row) => [...(row?.values() ?? [])]));
  return ids.list.length ? { ...lists, count: ids.list.length, weights } : null;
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

/** The given rows, with the users and items that are left numbered afresh in their old order. */
export function selectRows(data: Interactions, rows: Int32Array): Interactions {
  const users = renumbered(gather(data.user, rows), data.userIds.length);
  const items = renumbered(gather(data.item, rows), data.itemIds.length);
  return {
    name: data.name,
    userIds: users.kept.map((user) => data.userIds[user]),
    itemIds: items.kept.map((item) => data.itemIds[item]),
    titles: items.kept.map((item) => data.titles[item]),
    user: users.column,
    item: items.column,
    rating: data.rating && gather(data.rating, rows),
    time: data.time && gather(data.time, rows),
    itemFeatures: data.itemFeatures && featuresOf(data.itemFeatures, items.kept),
    userFeatures: data.userFeatures && featuresOf(data.userFeatures, users.kept),
  };
}

/** `kept` lists the old numbers that occur in the column. */
export function renumbered(column: Int32Array, size: number): { column: Int32Array; kept: number[] } {
  const places = new Int32Array(size);
  for (const old of column) places[old] = 1;
  const kept: number[] = [];
  for (let old = 0; old < size; old++) if (places[old]) places[old] = kept.push(old) - 1;
  return { column: gather(places, column), kept };
}

function featuresOf(features: Features, kept: number[]): Features {
  const { start, weights, count } = features;
  return {
    ...packed(kept.map((row) => listOf(features, row))),
    count,
    weights: Float32Array.from(kept.flatMap((row) => [...weights.subarray(start[row], start[row + 1])])),
  };
}

/** Tells data sets of the same name apart in the table of runs. */
export function fingerprintOf({ user, item, rating, time, itemFeatures, userFeatures }: Interactions): string {
  const features = [itemFeatures, userFeatures].flatMap((one) => [one?.start, one?.members, one?.weights]);
  let hash = 0;
  for (const column of [user, item, rating, time, ...features]) {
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
    itemFeatures: data.itemFeatures?.count ?? 0,
    userFeatures: data.userFeatures?.count ?? 0,
  };
}
