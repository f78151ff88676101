import { partition } from '../../../util/arrays.ts';
import { quoted } from '../../../util/errors.ts';
import { CLICK_ROLES, type ReadOptions, type Role } from '../../options.ts';
import { cellText, flagOf, isMissing, numberOf } from '../../tables/cells.ts';
import { columnsNamed, plainName } from '../../tables/names.ts';
import { meaningOf } from '../actions.ts';
import { givenColumns } from '../draft.ts';
import { columnsFrom, findColumn, hasRole, type Columns, type Mapping } from '../mapping.ts';
import { clicksStandAlone, isAllClicks, isClickRow } from './click-rows.ts';
import { holdsActions } from './clicks.ts';
import { namedColumns } from './columns.ts';
import { joinOf, queryJoinOf, type Key } from './join.ts';
import { NAME, Names } from './names.ts';
import { isListCell, itemsOf, Sample } from './sample.ts';
import { timeColumn } from './time.ts';
import { userColumn } from './user.ts';

/** Decides which tables hold the results, the clicks and the searches, and which columns join them. */
export async function pairTables(mappings: Mapping[], options: ReadOptions): Promise<void> {
  // Tables with one header are parts of one, and are mapped as the first is.
  const kinds = (some: Mapping[]): Mapping[][] => [
    ...partition(some, ({ table, holds }) => `${holds} ${table.header.join()}`).values(),
  ];
  const settle = (some: Mapping[], work: (first: Mapping) => void): void => {
    for (const [first, ...rest] of kinds(some)) {
      work(first);
      const { columns, clicks, hasLists, holds, question } = first;
      for (const other of rest) Object.assign(other, { columns, clicks, hasLists, holds, question });
    }
  };
  const own = mappings.filter(({ vendor, isReduced }) => !vendor && !isReduced);
  const deepest = own
    .filter(({ trial, columns }) => trial && columns.document >= 0)
    .sort((a, b) => b.trial!.values.rank - a.trial!.values.rank)[0];
  if (mappings.length > 1) settle(own, (mapping) => mapSearches(mapping, deepest, options));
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
  }
  settle(showing, () => {});
  if (showing.length) settle(clicking, (mapping) => mapClicks(mapping, showing[0], options));
  for (const mapping of clicking) mapping.isJoined = true;
  settle(showing, (mapping) => {
    if (mapping.trial && mapping.clicks === 'action') mapStream(mapping, options);
    // Beside a table of clicks, a flag counts only if both its name and its values say that it is the click.
    const { names, values } = mapping.trial ?? {};
    if (
      clicking.length &&
      names &&
      mapping.clicks !== 'action' &&
      !options.columns?.click &&
      (names.click <= 0 || values!.click < 0)
    )
      Object.assign(mapping, { columns: Object.assign(mapping.columns, { click: -1 }), clicks: 'none' });
  });
  settle(
    mappings.filter(({ vendor, hasLists, isReduced }) => !(vendor && hasLists) && !isReduced),
    (mapping) => {
      const { columns, holds, vendor } = mapping;
      const chosen = (holds === 'clicks' ? options.clickColumns : options.columns) ?? {};
      if (columns.time < 0 && chosen.time !== null) columns.time = timeColumn(mapping);
      if (columns.user < 0 && chosen.user !== null && !vendor && holds !== 'totals' && holds !== 'searches')
        columns.user = userColumn(mapping);
    },
  );

  const streams = showing.filter(({ vendor, clicks, hasLists }) => !vendor && !hasLists && clicks === 'action');
  if (streams.length && !clicking.length && (await clicksStandAlone(streams, streams, options))) {
    for (const mapping of streams) Object.assign(mapping, { clicksShow: true, isJoined: false });
  }
  // With no id at all, a click can only follow the latest list of its query.
  for (const { columns, isJoined } of streams)
    if (isJoined && columns.session < 0 && columns.user < 0) columns.user = columns.query;
}

