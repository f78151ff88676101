import { groupBy } from '../util/arrays.ts';
import type { ClickLog } from './click-log.ts';

// Both work in place, and leave out what no row shows.

/** Numbers the queries in the order of their first rows. Returns the number that each had. */
export function renumberQueries(query: Int32Array, known: number): Int32Array {
  const queryNumber = new Int32Array(known).fill(-1);
  const oldQueries: number[] = [];
  for (let row = 0; row < query.length; row++) {
    if (queryNumber[query[row]] < 0) queryNumber[query[row]] = oldQueries.push(query[row]) - 1;
    query[row] = queryNumber[query[row]];
  }
  return Int32Array.from(oldQueries);
}

/** Makes the pairs of a query neighbours, which a pass over the log needs to be fast. */
export function renumberPairs(
  { start, query, pair }: Pick<ClickLog, 'start' | 'query' | 'pair'>,
  queries: number,
  known: number,
): { firstPair: Int32Array; oldPairs: Int32Array } {
  const owner = new Int32Array(known).fill(-1);
  for (let row = 0; row < query.length; row++) {
    for (let i = start[row]; i < start[row + 1]; i++) owner[pair[i]] = query[row];
  }
  const { start: firstPair, members: oldPairs } = groupBy(owner, queries);
  const pairNumber = owner;
  for (let number = 0; number < oldPairs.length; number++) pairNumber[oldPairs[number]] = number;
  for (let i = 0; i < pair.length; i++) pair[i] = pairNumber[pair[i]];
  return { firstPair, oldPairs };
}
