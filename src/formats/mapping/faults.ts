import { quoted } from '../../util/errors.ts';
import { listed, shellWord } from '../../util/text.ts';
import { ROLES, type ReadOptions } from '../options.ts';
import { cellText, flagOf } from '../tables/cells.ts';
import { plainName } from '../tables/names.ts';
import { hasRowPerClick } from './guess/clicks.ts';
import { findColumn, hasRole, type Mapping } from './mapping.ts';
import { showsLists } from './guess/pairing.ts';
import { Sample } from './guess/sample.ts';
import { impressionsColumn, meanRankColumn } from './guess/totals.ts';

export type Fault = [problem: string, advice: string];

/** No choice of columns can mend this one. */
export const CLICKS_ALONE: Fault = ['', ''];

/** Why a table cannot be read as it is mapped. `all` are the tables that came with it. */
export function faultOf(mapping: Mapping, all: Mapping[], options: ReadOptions): Fault | undefined {
  const { table, columns, holds, vendor, hasLists } = mapping;
  const isElsewhere = (name: string): boolean =>
    holds !== 'clicks' && all.some((other) => (vendor || other.holds !== holds) && findColumn(other.table, name) >= 0);
  const features = holds === 'results' ? (options.features ?? []).filter((name) => findColumn(table, name) < 0) : [];
  const unknown = [...mapping.unknown, ...features].find((name) => !isElsewhere(name));
  if (unknown !== undefined) return [`There is no column ${quoted(unknown)}.`, 'Give its name or its number.'];
  if (mapping.searchLists?.rivals) {
    const { column, rivals } = mapping.searchLists;
    return [
      `One search shows the lists ${listed(rivals.map(quoted))}, and nothing says which holds its results.`,
      `Choose it (--where ${shellWord(`${table.header[column]}=${rivals[0]}`)}).`,
    ];
  }
  if (holds === 'searches' || (vendor && table.columnAt)) return undefined;
  if (mapping.question && (holds === 'clicks' || columns.document >= 0)) {
    const [role, ...rivals] = mapping.question;
    const [a, b] = rivals.map((at) => table.header[at]);
    const flag = holds === 'clicks' ? `--click-table ${shellWord(`${role}=${a}`)}` : `--${role}-column ${shellWord(a)}`;
    if (b === undefined) return [`Column ${quoted(a)} may or may not be the ${role}.`, `Choose it (${flag}), or none.`];
    return [`Either ${quoted(a)} or ${quoted(b)} could be the ${role}.`, `Choose one (${flag}).`];
  }
  if (holds === 'clicks') return clickTableFault(mapping, all);

  const missing = (['document', 'click'] as const).filter(
    (role) => columns[role] < 0 && !(role === 'click' && mapping.isJoined) && !(vendor?.hasLists && vendor.shown),
  );
  if (missing.length) {
    const problem = `No column was found for the ${missing.join(' or the ')}.`;
    const namesResults = columns.document >= 0 || (columns.click < 0 && columns.rank >= 0 && !showsLists(mapping));
    if (namesResults && holds === 'results') return withoutClicks(mapping, all, problem);
    const wanted = ROLES.slice(0, 5).filter(
      (role) => columns[role] < 0 && !((hasLists || holds === 'totals') && /session|rank/.test(role)),
    );
    return [problem, `Choose the columns (${wanted.map((role) => `--${role}-column`).join(', ')}).`];
  }
  const used = ROLES.filter(
    (role) =>
      columns[role] >= 0 &&
      !['session', 'user', 'title'].includes(role) &&
      !mapping.places[role]?.some(({ parameters }) => parameters) &&
      !(role === 'click' && mapping.clicks === 'suffix'),
  );
  const twice = used.find((role, at) => used.findIndex((other) => columns[other] === columns[role]) < at);
  if (twice)
    return [`Column ${quoted(table.header[columns[twice]])} has two roles.`, `Choose another for the ${twice}.`];
  if (columns.row < 0 !== columns.column < 0) {
    return ['A grid needs both its row and its column.', 'Choose both (--row-column and --column-column).'];
  }
  const isKeyless =
    mapping.clicks === 'action' && !vendor && columns.session < 0 && [-1, columns.query].includes(columns.user);
  const counts = table.header.findIndex(
    (name, at) => /count|total|^n$/i.test(name) && new Sample(table.sample).mostly(at, (cell) => flagOf(cell) > 1, 0.2),
  );
  if (isKeyless && counts >= 0) {
    return [
      `The table seems to hold totals by action (${quoted(table.header[counts])}).`,
      'Export the impressions and the clicks as two columns of one row.',
    ];
  }
  if (holds === 'totals') return totalsFault(mapping, all, options);
  if (columns.distance >= 0)
    return ['Only totals take a distance from the latest click.', 'Choose none (--distance-column none).'];

  const impressions =
    !hasLists &&
    columns.session < 0 &&
    !mapping.isJoined &&
    options.columns?.impressions === undefined &&
    options.columns?.session === undefined
      ? impressionsColumn(mapping)
      : -1;
  if (impressions < 0) return undefined;
  const name = table.header[impressions];
  return [
    `Column ${quoted(name)} may count the impressions behind each row, which would make the table one of totals.`,
    `If it does, choose it as the impressions (--impressions-column ${shellWord(name)}). If each row is one result of one search, choose none (--impressions-column none).`,
  ];
}

