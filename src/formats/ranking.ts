import { foldedQuery } from '../log/folding.ts';
import { BAD_LINE, describeOddity, ImportReport, type Oddity } from '../log/report.ts';
import { hashOfText } from '../log/texts.ts';
import { InputError, quoted } from '../util/errors.ts';
import { sum } from '../util/math.ts';
import { listed } from '../util/text.ts';
import type { Source } from './bytes/source.ts';
import { forEachLine } from './bytes/text.ts';
import { chosenOrder, rankingColumns, type RankingColumns } from './mapping/ranking.ts';
import { openAll } from './open-all.ts';
import { about } from './reading.ts';
import { BadLine, skippingBadLines } from './tables/bad-line.ts';
import { cellText, idOf, numberOf, withoutPointZero } from './tables/cells.ts';
import { listOf } from './tables/lists.ts';
import { tableOf, type Opened } from './tables/open.ts';
import { forEachRow, type Table } from './tables/table.ts';

/** A ranking to be tested: each query's documents, from the top down. */
export interface Ranking {
  lists: Map<string, string[]>;
  /** If it names searches: by `searchKey`, the documents with keys, of which the lowest comes first. */
  bySearch?: Map<string, Map<string, number>>;
  /** Why `lists` cannot serve in place of those. */
  whyNotByQuery?: string;
  oddities: Oddity[];
  /** Whether its scores are the ratings of a judgment list. */
  isJudgments: boolean;
}

/** For the hash of a search's id, and its query or else none. A visit's id may stand for several searches. */
export function searchKey(id: number, query: string): string {
  return `${id} ${query && foldedQuery(query)}`;
}

/** `query Q0 document rank score name`. Queries and documents may hold spaces. */
const RUN_LINE = /^\s*(\S.{0,2000}?)\s+Q0\s+(\S.{0,2000}?)\s+(\d+)\s+([-+.\de]+)(\s+\S+)?\s*$/i;
const PLAIN_RUN_LINE = /^\s*(\S+)\s+0\s+(\S+)\s+(\d+)\s+([-+.\de]+)\s+\S+\s*$/i;
const TOPIC_LINE = /^\s*"?([^\s,;"]+)"?[\t ,;]+(.*\S)/;
/** More than this share of repeated documents means that a query has several lists. */
const MOST_REPEATED = 0.1;

const runLine = (line: string): RegExpExecArray | null => RUN_LINE.exec(line) ?? PLAIN_RUN_LINE.exec(line);

function mostly({ lines }: Opened, test: (line: string) => unknown): boolean {
  const filled = lines.filter((line) => line.trim());
  return filled.filter(test).length > filled.length / 2;
}

/** Whether a file is surely a ranking, or `maybe` one, as a table of scores is: those may be labels too. Or it could be a run's topics. */
export async function looksLikeRanking(source: Source): Promise<'surely' | 'maybe' | 'topics' | 'no'> {
  try {
    const [file] = await openAll([source], new ImportReport());
    if (mostly(file, runLine)) return 'surely';
    const table = await tableOf(file, {});
    const columns = rankingColumns(table);
    const hasTopics = table.header.length <= 2 || mostly(file, (line) => /^\w+( [^\t,;]+)$/.test(line));
    if (!columns) return hasTopics ? 'topics' : 'no';
    // Searches with ranks and no query are more often a table of impressions.
    if (columns.query === undefined && columns.orders[0]?.kind !== 'score') return 'no';
    return columns.isLog ? 'no' : columns.orders[0]?.kind === 'rank' && columns.isBare ? 'surely' : 'maybe';
  } catch (error) {
    if (error instanceof InputError) return 'no';
    throw error;
  }
}

const REPEATED = 'documents that a query ranks twice, taken at their best place';

/** Collects documents with keys, of which the lowest comes first. */
class Lists {
  readonly keys = new Map<string, Map<string, number>>();

  constructor(readonly report: ImportReport) {}

  get size(): number {
    return sum(Array.from(this.keys.values(), ({ size }) => size));
  }

  add(query: string, document: string, key: number, line: number): void {
    if (!this.keys.has(query)) this.keys.set(query, new Map());
    const own = this.keys.get(query)!;
    if (own.has(document)) this.report.note(REPEATED, line);
    own.set(document, Math.min(key, own.get(document) ?? Infinity));
  }

  finish(nameOf: (query: string) => string): Ranking['lists'] {
    const lists = new Map<string, string[]>();
    let ties = 0;
    for (const [query, keys] of this.keys) {
      ties += keys.size - new Set(keys.values()).size;
      lists.set(
        nameOf(query),
        [...keys.keys()].sort((a, b) => keys.get(a)! - keys.get(b)!),
      );
    }
    if (ties) this.report.note('documents that tie with another, left in the order of the file', 0, undefined, ties);
    return lists;
  }

  /** The line at which a second list for one query begins, if there are such. */
  get secondList(): number | undefined {
    const repeated = this.report.find(REPEATED);
    return repeated && repeated.count > Math.max(1, MOST_REPEATED * this.size) ? repeated.examples[0].line : undefined;
  }
}

function checkedNumber(cell: unknown, what: string): number {
  const number = numberOf(cell);
  if (Number.isFinite(number)) return number;
  throw new BadLine(`the ${what} ${quoted(cellText(cell))} is no number`);
}

