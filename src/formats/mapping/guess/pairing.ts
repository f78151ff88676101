import { partition } from '../../../util/arrays.ts';
import { CLICK_ROLES, type ReadOptions } from '../../options.ts';
import { flagOf, numberOf } from '../../tables/cells.ts';
import { columnsNamed, plainName } from '../../tables/names.ts';
import { holdsActions } from './click-mark.ts';
import { clicksStandAlone, isAllClicks } from './click-rows.ts';
import { givenColumns } from '../draft.ts';
import { guessColumns } from './columns.ts';
import { columnsFrom, findColumn, hasRole, type Mapping } from '../mapping.ts';
import { isListCell, itemsOf, Sample } from './sample.ts';

/** Decides which tables hold the results, the clicks and the searches, and which columns join them. */
export async function pairTables(mappings: Mapping[], options: ReadOptions): Promise<void> {
  const own = mappings.filter(({ vendor }) => !vendor);
  for (const mapping of own) if (mappings.length > 1 && describesSearches(mapping)) mapping.holds = 'searches';
  const clicking = await clickTablesAmong(
    mappings.filter(({ holds }) => holds === 'results'),
    options,
  );
  for (const mapping of clicking) mapping.holds = 'clicks';
  const showing = mappings.filter(({ holds }) => holds === 'results');
  const hasSearches = own.some(({ holds }) => holds === 'searches');
  for (const mapping of showing) {
    mapping.isJoined = clicking.length > 0 || mapping.clicks === 'action';
    mapping.borrowsQueries = hasSearches;
    if (!mapping.vendor) findUser(mapping, options);
  }
  if (showing.length) for (const mapping of clicking) mapClicks(mapping, showing, options);

  const streams = showing.filter(({ vendor, clicks, hasLists }) => !vendor && !hasLists && clicks === 'action');
  if (streams.length && !clicking.length && (await clicksStandAlone(streams, streams, options))) {
    for (const mapping of streams) Object.assign(mapping, { clicksShow: true, isJoined: false });
  }
  // With no id at all, a click can only follow the latest list of its query.
  for (const { columns, isJoined } of streams)
    if (isJoined && columns.session < 0 && columns.user < 0) columns.user = columns.query;
}

function hasClickWords({ table }: Mapping): boolean {
  return table.header.some((name) => /click/i.test(name));
}

function hasFlag({ table, columns, clicks }: Mapping): boolean {
  return clicks === 'flag' && columnsNamed(table.header, 'click').includes(columns.click);
}

function describesSearches(mapping: Mapping): boolean {
  const { document, rank, session, query, click } = mapping.columns;
  return Math.max(document, rank, click) < 0 && session >= 0 && query >= 0 && !hasClickWords(mapping);
}

/** The results in a row, or the rows of a search, among the first rows. */
function depthOf({ table, columns, hasLists }: Mapping): number {
  const rows = table.sample;
  if (hasLists) return rows.reduce((items, row) => items + itemsOf(row[columns.document]).length, 0) / rows.length;
  const keys =
    columns.session >= 0 ? [columns.session] : [columns.query, columns.time, ...columnsNamed(table.header, 'user')];
  return rows.length / new Sample(rows).distinct(...keys);
}

/** Whether a table without a click column looks like whole lists. In clicks, the second rank is far rarer than the top. */
export function showsLists(mapping: Mapping): boolean {
  const { table, columns, hasLists } = mapping;
  const ranks = new Sample(table.sample).filled(columns.rank).map(numberOf);
  if (hasLists || !ranks.length) return depthOf(mapping) >= 2.5 && (hasLists || columns.session >= 0);
  const top = ranks.includes(0) ? 0 : 1;
  const [first, second, third] = [0, 1, 2].map((below) => ranks.filter((rank) => rank === top + below).length);
  return (
    first > 0 &&
    second >= 0.8 * first &&
    (!third || third >= 0.6 * first) &&
    (columns.session < 0 || ranks.length > 100 || depthOf(mapping) >= 2)
  );
}

