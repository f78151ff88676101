import { partition } from '../../../util/arrays.ts';
import { range } from '../../../util/math.ts';
import { cellText, isMissing } from '../../tables/cells.ts';
import { timeOf } from '../../tables/dates.ts';
import { hasRole } from '../mapping.ts';
import type { Draft } from './candidates.ts';
import { Names } from './names.ts';
import { Sample } from './sample.ts';

/** Lists for one query that are this near, in milliseconds, are mostly one user's unless the query is very common. */
const SOON = 60_000;

/** By its name; or else a column of many values that stays the same when a query comes again at once. -1 if none. */
export function userColumn({ table, columns, trial }: Draft): number {
  const sample = new Sample(table.sample);
  const names = new Names(table.header);
  const isFree = (at: number): boolean => !hasRole(columns, at);
  const hasMany = (at: number): boolean => sample.distinct(at) > Math.min(10, (trial?.lists.count ?? 0) / 4);
  const named = names.proposed('user').find((at) => isFree(at) && (names.isKnown('user', at) || hasMany(at)));
  if (!trial || columns.time < 0 || columns.query < 0) return named ?? -1;

  const { results, lists } = trial;
  const rows = [...partition(range(results.length), (at) => lists.list[at]).values()].map(
    ([at]) => table.sample[results.rows[at]],
  );
  const timeIn = (row: (typeof rows)[number]): number => timeOf(row[columns.time]);
  const repeats = [
    ...partition(
      rows.sort((a, b) => timeIn(a) - timeIn(b)),
      (row) => cellText(row[columns.query]),
    ).values(),
  ].flatMap((same) =>
    same.flatMap((row, at) => (at && timeIn(row) - timeIn(same[at - 1]) <= SOON ? [[row, same[at - 1]]] : [])),
  );
  const searches = new Sample(rows);
  const stays = (at: number): boolean =>
    repeats.filter(([a, b]) => !isMissing(a[at]) && a[at] === b[at]).length >= Math.max(10, 0.9 * repeats.length) &&
    searches.distinct(at) > Math.max(10, rows.length / 20) &&
    searches.distinct(at, columns.query) > 1.5 * searches.distinct(columns.query) &&
    // As opposed to a property of the list, it comes again with other queries.
    searches.distinct(at, columns.query) > 1.1 * searches.distinct(at);
  return (
    [...(named === undefined ? [] : [named]), ...range(Math.min(60, table.header.length))].find(
      (at) => isFree(at) && stays(at),
    ) ??
    named ??
    -1
  );
}
