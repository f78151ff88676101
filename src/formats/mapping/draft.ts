import { ROLES, type ColumnMapping, type ReadOptions, type Role } from '../options.ts';
import { flagOf, NOT_SET } from '../tables/cells.ts';
import { columnsNamed } from '../tables/names.ts';
import { MARK_COLUMN, markedIn, rolesOf } from '../tables/reduced.ts';
import type { Table } from '../tables/table.ts';
import type { Draft } from './guess/candidates.ts';
import { holdsActions } from './guess/clicks.ts';
import { guessColumns } from './guess/columns.ts';
import { namedColumns } from './guess/named.ts';
import { columnsFrom, findColumn, type Columns, type Mapping } from './mapping.ts';
import { isListCell, Sample } from './guess/sample.ts';
import { findTotals, impressionsColumn } from './guess/totals.ts';
import { vendorOf, type Place, type Vendor } from './vendors.ts';

/** The columns that the user named, and the names that the table lacks. */
export function givenColumns(table: Table, names: ColumnMapping = {}): { given: Partial<Columns>; unknown: string[] } {
  const given: Partial<Columns> = {};
  const unknown: string[] = [];
  for (const role of ROLES) {
    const name = names[role];
    if (name === undefined) continue;
    const column = name === null ? -1 : findColumn(table, name);
    if (name !== null && column < 0) unknown.push(name);
    else given[role] = column;
  }
  // Choices that were made for another of the tables say nothing of what this one lacks.
  if (unknown.length) for (const role of ROLES) if (given[role] === -1) delete given[role];
  return { given, unknown };
}

/** How a table would be read if it came alone. `like` is an earlier table with the same header. */
export function draftMapping(table: Table, options: ReadOptions, like?: Draft): Draft {
  const { given, unknown } = givenColumns(table, options.columns);
  // A table that only borrows a vendor's names has a flag in place of its actions.
  const flag =
    given.click ?? columnsNamed(table.header, 'click').find((at) => table.header[at].split('.').length === 1) ?? -1;
  const hasFlag =
    flag >= 0 &&
    table.hasHeader &&
    !options.format &&
    new Sample(table.sample).mostly(flag, (cell) => flagOf(cell) >= 0) &&
    !holdsActions(table, flag, options);
  const vendor = like ? like.vendor : hasFlag ? undefined : vendorOf(table, options.format);
  const base = { table, holds: 'results' as const, kept: [], places: {}, unknown };
  if (vendor) return { ...base, ...declared(table, vendor, given) };
  const reduced = options.format ? undefined : marked(table, given);
  if (reduced) return { ...base, ...reduced, isReduced: true };
  if (like) return { ...like, table, unknown, columns: { ...like.columns }, doubts: [] };
  const guess: Draft = {
    ...base,
    ...guessColumns(table, given, options, options.format ? options.format === 'sessions' : undefined),
  };
  // The rows of totals form no lists that could be tried, so their names must do.
  const totals: Mapping = { ...base, ...namedColumns(table, given) };
  const { values, names, fit } = guess.trial!;
  const hasSearches = guess.hasLists
    ? values.click > 0 || names.document > 0
    : totals.columns.session < 0 && guess.columns.session >= 0 && fit > 12;
  if (guess.clicks === 'action' || (hasSearches && options.format !== 'totals')) return guess;
  findTotals(totals, given, options.format === 'totals');
  return totals.holds === 'totals' || (guess.columns.document < 0 && impressionsColumn(totals) >= 0) ? totals : guess;
}

/** What `clicklab sql` wrote needs no guess, unless the user has changed its columns. */
function marked(
  { header, sample }: Table,
  given: Partial<Columns>,
): Pick<Mapping, 'holds' | 'hasLists' | 'columns' | 'clicks' | 'doubts'> | undefined {
  const reduced = markedIn(sample[0]?.[header.indexOf(MARK_COLUMN)]);
  if (!reduced) return undefined;
  const own = columnsFrom(
    Object.fromEntries(Object.entries(rolesOf(reduced)).map(([name, role]) => [role, header.indexOf(name)])),
  );
  const columns = { ...own, ...given };
  if ((['query', 'document', 'rank', 'click'] as const).some((role) => own[role] < 0 || columns[role] !== own[role]))
    return undefined;
  return reduced.shape === 'totals'
    ? { holds: 'totals', hasLists: false, columns, clicks: 'flag', doubts: [] }
    : { holds: 'results', hasLists: true, columns, clicks: 'flags', doubts: [] };
}

function declared(
  table: Table,
  vendor: Vendor,
  given: Partial<Columns>,
): Pick<Mapping, 'vendor' | 'hasLists' | 'columns' | 'places' | 'clicks' | 'doubts' | 'dateOrder' | 'sequence'> {
  const sample = new Sample(table.sample);
  const columnOf = (name: string): number => {
    const column = findColumn(table, name);
    return column >= 0 ? column : (table.columnAt?.(name) ?? -1);
  };
  const places: Mapping['places'] = {};
  const found = { ...given };
  for (const [role, declaredPlaces] of Object.entries(vendor.columns) as [Role, (string | Place)[]][]) {
    if (role in given) continue;
    const own = declaredPlaces
      .map((place) => (typeof place === 'string' ? { column: place } : place))
      .map(({ column, when, parameters }): Place<number> => ({
        column: columnOf(column),
        when: when && [columnOf(when[0]), when[1]],
        parameters,
      }))
      .filter(({ column, when }) => column >= 0 && when?.[0] !== -1);
    places[role] = own;
    const shown = own.find(({ column }) => sample.filled(column).some((cell) => cell !== NOT_SET)) ?? own[0];
    if (shown || role === 'session' || !declaredPlaces.length) found[role] = shown?.column ?? -1;
  }
  // Without ranks, the order of the rows gives them.
  if (!('rank' in given) && sample.mostly(found.rank!, (cell) => cell === NOT_SET, 1))
    [found.rank, places.rank] = [-1, []];
  const hasLists =
    vendor.hasLists ??
    (sample.mostly(found.document!, isListCell) || (!sample.filled(found.document!).length && Boolean(table.columnAt)));
  // A flat export is made by the user's own SQL, so it may have other columns.
  const { columns, doubts } = hasLists ? { columns: columnsFrom(found), doubts: [] } : namedColumns(table, found);
  return {
    vendor,
    hasLists,
    columns,
    places,
    clicks: vendor.shown ? 'action' : 'suffix',
    doubts,
    dateOrder: vendor.dateOrder,
    sequence: findColumn(table, vendor.sequence ?? ''),
  };
}