async function clickTablesAmong(mappings: Mapping[], options: ReadOptions): Promise<Mapping[]> {
  const { clickFiles } = options;
  if (clickFiles) {
    return mappings.filter(({ table }) =>
      clickFiles.some((part) => table.file.toLowerCase().includes(part.toLowerCase())),
    );
  }
  const isSome = (some: Mapping[]): boolean => some.length > 0 && some.length < mappings.length;
  const flagged = mappings.filter((mapping) => isAllClicks(mapping, options));
  if (isSome(flagged)) {
    const others = mappings.filter((mapping) => !flagged.includes(mapping));
    // One table may also be stored in parts by its click column.
    const isOneTable = others.every(({ table }) => table.header.join() === flagged[0].table.header.join());
    return isOneTable && (await clicksStandAlone(flagged, mappings, options)) ? [] : flagged;
  }
  // Beside results that lack their clicks, a column such as click_duration is no flag.
  const lacksClicks = (mapping: Mapping): boolean =>
    !mapping.table.sample.some((row) => flagOf(row[mapping.columns.click]) > 0) &&
    ['none', 'flag'].includes(mapping.clicks);
  const isOtherKind = (a: Mapping, b: Mapping): boolean => a.table.header.join() !== b.table.header.join();
  const named = mappings.filter(
    (mapping) =>
      !mapping.vendor &&
      hasClickWords(mapping) &&
      (mapping.clicks === 'none' ||
        mapping.columns.document < 0 ||
        (!hasFlag(mapping) &&
          !showsLists(mapping) &&
          mappings.some((other) => isOtherKind(mapping, other) && lacksClicks(other)))),
  );
  if (isSome(named)) return named;
  const unmarked = mappings.filter(({ clicks }) => clicks === 'none');
  const kinds = [...partition(unmarked, ({ table }) => table.header.join()).values()];
  const sparse =
    kinds.length > 1
      ? kinds.filter(([first]) => !showsLists(first)).flat()
      : unmarked.filter((one) => !showsLists(one));
  if (isSome(sparse)) return sparse;
  const deepest = Math.max(...unmarked.map(depthOf));
  return unmarked.filter((mapping) => depthOf(mapping) < 0.7 * deepest);
}

function findUser(mapping: Mapping, options: ReadOptions): void {
  const { table, columns } = mapping;
  if (options.columns?.user !== undefined) return;
  columns.user = columnsNamed(table.header, 'user').find((at) => !hasRole(columns, at)) ?? -1;
}

/** A table of clicks names its columns as the results' table does, or with "click" in front. */
function mapClicks(mapping: Mapping, showing: Mapping[], options: ReadOptions): void {
  const { table } = mapping;
  const [shown] = showing;
  const sample = new Sample(table.sample);
  const { given, unknown } = givenColumns(table, options.clickColumns);
  const named = givenColumns(table, options.columns).given;
  for (const role of CLICK_ROLES) {
    const name = shown.table.header[shown.columns[role]];
    const same = name === undefined ? -1 : table.header.findIndex((own) => plainName(own) === plainName(name));
    // Its time may be more exact than a date that both tables have.
    const column = named[role]! >= 0 ? named[role]! : role === 'time' ? -1 : same;
    if (column >= 0 && !(role in given) && !hasRole(given, column)) given[role] = column;
  }
  given.click ??= hasFlag(mapping) || mapping.clicks === 'action' ? mapping.columns.click : -1;
  const guess = guessColumns(
    { ...table, header: table.header.map((name) => name.replace(/click(ed)?/i, '')) },
    given,
    options,
  );
  const columns = columnsFrom(Object.fromEntries(CLICK_ROLES.map((role) => [role, guess.columns[role]])));
  const hasLists = guess.hasLists || sample.mostly(columns.document, isListCell);
  const clicks = columns.click < 0 ? 'none' : holdsActions(table, columns.click, options) ? 'action' : 'flag';
  Object.assign(mapping, { columns, hasLists, unknown, clicks, doubts: [], isJoined: true });
  if (!('user' in given)) findUser(mapping, {});

  // The tables may share only the id of a visit, which then joins as a user's would.
  const shared = columns.session < 0 ? -1 : findColumn(shown.table, table.header[columns.session]);
  if (shared < 0 || shared === shown.columns.session || options.clickColumns?.session) return;
  Object.assign(columns, { user: columns.session, session: -1 });
  for (const other of showing) other.columns.user = findColumn(other.table, table.header[columns.user]);
}