function withoutClicks(mapping: Mapping, all: Mapping[], problem: string): Fault {
  const { table, columns, hasLists } = mapping;
  const sample = new Sample(table.sample);
  const flag = table.header.find(
    (_, at) => !hasRole(columns, at) && sample.mostly(at, (cell) => flagOf(cell) <= 1, 1) && sample.distinct(at) > 1,
  );
  if (flag !== undefined)
    return [problem, `If ${quoted(flag)} marks the clicks, choose it (--click-column ${shellWord(flag)}).`];
  if (all.filter(({ holds }) => holds === 'results').length > 1 && all.every(({ clicks }) => clicks === 'none')) {
    return [problem, 'If one of the files holds the clicks, name it as a file of clicks (--click-files NAME).'];
  }
  if (impressionsColumn(mapping) >= 0) return [problem, 'Totals need a count of clicks: choose it (--click-column).'];
  if (!table.hasHeader || hasLists || showsLists(mapping)) {
    return [
      `${problem} The table seems to hold the results that were shown.`,
      'Add the table of clicks to it, or choose the click column (--click-column).',
    ];
  }
  return CLICKS_ALONE;
}

function clickTableFault({ columns }: Mapping, all: Mapping[]): Fault | undefined {
  const shown = all.find(({ holds }) => holds === 'results');
  if (!shown)
    return [
      'Every table was named as one of clicks.',
      'Give a text that only the names of those files hold (--click-files TEXT).',
    ];
  if (columns.document < 0 && columns.rank < 0 && (columns.row < 0 || columns.column < 0)) {
    return [
      'The table of clicks names neither a document nor a rank.',
      'Choose one (--click-table document=NAME or rank=NAME).',
    ];
  }
  if ((['session', 'user'] as const).some((role) => columns[role] >= 0 && shown.columns[role] >= 0)) return undefined;
  return [
    'The table of clicks shares neither a search id nor a user with the results.',
    'Choose the id in both (--session-column NAME and --click-table session=NAME).',
  ];
}

function totalsFault(mapping: Mapping, all: Mapping[], options: ReadOptions): Fault | undefined {
  const { table, columns } = mapping;
  const BY_RANK = 'Export the impressions and clicks of each query and document at each position, a row for each.';
  const mean = meanRankColumn(mapping, Boolean(options.columns?.rank));
  if (mean >= 0) {
    return [
      `Column ${quoted(table.header[mean])} holds a mean position, which cannot give position bias: it does not say how often a result stood where.`,
      BY_RANK,
    ];
  }
  if (columns.rank < 0)
    return [
      'The table holds totals without a position, so it cannot give position bias.',
      `If it has one, choose it (--rank-column). ${BY_RANK}`,
    ];
  if (columns.impressions < 0 && columns.count < 0)
    return ['No column was found for the impressions.', 'Choose it (--impressions-column).'];
  if (all.some(({ holds }) => holds !== 'totals'))
    return ['Totals cannot be read together with searches.', 'Read them apart.'];
  return undefined;
}

/** What was assumed for want of a column. */
export function assumptionsOf(mapping: Mapping, options: ReadOptions): string[] {
  const { table, columns, hasLists, holds, vendor } = mapping;
  if (holds === 'clicks' || holds === 'searches') return [];
  const lacks = (role: 'query' | 'rank' | 'session'): boolean =>
    columns[role] < 0 && options.columns?.[role] === undefined;
  const isRows = !hasLists && holds === 'results';
  const hasOwnQueries = hasLists && (vendor || plainName(table.header[columns.document] ?? '').startsWith('querydoc'));
  const isRounded = (cell: unknown): boolean => /^\d[.,]\d+E\+\d+$/.test(cellText(cell));
  return [
    lacks('query') &&
      !hasOwnQueries &&
      !mapping.borrowsQueries &&
      `no column names the query, so ${isRows && columns.session >= 0 ? 'each session is a query of its own' : 'all share one query'}`,
    isRows && lacks('rank') && columns.row < 0 && 'no column names the rank, so the order of the rows gives it',
    isRows &&
      lacks('session') &&
      !(mapping.isJoined && columns.user >= 0 && columns.user !== columns.query) &&
      'no column names the session, so one ends where the ranks start over',
    lacks('session') &&
      columns.time < 0 &&
      hasRowPerClick(mapping) &&
      'no column names the search, so each row is one of its own, even if it only adds a click to the row before',
    new Sample(table.sample).filled(columns.document).some(isRounded) &&
      'a spreadsheet seems to have rounded long document ids, which merges documents',
  ].filter((doubt) => typeof doubt === 'string');
}
