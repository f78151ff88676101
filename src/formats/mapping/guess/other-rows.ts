import { quoted } from '../../../util/errors.ts';
import { CLICK_ROLES, type ReadOptions, type Role } from '../../options.ts';
import { cellText, flagOf, isMissing } from '../../tables/cells.ts';
import { columnsNamed, plainName } from '../../tables/names.ts';
import { givenColumns } from '../draft.ts';
import { columnsFrom, findColumn, hasRole, type Columns } from '../mapping.ts';
import type { Draft } from './candidates.ts';
import { isClickRow } from './click-rows.ts';
import { holdsActions } from './clicks.ts';
import { joinOf, queryJoinOf, type Key } from './join.ts';
import { namedColumns } from './named.ts';
import { NAME, Names, withoutClickWords } from './names.ts';
import { isListCell, most, Sample } from './sample.ts';

// Maps the rows that hold no results, clicks and searches, so that they join those that do.

/** Takes a column from any other role, unless the user has chosen one. */
function assign(mapping: Draft, role: Role, column: number, chosen: object = {}): void {
  const { columns, table, doubts } = mapping;
  if (columns[role] === column || role in chosen) return;
  for (const other of Object.keys(columns) as Role[]) if (columns[other] === column) columns[other] = -1;
  columns[role] = column;
  const { header } = table;
  const points = column < 0 ? NAME.known : new Names(header).points(role === 'target' ? 'document' : role, column);
  if (points <= NAME.like) doubts.push(`column ${quoted(header[column])} was taken as the ${role}`);
  mapping.isByValues ||= points < 0;
}

function joinBy(key: Key, shown: Draft, other: Draft, options: ReadOptions): void {
  assign(shown, key.role, key.shown, options.columns);
  if (other !== shown) assign(other, key.role, key.own);
  // An id that the clicks do not share with their lists would keep them from joining by their user.
  const hasIds = other.table.sample.some((row) => !isMissing(row[other.columns.session]));
  if (key.role === 'user' && hasIds && (other !== shown || shown.trial!.names.session < NAME.like))
    assign(other, 'session', -1, options.columns && other === shown ? options.columns : {});
}

/** A table of searches has a row for each search id of the results, and gives its query. */
export function mapSearches(mapping: Draft, shown: Draft | undefined, options: ReadOptions): void {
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
export function mapStream(mapping: Draft, options: ReadOptions): void {
  const { table, columns, hasLists } = mapping;
  const rows = table.sample.filter((row) => isClickRow(mapping, row[columns.click], options));
  const join = joinOf(mapping, mapping, rows, {});
  if (join) joinBy(join.key, mapping, mapping, options);
  mapping.question ??=
    options.columns?.target === undefined && join?.question
      ? ['target', join.question[1], join.question[2]]
      : undefined;
  // Clicks that their ranks find, and their documents do not, show that the column holds something else.
  if (
    !hasLists &&
    join?.key.role === 'session' &&
    !('document' in join.target) &&
    most(rows, (row) => !isMissing(row[columns.document]))
  )
    assign(mapping, 'document', -1, options.columns);
  const isSingle = (at: number): boolean => !hasRole(columns, at) && !new Sample(table.sample).mostly(at, isListCell);
  const target = join?.target.document ?? new Names(table.header).proposed('document', NAME.faint).find(isSingle);
  if (hasLists && target !== undefined && target !== columns.document)
    assign(mapping, 'target', target, options.columns);
  if (hasLists && join?.target.rank !== undefined && columns.rank < 0)
    assign(mapping, 'rank', join.target.rank, options.columns);
  const found = columns.query < 0 ? queryJoinOf(mapping, mapping) : undefined;
  if (found && !hasRole(columns, found.query)) assign(mapping, 'query', found.query, options.columns);
}

/** A table of clicks names its columns as the results' table does, or with "click" in front. Its values overrule that. */
export function mapClicks(mapping: Draft, shown: Draft, options: ReadOptions): void {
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
  const names = new Names(withoutClickWords(table.header));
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
    // Rows that form no lists and are not all flagged may be clicks all the same.
    if (clicks === 'flag' && !('click' in chosen) && rows.length < 0.9 * table.sample.length)
      mapping.question ??= ['click', columns.click, -1];
  }
  const sample = new Sample(table.sample);
  const isPlural = /(s|list)$/i.test(table.header[columns.document] ?? '');
  mapping.hasLists =
    sample.mostly(columns.document, isListCell) || (isPlural && sample.separator(columns.document) !== undefined);

  // The tables may share only the id of a visit, which then joins as a user's would.
  const shared = columns.session < 0 ? -1 : findColumn(shown.table, table.header[columns.session]);
  if (join || shared < 0 || shared === shown.columns.session || options.clickColumns?.session) return;
  Object.assign(columns, { user: columns.session, session: -1 });
  shown.columns.user = shared;
}

export function hasClickWords({ table }: Draft): boolean {
  return table.header.some((name) => /click/i.test(name));
}

export function hasFlag({ table, columns, clicks }: Draft): boolean {
  return clicks === 'flag' && columnsNamed(table.header, 'click').includes(columns.click);
}