/** Takes a column from any other role, unless the user has chosen one. */
function assign(mapping: Mapping, role: Role, column: number, chosen: object = {}): void {
  const { columns, table, doubts } = mapping;
  if (columns[role] === column || role in chosen) return;
  for (const other of Object.keys(columns) as Role[]) if (columns[other] === column) columns[other] = -1;
  columns[role] = column;
  const { header } = table;
  const points = column < 0 ? NAME.known : new Names(header).points(role === 'target' ? 'document' : role, column);
  if (points <= NAME.like) doubts.push(`column ${quoted(header[column])} was taken as the ${role}`);
  mapping.isByValues ||= points < 0;
}

function joinBy(key: Key, shown: Mapping, other: Mapping, options: ReadOptions): void {
  assign(shown, key.role, key.shown, options.columns);
  if (other !== shown) assign(other, key.role, key.own);
  // An id that the clicks do not share with their lists would keep them from joining by their user.
  const hasIds = other.table.sample.some((row) => !isMissing(row[other.columns.session]));
  if (key.role === 'user' && hasIds && (other !== shown || shown.trial!.names.session < NAME.like))
    assign(other, 'session', -1, options.columns && other === shown ? options.columns : {});
}

/** A table of searches has a row for each search id of the results, and gives its query. */
function mapSearches(mapping: Mapping, shown: Mapping | undefined, options: ReadOptions): void {
  const { table } = mapping;
  const { given } = givenColumns(table, options.columns);
  const { columns } = namedColumns(table, given);
  const isOther = shown && shown.table.header.join() !== table.header.join();
  const lacksQuery = isOther && (shown.columns.query < 0 || shown.trial!.values.query <= 0);
  const found =
    lacksQuery && mapping.trial && mapping.trial.values.click <= 0 ? queryJoinOf(shown, mapping) : undefined;
  const isNamed =
    Math.max(columns.document, columns.rank, columns.click) < 0 &&
    columns.session >= 0 &&
    columns.query >= 0 &&
    !hasClickWords(mapping) &&
    (!mapping.hasLists || mapping.trial!.values.rank < 4);
  const isEach =
    found &&
    new Sample(table.sample).distinct(found.key.own) > 0.95 * table.sample.length &&
    !joinOf(shown!, mapping, table.sample, {})?.target.document;
  if (!isEach && !isNamed) return;
  Object.assign(mapping, {
    holds: 'searches',
    columns,
    hasLists: false,
    clicks: 'none',
    doubts: [],
    question: undefined,
    isByValues: false,
  });
  if (!isEach) return;
  joinBy(found.key, shown!, mapping, options);
  assign(mapping, 'query', found.query, given);
  assign(shown!, 'query', -1, options.columns);
}

/** In a stream, the clicks share their columns with the results, but for the document beside a list. */
function mapStream(mapping: Mapping, options: ReadOptions): void {
  const { table, columns, hasLists } = mapping;
  const rows = table.sample.filter((row) => meaningOf(cellText(row[columns.click]), options).as === 'click');
  const join = joinOf(mapping, mapping, rows, {});
  if (join) joinBy(join.key, mapping, mapping, options);
  mapping.question ??=
    options.columns?.target === undefined && join?.question
      ? ['target', join.question[1], join.question[2]]
      : undefined;
  const isSingle = (at: number): boolean => !hasRole(columns, at) && !new Sample(table.sample).mostly(at, isListCell);
  const target = join?.target.document ?? new Names(table.header).proposed('document', NAME.faint).find(isSingle);
  if (hasLists && target !== undefined && target !== columns.document)
    assign(mapping, 'target', target, options.columns);
  if (hasLists && join?.target.rank !== undefined && columns.rank < 0)
    assign(mapping, 'rank', join.target.rank, options.columns);
  const found = columns.query < 0 ? queryJoinOf(mapping, mapping) : undefined;
  if (found && !hasRole(columns, found.query)) assign(mapping, 'query', found.query, options.columns);
}

function hasClickWords({ table }: Mapping): boolean {
  return table.header.some((name) => /click/i.test(name));
}

