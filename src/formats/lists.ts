import { LogBuilder } from '../log/builder.ts';
import type { ClickLog } from '../log/click-log.ts';
import { LIMITS } from '../log/limits.ts';
import { BAD_LINE, describeOddity, type ImportReport } from '../log/report.ts';
import { TOP_GRADE } from '../models/tables.ts';
import { InputError, quoted } from '../util/errors.ts';
import { counted, formatCount, listed } from '../util/text.ts';
import type { Source } from './bytes/source.ts';
import { listColumns, type ListColumns, type ListRole } from './mapping/lists.ts';
import { openAll } from './open-all.ts';
import type { ReadOptions } from './options.ts';
import { about } from './reading.ts';
import { BadLine } from './tables/bad-line.ts';
import { cellText, chanceOf, checkedFlag, gradeOf, idOf, rankOf, regionName, wholeNumberOf } from './tables/cells.ts';
import { tableOf } from './tables/open.ts';
import { forEachRow, type Table } from './tables/table.ts';

/** Result lists to simulate on. */
export interface GivenLists {
  /** A row for each list, without clicks. */
  log: ClickLog;
  /** By pair, where the table has such a column. */
  attraction?: Float64Array;
  satisfaction?: Float64Array;
  /** Whether the table says how often each list is shown. */
  hasCounts: boolean;
  warnings: string[];
}

const OF_PAIRS = ['grade', 'attraction', 'satisfaction'] as const;
const OF_LISTS = ['count', 'intent'] as const;

const NUMBERS = {
  rank: rankOf,
  grade: checkedGrade,
  attraction: chanceOf,
  satisfaction: chanceOf,
  count: wholeNumberOf,
  intent: chanceOf,
  vertical: checkedFlag,
} satisfies Partial<Record<ListRole, (cell: unknown, what: string) => number>>;

type Numbers = Partial<Record<keyof typeof NUMBERS, number>>;
type Result = Numbers & { document: string; line: number };

interface List {
  query: string;
  region: string;
  results: Map<string, Result>;
  /** The line of each rank that is taken. */
  ranks: Map<number, number>;
}

function checkedGrade(cell: unknown): number {
  const grade = gradeOf(cell);
  if (grade >= 0 && grade <= TOP_GRADE) return grade;
  throw new BadLine(`the grade ${quoted(cellText(cell))} is no number from 0 to ${TOP_GRADE}`);
}

const SEVERAL = 'If a query has several lists, tell them apart in a column named list';

/** Gathers rows into lists, and refuses those that contradict an earlier one. */
class Lists {
  readonly all = new Map<string, List>();
  private readonly pairs = new Map<string, Result>();

  add(query: string, region: string, name: string, result: Result): void {
    const { document, rank, line } = result;
    const [key, pair] = [name, document].map((own) => JSON.stringify([query, region, own]));
    const list: List = this.all.get(key) ?? { query, region, results: new Map(), ranks: new Map() };
    const twin = list.results.get(document);
    if (twin) throw new BadLine(`${quoted(document)} is in this list already, on line ${twin.line}. ${SEVERAL}`);
    if (list.ranks.has(rank!))
      throw new BadLine(`the position ${rank} of this list is taken by line ${list.ranks.get(rank!)}. ${SEVERAL}`);
    if (list.results.size === LIMITS.resultsPerList)
      throw new BadLine(`its list goes past the limit of ${formatCount(LIMITS.resultsPerList)} results`);
    checkSame(result, this.pairs.get(pair), OF_PAIRS, 'query and document');
    checkSame(result, list.results.values().next().value, OF_LISTS, 'list');
    if (!this.pairs.has(pair)) this.pairs.set(pair, result);
    if (rank !== undefined) list.ranks.set(rank, line);
    list.results.set(document, result);
    this.all.set(key, list);
  }
}

function checkSame(own: Result, earlier: Result | undefined, roles: readonly (keyof Numbers)[], of: string): void {
  const role = earlier && roles.find((role) => own[role] !== earlier[role]);
  if (role)
    throw new BadLine(`the ${role} is ${own[role]}, but line ${earlier.line} has ${earlier[role]} for the same ${of}`);
}

