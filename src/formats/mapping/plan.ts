import { quoted } from '../../util/errors.ts';
import { cellText, numberOf } from '../tables/cells.ts';
import { MappingNeeded, ROLES, type ReadOptions, type TablePreview } from '../options.ts';
import { WHAT_TO_LOG } from '../reader.ts';
import { numericColumns } from './features.ts';
import { guessColumns, type Columns, type Guess } from './guess.ts';
import { plainName } from '../tables/names.ts';
import { Sample } from './sample.ts';
import type { Table } from '../tables/table.ts';

const PREVIEW_ROWS = 8;

/** How a table is to be read. */
export interface Plan extends Guess {
  preview: TablePreview;
}

/** Throws MappingNeeded if the table cannot be read as a log without the user's help. */
export function planTable(file: string, table: Table, options: ReadOptions): Plan {
  const { header } = table;
  const given: Partial<Columns> = {};
  const unknown: string[] = [];
  const indexOf = (name: string): number => {
    const column = findColumn(header, name);
    if (column < 0) unknown.push(name);
    return column;
  };
  for (const role of ROLES) {
    const name = options.columns?.[role];
    if (name !== undefined) given[role] = name === null ? -1 : indexOf(name);
  }
  const guess = guessColumns(table, given);
  const { columns, doubts } = guess;
  const hasLists = options.format === 'sessions' || (options.format !== 'results' && guess.hasLists);
  const sample = new Sample(table.sample);
  const lacks = (role: keyof Columns): boolean => columns[role] < 0 && !(role in given);

  if (lacks('query') && !(hasLists && plainName(header[columns.document] ?? '').startsWith('querydoc'))) {
    const outcome = !hasLists && columns.session >= 0 ? 'each session is a query of its own' : 'all share one query';
    doubts.push(`no column names the query, so ${outcome}`);
  }
  if (!hasLists && lacks('rank')) doubts.push('no column names the rank, so the order of the rows gives it');
  if (!hasLists && lacks('session')) doubts.push('no column names the session, so one ends where the ranks start over');
  if (sample.filled(columns.document).some((cell) => /^\d[.,]\d+E\+\d+$/.test(cellText(cell)))) {
    doubts.push('a spreadsheet seems to have rounded long document ids, which merges documents');
  }

  const page = header.findIndex((name) => /^(results?)?page(no|num|number|index)?$/.test(plainName(name)));
  const hasPages = page !== columns.document && new Set(sample.filled(page).map(numberOf)).size > 1;
  if (!hasLists && hasPages && columns.rank >= 0 && !('rank' in given) && !sample.isConstant(page, [columns.rank])) {
    doubts.push(`the ranks start over on each ${quoted(header[page])}, so each page is read as a search of its own`);
  }

  const numeric = hasLists ? [] : numericColumns(table, columns);
  const usual = numeric.filter(({ leftOut }) => !leftOut).map(({ name }) => name);
  const preview: TablePreview = {
    file,
    header,
    hasHeader: table.hasHeader,
    rows: table.sample.slice(0, PREVIEW_ROWS).map((row) => header.map((_, at) => cellText(row[at]).slice(0, 200))),
    columns: Object.fromEntries(ROLES.map((role) => [role, header[columns[role]] ?? null])),
    safe: !doubts.length,
    doubts: doubts.map((doubt) => `${doubt[0].toUpperCase()}${doubt.slice(1)}.`),
    numeric,
    features: options.features?.flatMap((name) => header[indexOf(name)] ?? []) ?? usual,
    ...table.about,
  };
  const refuse = (problem: string, advice: string): never => {
    const first = preview.rows[0] ?? [];
    const names = header.map((name, at) => (table.hasHeader ? quoted(name) : `${name} (${quoted(first[at] ?? '')})`));
    const listed = `${names.slice(0, 60).join(', ')}${names.length > 60 ? '...' : ''}`;
    const unsafe = { ...preview, safe: false, doubts: [problem] };
    throw new MappingNeeded(`${problem} ${advice} The columns are ${listed}.`, unsafe);
  };

  if (unknown.length) refuse(`There is no column ${quoted(unknown[0])}.`, 'Give its name or its number.');
  const missing = (['document', 'click'] as const).filter((role) => columns[role] < 0);
  if (missing.length) {
    const wanted = ROLES.slice(0, 5).filter((role) => columns[role] < 0 && !(hasLists && /session|rank/.test(role)));
    const flags = `Choose the columns (on the command line: ${wanted.map((role) => `--${role}-column`).join(', ')}).`;
    const isClicksOnly = table.hasHeader && columns.document >= 0;
    const problem = `No column was found for the ${missing.join(' or the ')}.`;
    refuse(isClicksOnly ? `${problem} A log of clicks alone cannot be fitted. ${WHAT_TO_LOG}` : problem, flags);
  }
  const used = ROLES.filter((role) => columns[role] >= 0 && role !== 'session');
  const twice = used.find((role, at) => used.findIndex((other) => columns[other] === columns[role]) < at);
  if (twice) refuse(`Column ${quoted(header[columns[twice]])} has two roles.`, `Choose another for the ${twice}.`);
  const totals = !hasLists && lacks('session') ? totalsColumn(table, columns) : -1;
  if (totals >= 0) {
    refuse(
      `The table seems to hold totals (${quoted(header[totals])}), which do not say what was shown together. ${WHAT_TO_LOG}`,
      'If its rows are results of single searches, choose the session column (--session-column).',
    );
  }
  return { columns, hasLists, doubts, preview };
}

/** The column that shows a table to hold totals by result, or -1. */
function totalsColumn({ header, sample }: Table, { query, rank, count }: Columns): number {
  const named = header.findIndex((name) =>
    /^(n|num|total)?(impressions?|views?|imps|ctr)(count)?$/.test(plainName(name)),
  );
  if (new Sample(sample).filled(named).some((cell) => ![0, 1].includes(numberOf(cell)))) return named;
  // A count of equal sessions stays the same down a list.
  const steps = sample
    .slice(1)
    .map((row, above) => [sample[above], row])
    .filter(([above, row]) => above[query] === row[query] && numberOf(above[rank]) < numberOf(row[rank]));
  return steps.filter(([above, row]) => above[count] !== row[count]).length > steps.length / 5 ? count : -1;
}

function findColumn(header: string[], name: string): number {
  const found = [
    header.indexOf(name),
    header.findIndex((other) => other.toLowerCase() === name.trim().toLowerCase()),
    /^\d+$/.test(name) && Number(name) <= header.length ? Number(name) - 1 : -1,
  ];
  return found.find((column) => column >= 0) ?? -1;
}
