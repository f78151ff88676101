import { quoted } from '../../../util/errors.ts';
import type { Role } from '../../options.ts';
import { cellText, flagOf, gradeOf, numberOf } from '../../tables/cells.ts';
import type { Table } from '../../tables/table.ts';
import { columnsFrom, hasRole, type Columns } from '../mapping.ts';
import type { Draft } from './candidates.ts';
import { NAME, Names } from './names.ts';
import { isListCell, Sample } from './sample.ts';

export type Guess = Pick<Draft, 'columns' | 'hasLists' | 'clicks' | 'doubts' | 'question' | 'trial' | 'isByValues'>;
type Test = (column: number) => boolean;

/** By names alone, for tables whose rows form no lists: totals, labels and clicks. */
export function namedColumns(table: Table, given: Partial<Columns>, names = new Names(table.header)): Guess {
  const guess: Guess = { columns: columnsFrom(given), hasLists: false, clicks: 'none', doubts: [] };
  const sample = new Sample(table.sample);
  const take = taker(table, guess, given, names);
  const isNumber: Test = (at) => !sample.filled(at).length || sample.mostly(at, (cell) => numberOf(cell) >= 0);
  take('query');
  take('document');
  take('click', (at) => names.isKnown('click', at) || sample.mostly(at, (cell) => flagOf(cell) >= 0));
  take('rank', isNumber);
  take('session');
  take('document', (at) => !/click/i.test(table.header[at]) || guess.columns.click < 0, NAME.faint);
  if (guess.columns.click >= 0) guess.clicks = 'flag';
  addNamedRoles(table, guess, given, names);
  return guess;
}

/** Gives an open role to the first free column that its name proposes and that passes. */
function taker(
  { header }: Table,
  { columns, doubts }: Guess,
  given: Partial<Columns>,
  names: Names,
): (role: Role, test?: Test, least?: number) => void {
  return (role, test = () => true, least = NAME.like) => {
    if (columns[role] >= 0 || role in given) return;
    columns[role] = names.proposed(role, least).find((at) => !hasRole(columns, at) && test(at)) ?? -1;
    if (columns[role] >= 0 && !names.isKnown(role, columns[role]) && !['row', 'column'].includes(role))
      doubts.push(`column ${quoted(header[columns[role]])} was taken as the ${role}`);
  };
}

/** The roles that no values could prove. Their names propose them, and their values must fit. */
export function addNamedRoles(table: Table, guess: Guess, given: Partial<Columns>, names: Names): void {
  const { columns, hasLists } = guess;
  const sample = new Sample(table.sample);
  const take = taker(table, guess, given, names);
  const holds =
    (test: (cell: unknown) => boolean): Test =>
    (at) =>
      sample.mostly(at, test);
  const isWhole = holds((cell) => Number.isInteger(numberOf(cell)) && !/,/.test(cellText(cell)));
  const isSmall: Test = (at) => isWhole(at) && sample.mostly(at, (cell) => numberOf(cell) <= 10_000, 1);
  const isFlag = holds((cell) => flagOf(cell) >= 0);

  const { rank, page } = columns;
  const isGrid =
    page >= 0 ? !('page' in given) && names.points('row', page) > 0 : rank < 0 || names.points('column', rank) > 0;
  if (!hasLists && isGrid && !(given.rank! >= 0)) {
    const [row, column] = (['row', 'column'] as const).map(
      (role, at) =>
        given[role] ??
        [[page, rank][at], ...names.proposed(role).filter((one) => !hasRole(columns, one) && isSmall(one))].find(
          (one) => one >= 0,
        ) ??
        -1,
    );
    if (row >= 0 && column >= 0) Object.assign(columns, { row, column, rank: -1, page: given.page ?? -1 });
  }
  // Whether these are pages indeed shows only once the whole log is read.
  take('page', isSmall);
  if (columns.page < 0) take('offset', isSmall);
  take(
    'intent',
    holds((cell) => numberOf(cell) <= 1),
  );
  if (hasLists) {
    const isParallel: Test = (at) => sample.mostly(at, isListCell) || sample.areParallel(at, columns.document);
    for (const role of ['grade', 'vertical', 'sponsored', 'original', 'title'] as const) take(role, isParallel);
    if (guess.clicks === 'action') take('rank', isWhole);
    take('region');
    const isLength: Test = (at) =>
      sample.rows.every((row, k) => numberOf(row[at]) === sample.items(columns.document)[k].length);
    take('count', (at) => isWhole(at) && (names.isKnown('count', at) || !isLength(at)));
    const count = table.header.findIndex((_, at) => at > columns.document && !hasRole(columns, at) && isWhole(at));
    if (!table.hasHeader && !('count' in given) && count >= 0) {
      columns.count = count;
      guess.doubts.push(`column ${quoted(table.header[count])} was taken as the count`);
    }
    return;
  }
  const isOfSearch: Test = (at) => sample.isConstant(at, [columns.session, columns.query]);
  take(
    'count',
    (at) =>
      (names.isKnown('count', at) || (columns.session >= 0 && isWhole(at))) && (columns.session < 0 || isOfSearch(at)),
  );
  take('region', (at) => columns.session < 0 || isOfSearch(at));
  take('original', isWhole);
  take('vertical', isFlag);
  // Ads are the few. A flag on most results says something else, such as that the seller pays.
  take(
    'sponsored',
    (at) => isFlag(at) && sample.rows.filter((row) => flagOf(row[at]) > 0).length < sample.rows.length / 2,
  );
  take(
    'grade',
    holds((cell) => Math.abs(gradeOf(cell)) <= 1000 && (columns.click < 0 || Number.isInteger(gradeOf(cell)))),
  );
  take(
    'title',
    (at) => sample.isConstant(at, [columns.document]) && 2 * sample.distinct(at) > sample.distinct(columns.document),
  );
}