function hasFlag({ table, columns, clicks }: Mapping): boolean {
  return clicks === 'flag' && columnsNamed(table.header, 'click').includes(columns.click);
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
  // Values first: whole lists beside rows that form none.
  const isDeep = ({ trial, columns }: Mapping): boolean => columns.document >= 0 && trial!.values.rank > 4;
  const lists = mappings.find((mapping) => mapping.trial && isDeep(mapping) && showsLists(mapping));
  const joining = mappings.filter(
    (mapping) =>
      lists &&
      mapping.trial &&
      isOtherKind(mapping, lists) &&
      !(isDeep(mapping) && showsLists(mapping)) &&
      joinOf(lists, mapping, mapping.table.sample, {}),
  );
  if (isSome(joining)) return joining;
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

/** A table of clicks names its columns as the results' table does, or with "click" in front. Its values overrule that. */
function mapClicks(mapping: Mapping, shown: Mapping, options: ReadOptions): void {
  const { table } = mapping;
  const { given: chosen, unknown } = givenColumns(table, options.clickColumns);
  const given: Partial<Columns> = { ...chosen };
  const named = givenColumns(table, options.columns).given;
  for (const role of CLICK_ROLES.filter((one) => one !== 'click')) {
    const name = shown.table.header[shown.columns[role]];
    const same = name === undefined ? -1 : table.header.findIndex((own) => plainName(own) === plainName(name));
    // Its time may be more exact than a date that both tables have.
    const column = named[role]! >= 0 ? named[role]! : role === 'time' ? -1 : same;
    if (column >= 0 && !(role in given) && !hasRole(given, column)) given[role] = column;
  }
  const isMarked =
    mapping.clicks === 'action' ||
    (hasFlag(mapping) &&
      2 * new Sample(table.sample).filled(mapping.columns.click).filter((cell) => flagOf(cell) > 1).length <
        table.sample.length);
  given.click ??= isMarked ? mapping.columns.click : -1;
  const names = new Names(table.header.map((name) => name.replace(/click(ed)?/i, '')));
  const guess = namedColumns(table, given, names);
  const columns = columnsFrom(Object.fromEntries(CLICK_ROLES.map((role) => [role, guess.columns[role]])));
  const clicks = columns.click < 0 ? 'none' : holdsActions(table, columns.click, options) ? 'action' : 'flag';
  Object.assign(mapping, {
    columns,
    unknown,
    clicks,
    doubts: [],
    question: undefined,
    trial: undefined,
    isByValues: false,
  });

  const rows = table.sample.filter((row) => clicks === 'none' || isClickRow(mapping, row[columns.click], options));
  const join = shown.trial && joinOf(shown, mapping, rows, chosen);
  if (join) {
    // What the values do not need stays only if its own name says what it is, and a document if some list shows it.
    const shownDocuments = new Set(shown.trial!.results.cells(shown.columns.document, true).map(cellText));
    const isShown = rows.some((row) => shownDocuments.has(cellText(row[columns.document])));
    for (const role of CLICK_ROLES.filter(
      (one) => one !== 'click' && !(one in chosen) && !(named[one]! >= 0) && columns[one] >= 0,
    ))
      if (role === 'document' ? !isShown : names.points(role, columns[role]) < 0) columns[role] = -1;
    joinBy(join.key, shown, mapping, options);
    for (const [role, column] of Object.entries(join.target))
      if (columns[role as Role] !== column) assign(mapping, role as Role, column);
    mapping.question = join.question;
  }
  const sample = new Sample(table.sample);
  mapping.hasLists =
    sample.mostly(columns.document, isListCell) ||
    (mapping.hasLists &&
      !join &&
      columns.document >= 0 &&
      sample.items(columns.document).some(({ length }) => length > 1));

  // The tables may share only the id of a visit, which then joins as a user's would.
  const shared = columns.session < 0 ? -1 : findColumn(shown.table, table.header[columns.session]);
  if (join || shared < 0 || shared === shown.columns.session || options.clickColumns?.session) return;
  Object.assign(columns, { user: columns.session, session: -1 });
  shown.columns.user = shared;
}
