import { gather, groupBy, type Groups } from '../../../util/arrays.ts';
import { InputError } from '../../../util/errors.ts';
import { largest } from '../../../util/math.ts';
import { indicesWhere, ItemSet, mapLists, tally } from '../lists.ts';
import type { CommonSettings } from '../settings.ts';
import { selectRows, type Interactions } from './interactions.ts';

type Minimums = Pick<CommonSettings, 'minPerItem' | 'minPerUser'>;

/** Whether a row counts as liked. Without a threshold any rating above 0 does, since 0 marks a skipped result. */
export function likedBy({ rating }: Pick<Interactions, 'rating'>, threshold: number | null): (row: number) => boolean {
  if (!rating) return () => true;
  return threshold === null ? (row) => rating[row] > 0 : (row) => rating[row] >= Math.fround(threshold);
}

export function isInStars(rating: Float32Array | null): boolean {
  const highest = largest(rating ?? []);
  return highest >= 4 && highest <= 5;
}

/** Drops the items with too few of these rows and then the users, in one pass each. */
export function withEnough(data: Interactions, rows: Int32Array, { minPerItem, minPerUser }: Minimums): Int32Array {
  const byItem = tally(gather(data.item, rows), data.itemIds.length);
  const ofKeptItems = rows.filter((row) => byItem[data.item[row]] >= minPerItem);
  const byUser = tally(gather(data.user, ofKeptItems), data.userIds.length);
  const kept = ofKeptItems.filter((row) => byUser[data.user[row]] >= minPerUser);
  if (kept.length) return kept;
  throw new InputError(
    `No interaction is left with at least ${minPerItem} per item and ${minPerUser} per user. Lower these minimums.`,
  );
}

export function likedRows(data: Interactions, threshold: number | null): Int32Array {
  const rows = indicesWhere(data.user.length, likedBy(data, threshold));
  if (rows.length) return rows;
  const wanted = threshold === null ? 'is above 0' : `reaches the threshold of ${threshold}`;
  throw new InputError(`No rating ${wanted}. Set a lower rating threshold.`);
}

/** The liked rows that pass the minimum counts. */
export function positivesOf(data: Interactions, settings: CommonSettings): Interactions {
  return selectRows(data, withEnough(data, likedRows(data, settings.threshold), settings));
}

/** Each user's rows, oldest first. Of rows with the same time, the first in the file counts as the latest. */
export function rowsInTime({ user, userIds, time }: Interactions): Groups {
  const rows = groupBy(user, userIds.length);
  return time ? mapLists(rows, (own) => own.sort((a, b) => time[a] - time[b] || b - a)) : rows;
}

/** As `rowsInTime`, with only the latest row of a user and item. */
export function distinctRowsInTime(data: Interactions): Groups {
  const seen = new ItemSet(data.itemIds.length);
  const isNew = (row: number): boolean => !seen.has(data.item[row]) && (seen.add(data.item[row]), true);
  return mapLists(rowsInTime(data), (rows) => {
    seen.reset();
    return rows.reverse().filter(isNew).reverse();
  });
}

export function itemsOf(data: Interactions, rows: Groups): Groups {
  return { start: rows.start, members: gather(data.item, rows.members) };
}