/** As trec_eval does, by the score. The rank only breaks its ties. */
async function readRun({ source }: Opened, lists: Lists): Promise<void> {
  const rows: { query: string; document: string; rank: number; score: number; line: number }[] = [];
  const read = skippingBadLines(lists.report, (text: string, line) => {
    const [, query, document, rank, score] = runLine(text) ?? [];
    if (!query) throw new BadLine('it does not read "query Q0 document rank score name"');
    rows.push({ query, document, rank: Number(rank), score: checkedNumber(score, 'score'), line });
  });
  await forEachLine(source, (text, line) => text.trim() && read(text, line));
  const against = rows.filter(({ query, rank, score }, at) => {
    const before = rows[at - 1];
    return query === before?.query && (rank - before.rank) * (score - before.score) > 0;
  });
  if (against.length > rows.length / 2)
    throw new InputError(
      'Its scores rise with its ranks, as distances do, so its top is in doubt. In a run, higher scores come first.',
    );
  if (against.length)
    lists.report.note(
      'lines whose rank contradicts their score, which counts',
      against[0].line,
      undefined,
      against.length,
    );
  rows.sort((a, b) => b.score - a.score || a.rank - b.rank);
  rows.forEach(({ query, document, line }, place) => lists.add(query, document, place, line));
}

async function readTable(table: Table, columns: RankingColumns, lists: Lists, ofSearches: Lists): Promise<void> {
  const order = chosenOrder(table, columns);
  if (!order && !columns.hasLists) lists.report.note('tables with neither ranks nor scores, read from the top down', 0);
  if (order && (!table.hasHeader || columns.orders.length > 1))
    lists.report.note('columns taken as the order', 0, `${quoted(table.header[order.column])}, as a ${order.kind}`);
  let place = 0;
  const wanted = [columns.query, columns.document, order?.column, columns.search].filter((at) => at !== undefined);
  await forEachRow(table, wanted, lists.report, (cells, line) => {
    const cellAt = (column?: number): unknown => cells[wanted.indexOf(column!)];
    const given = order && (order.kind === 'score' ? -1 : 1) * checkedNumber(cellAt(order.column), order.kind);
    const [query, search] = [cellText(cellAt(columns.query)), withoutPointZero(cellText(cellAt(columns.search)))];
    for (const item of columns.hasLists
      ? listOf(cellAt(columns.document), columns.separator)
      : [cellAt(columns.document)]) {
      const [document, key] = [idOf(item, 'document'), given ?? place++];
      if (columns.query !== undefined) lists.add(query, document, key, line);
      if (search) ofSearches.add(searchKey(hashOfText(search), query), document, key, line);
    }
  });
}

function readTopics({ source }: Opened, into: Map<string, string>): Promise<void> {
  return forEachLine(source, (line) => {
    const [, id, text] = TOPIC_LINE.exec(line) ?? [];
    const isCsvQuoted = id && !line.includes('\t') && /^".*"$/.test(text);
    if (id) into.set(id, isCsvQuoted ? text.slice(1, -1).replaceAll('""', '"') : text);
  });
}

/** Reads tables or TREC runs. Any other file beside a run holds its topics: a query's id and its text on each line. */
export async function readRanking(sources: Source[], encoding?: string): Promise<Ranking> {
  const report = new ImportReport();
  const [lists, ofSearches] = [new Lists(report), new Lists(new ImportReport())];
  const topics = new Map<string, string>();
  const files = await openAll(sources, report, encoding);
  const runs = files.filter((file) => mostly(file, runLine));
  let isJudgments = false;
  for (const file of files) {
    await about(file.source.name, report, async () => {
      if (runs.length) return runs.includes(file) ? readRun(file, lists) : readTopics(file, topics);
      const table = await tableOf(file, {});
      const columns = rankingColumns(table);
      if (columns?.isLog) throw new InputError('It is a click log, and no ranking.');
      isJudgments ||= Boolean(columns?.isJudgments);
      if (columns) return readTable(table, columns, lists, ofSearches);
      throw new InputError(
        'It is no ranking. Give a TREC run, or a table with columns named query, document, and rank or score.' +
          (table.hasHeader ? ` Its columns are ${listed(table.header.map(quoted))}.` : ''),
      );
    });
  }
  report.file = '';
  const found = lists.finish((query) => topics.get(query) ?? query);
  const bad = report.find(BAD_LINE);
  // An id for each row names no search.
  const bySearch = ofSearches.size > ofSearches.keys.size && !ofSearches.secondList ? ofSearches.keys : undefined;
  if (!found.size && !bySearch)
    throw new InputError(`The ranking holds no document.${bad ? ` ${describeOddity(bad)}.` : ''}`);
  if (found.size && !lists.secondList) return { lists: found, bySearch, oddities: report.oddities, isJudgments };
  if (!bySearch) {
    throw new InputError(
      `The ranking has several lists for one query, as for regions, runs or sessions (line ${lists.secondList} repeats a document). Test one list per query at a time, or name each list’s search in a column search_id.`,
    );
  }
  const whyNotByQuery =
    'The ranking has a list for each search, but the log lacks most of its search ids or their documents. Read the log with the same ids (--session-column), or give one list per query.';
  return { lists: found, bySearch, whyNotByQuery, oddities: bad ? [bad] : [], isJudgments };
}
