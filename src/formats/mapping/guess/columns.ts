import { quoted } from '../../../util/errors.ts';
import type { ReadOptions, Role } from '../../options.ts';
import { cellText, flagOf, gradeOf, numberOf } from '../../tables/cells.ts';
import type { Table } from '../../tables/table.ts';
import { columnsFrom, hasRole, type Columns } from '../mapping.ts';
import { Candidates, isDocumentSupported, showsWholeLists, type Candidate, type Draft } from './candidates.ts';
import { NAME, Names } from './names.ts';
import { Proposals, TRIED, type TriedRole } from './proposals.ts';
import { combined } from './results.ts';
import { isListCell, most, Sample } from './sample.ts';

export type Guess = Pick<Draft, 'columns' | 'hasLists' | 'clicks' | 'doubts' | 'question' | 'trial' | 'isByValues'>;
type Test = (column: number) => boolean;

/** Mappings whose points differ by less are close. */
export const CLOSE = 1;
/** In fewer lists, any pattern may be chance. */
const FEW_LISTS = 30;

/** Fills in the roles that the user has not given, with the mapping whose result looks most like a click log. */
export function guessColumns(table: Table, given: Partial<Columns>, options: ReadOptions, hasLists?: boolean): Guess {
  const names = new Names(table.header);
  const all = new Candidates(new Proposals(table, names, given, options)).search(hasLists);
  // Without whole lists to go by, values only settle what the names leave open.
  const byNames = ({ fit, total }: Candidate): number => fit + 4 * (total - fit);
  const [best, ...others] = showsWholeLists(all[0]) ? all : all.sort((a, b) => byNames(b) - byNames(a));
  const columns = { ...best.columns };
  const guess: Guess = {
    columns,
    hasLists: hasLists ?? best.results.lists >= 0,
    clicks: best.style,
    doubts: [],
    trial: best,
  };
  if (!('document' in given) && !isDocumentSupported(best)) columns.document = -1;
  const named = (column: number): string => quoted(table.header[column]);
  const rivals = others.filter(isDocumentSupported);
  for (const role of TRIED.filter((one) => !(one in given))) {
    const own = rivals.filter(
      (other) => other.columns[role] >= 0 && other.columns[role] !== columns[role] && !readsAlike(best, other, role),
    );
    const close = own.find((other) => best.total - other.total < CLOSE);
    const better = own.find((other) => contradicts(other, best, role));
    if (better) guess.question ??= [role, better.columns[role], columns[role]];
    if (close && columns[role] >= 0 && best.names[role] < 0)
      guess.question ??= [role, columns[role], close.columns[role]];
    if (columns[role] < 0) continue;
    guess.isByValues ||= table.hasHeader && best.names[role] < (role === 'page' ? 0 : NAME.like);
    const isSure =
      names.isKnown(role, columns[role]) ||
      best.names[role] >= (table.hasHeader ? 3 : NAME.faint) ||
      (role === 'page' && best.names.page === 0);
    const though =
      close && role !== 'session' && role !== 'query' ? `, though ${named(close.columns[role])} might be` : '';
    if (!isSure || though) guess.doubts.push(`column ${named(columns[role])} was taken as the ${role}${though}`);
  }
  addNamedRoles(table, guess, given, names);
  return guess;
}

/** Whether it makes no difference which of the two columns has the role. */
function readsAlike(a: Candidate, b: Candidate, role: TriedRole): boolean {
  if (a.results !== b.results || role === 'document') return false;
  const outcome = ({ results, columns, lists, clicks = [] }: Candidate): ArrayLike<unknown> => {
    if (role === 'query') return results.codes(columns.query);
    if (role !== 'session') return role === 'click' ? clicks : lists.place;
    return results.lists < 0 || columns.session < 0
      ? lists.list
      : combined(results.codes(columns.session), results.codes(results.lists));
  };
  return Array.from(outcome(a)).join() === Array.from(outcome(b)).join();
}

/** Whether the values plainly favour another mapping: by far, or where they speak against a name or for an exchange. */
function contradicts(other: Candidate, best: Candidate, role: TriedRole): boolean {
  if (
    other.lists.count < FEW_LISTS ||
    !showsWholeLists(other) ||
    (role === 'query' && (other.values.query < (best.values.query < -1 ? 1 : 2.5) || other.names.query <= NAME.never))
  )
    return false;
  // The first rows of a long file may be sorted by a column, and form lists by chance.
  if (best.results.sample.isCut && best.total - other.total > 6 * CLOSE) return false;
  if (other.results !== best.results) return other.style !== 'none' && other.fit - best.fit > 3 * CLOSE;
  // A named document may never come again in the first rows of a long log. Other texts that do, are suspect.
  const { document } = other.columns;
  if (role === 'document' && best.values.document <= 1 && other.values.document > 2.4)
    if (most(other.results.cells(document, true), (cell) => Number.isNaN(numberOf(cell)))) return true;
  const isBareId = role === 'session' && best.results.lists >= 0;
  const isExchange = TRIED.every((one) => other.columns[one] < 0 || hasRole(best.columns, other.columns[one]));
  return (
    other.fit - best.fit > (isExchange || best.values[role] < 0 || best.columns[role] < 0 || isBareId ? 2 : 4) * CLOSE
  );
}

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
function addNamedRoles(table: Table, guess: Guess, given: Partial<Columns>, names: Names): void {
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
  take('title', (at) => sample.isConstant(at, [columns.document]) && !isWhole(at));
}