async function readRows(table: Table, columns: ListColumns, lists: Lists, report: ImportReport): Promise<void> {
  const roles = Object.keys(columns) as ListRole[];
  const numbers = roles.filter((role): role is keyof Numbers => role in NUMBERS);
  await forEachRow(table, Object.values(columns), report, (cells, line) => {
    const cell = (role: ListRole): unknown => cells[roles.indexOf(role)];
    const result: Result = { document: idOf(cell('document'), 'document'), line };
    for (const role of numbers) result[role] = NUMBERS[role](cell(role), role);
    if (result.count === 0) throw new BadLine('the count is 0. Leave out a list that is never shown');
    const name = 'session' in columns ? idOf(cell('session'), 'list') : '';
    lists.add(idOf(cell('query'), 'query'), regionName(cell('region')), name, result);
  });
  // A list with a line left out would be another list, so one bad line stops all.
  const bad = report.find(BAD_LINE);
  if (!bad) return;
  const [{ line, detail }] = bad.examples;
  const more = bad.count > 1 ? ` In all, ${counted(bad.count, 'line')} cannot be used.` : '';
  throw new InputError(`Line ${line}: ${detail}.${more}`);
}

function remarksOn({ header, hasHeader }: Table, columns: ListColumns): string[] {
  const unused = header.filter(
    (name, at) => hasHeader && name !== String(at + 1) && !Object.values(columns).includes(at),
  );
  return [
    !hasHeader && 'The table has no header, and was read as query, document and grade.',
    !('rank' in columns) && 'There is no column of positions, so each list is in the order of the file.',
    unused.length > 0 && `Columns that play no part: ${listed(unused.map(quoted))}.`,
  ].filter((remark) => typeof remark === 'string');
}

/** Reads tables with a row for each result: query, document, and optionally its position, grade and parameters. */
export async function readLists(sources: Source[], options: ReadOptions = {}): Promise<GivenLists> {
  const builder = new LogBuilder();
  const lists = new Lists();
  const { report } = builder;
  const remarks = new Set<string>();
  let roles: string | undefined;
  for (const file of await openAll(sources, report, options.encoding)) {
    await about(file.source.name || 'The lists', report, async () => {
      const table = await tableOf(file, options);
      const columns = listColumns(table, options);
      const own = Object.keys(columns).sort().join(', ');
      if (own !== (roles ??= own)) throw new InputError(`It gives ${own}, but the file before it gives ${roles}.`);
      await readRows(table, columns, lists, report);
      for (const remark of remarksOn(table, columns)) remarks.add(remark);
    });
  }
  if (!lists.all.size) throw new InputError('The table of lists has no rows.');

  const results = addLists(builder, [...lists.all.values()]);
  const log = builder.finish();
  const byPair = (role: 'attraction' | 'satisfaction'): Float64Array | undefined => {
    if (results[0][role] === undefined) return undefined;
    const values = new Float64Array(log.vocabulary.pairs);
    results.forEach((result, i) => (values[log.pair[i]] = result[role]!));
    return values;
  };
  const grades = log.vocabulary.pairGrade;
  if (grades?.every((grade) => grade <= 1) && !grades.every(Number.isInteger) && results[0].attraction === undefined)
    remarks.add('The grades are fractions up to 1. If they are chances of a click, name their column attraction.');
  return {
    log,
    attraction: byPair('attraction'),
    satisfaction: byPair('satisfaction'),
    hasCounts: results[0].count !== undefined,
    warnings: [...remarks, ...report.oddities.map(describeOddity)],
  };
}

/** Returns the results in the order of the log. Positions count from 1, unless some list has a 0. */
function addLists(builder: LogBuilder, lists: List[]): Result[] {
  const first = lists.some(({ ranks }) => ranks.has(0)) ? 0 : 1;
  return lists.flatMap(({ query, region, results, ranks }) => {
    const shown = [...results.values()].sort((a, b) => (a.rank ?? 0) - (b.rank ?? 0));
    const [{ count, intent, line }] = shown;
    builder.add({
      ...{ query, region, count, intent, line, clicks: [] },
      documents: shown.map(({ document }) => document),
      ranks: ranks.size ? shown.map(({ rank }) => rank! - first) : undefined,
      vertical: shown.map(({ vertical }) => Boolean(vertical)),
      grades: shown.map(({ grade }) => grade ?? NaN),
    });
    return shown;
  });
}
