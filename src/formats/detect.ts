import { InputError } from '../util/errors.ts';
import { clickmodels } from './fixed/clickmodels.ts';
import { labelColumns, type Labels } from './log/labels.ts';
import { metarank } from './metarank.ts';
import type { ReadOptions } from './options.ts';
import { pyClickModels } from './fixed/pyclickmodels.ts';
import type { LogFile, Reader } from './reader.ts';
import { firstRecords } from './tables/records.ts';
import { delimitedTable } from './tables/delimited.ts';
import { rolesNamedIn } from './tables/names.ts';
import { jsonTable } from './tables/nested.ts';
import { planTable } from './mapping/plan.ts';
import { resultRows } from './table/result-rows.ts';
import { sessionRows } from './table/session-rows.ts';
import type { Table } from './tables/table.ts';
import { firstLines } from './bytes/text.ts';
import { ubi } from './ubi.ts';
import type { Unpacked } from './bytes/unpack.ts';
import { yandexPersonalized, yandexRelevance } from './fixed/yandex.ts';

/** In the order in which they are tried. */
const READERS: Reader[] = [
  pyClickModels,
  metarank,
  ubi,
  clickmodels,
  yandexPersonalized,
  yandexRelevance,
  sessionRows,
  resultRows,
];

/** A file with nothing in it that could be a log or labels. Beside others in an archive, it is passed over. */
export class NoLog extends InputError {}
export class EmptyFile extends NoLog {}

export type Detected = { reader: Reader; file: LogFile } | { labels: Labels };

export interface Context {
  options: ReadOptions;
  /** 'labels' if the file must hold labels; 'either' if it came with a log. */
  expects: 'log' | 'either' | 'labels';
  /** The table before this one: a later part of a split file has no header of its own. */
  previous?: LogFile;
}

/** Tells a file's format from its content. */
export async function detect(unpacked: Unpacked, { options, expects, previous }: Context): Promise<Detected> {
  const { source, kind } = unpacked;
  const file: LogFile = { source, lines: [], records: [] };
  if (kind === 'text') {
    file.lines = await firstLines(source);
    const text = file.lines.join('').trim().slice(0, 10_000);
    if (!text && file.lines.length >= 1000) throw new NoLog('Its first 1,000 lines are empty.');
    if (!text) throw new EmptyFile('It is empty.');
    // eslint-disable-next-line no-control-regex
    if (text.replace(/[^\0\x02-\x08\x0e-\x19]/g, '').length > text.length / 100) {
      throw new NoLog('It is not text, Parquet or xlsx, so it is no click log.');
    }
    if (/^\s*<(!doctype|html|\?xml|svg)/i.test(text)) throw new NoLog(`It is HTML or XML, and no click log. ${KNOWN}`);
    file.records = await firstRecords(file);
  }
  const chosen = READERS.find(({ id }) => id === options.format);
  const isTable = chosen === sessionRows || chosen === resultRows;
  const isMapped = Object.keys(options.columns ?? {}).length > 0;
  const own = kind === 'text' && expects !== 'labels' && !isTable && (chosen ?? READERS.find((r) => r.detect(file)));
  if (own && (!chosen || expects === 'log' || own.detect(file))) return { reader: own, file };

  if (expects !== 'log' || !isMapped) {
    const table = await tableOf(unpacked, file, {}).catch(() => undefined);
    const continues = !table?.hasHeader && table?.header.length === previous?.table?.header.length;
    const columns =
      table &&
      !(continues && expects !== 'labels') &&
      labelColumns(table, expects === 'labels' || (expects === 'either' && !table.hasHeader && !isMapped));
    if (columns) return { labels: { file: source.name, table, columns } };
    if (expects === 'labels')
      throw new InputError('It is neither TREC qrels nor a table of query, document and grade.');
    if (options.delimiter === undefined && options.header === undefined && !options.sheet) file.table = table;
  }
  if (own) return { reader: own, file };

  const table = (file.table ??= await tableOf(unpacked, file, options));
  if (table.header.length < 2 || (!table.sample.length && !table.hasHeader) || isProse(file, table)) {
    throw new NoLog(`It is no click log in a known format. ${KNOWN}`);
  }
  if (!table.sample.length && file.lines.filter((line) => line.trim()).length < 2)
    throw new EmptyFile('It has no rows.');
  const before = previous?.table?.header ?? [];
  if (!table.hasHeader && table.header.length === before.length) table.header = before;
  const isSame = table.header.length === before.length && table.header.every((name, at) => name === before[at]);
  file.plan = isSame ? previous!.plan : planTable(source.name, table, options);
  return { reader: file.plan!.hasLists ? sessionRows : resultRows, file };
}

const KNOWN =
  'Click Lab reads clickmodels TSV, Yandex logs, tables with a row per result or per session, ' +
  'and JSON from OpenSearch UBI, Metarank or pyClickModels.';

async function tableOf({ source, kind }: Unpacked, file: LogFile, options: ReadOptions): Promise<Table> {
  if (kind === 'parquet') return (await import('./tables/parquet.ts')).parquetTable(source);
  if (kind === 'xlsx') return (await import('./tables/xlsx.ts')).xlsxTable(source, options);
  return file.records.length ? jsonTable(file) : delimitedTable(source, file.lines, options);
}

/** Sentences fall into cells too, but into no even number of them, and none is a number. */
function isProse({ lines, records }: LogFile, { sample, header }: Table): boolean {
  if (records.length || !lines.length || rolesNamedIn(header) >= 2) return false;
  const filled = lines.filter((line) => line.trim()).length;
  return (
    sample.length < filled / 3 || !sample.some((row) => row.some((cell) => /\d|true|false|yes|no$/i.test(String(cell))))
  );
}
