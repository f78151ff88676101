import { InputError } from '../../util/errors.ts';
import { firstLines } from '../bytes/text.ts';
import type { Unpacked } from '../bytes/unpack.ts';
import type { ReadOptions } from '../options.ts';
import { withCellRecords } from './cell-records.ts';
import { delimitedTable } from './delimited.ts';
import { jsonTable } from './nested.ts';
import { firstRecords, type JsonRecord, type TextFile } from './records.ts';
import type { Table } from './table.ts';

/** A file with nothing in it that could be data. In a folder or an archive, it is passed over. */
export class NoLog extends InputError {}
export class EmptyFile extends NoLog {}

/** A file with its top, which is enough to tell its format. It has no lines if it is not text. */
export interface Opened extends Unpacked, TextFile {
  /** Its first records, if it is JSON. */
  records: JsonRecord[];
}

export async function open(file: Unpacked): Promise<Opened> {
  if (file.kind !== 'text') return { ...file, lines: [], records: [] };
  const lines = await firstLines(file.source);
  const text = lines.join('').trim().slice(0, 10_000);
  if (!text && lines.length >= 1000) throw new NoLog('Its first 1,000 lines are empty.');
  if (!text) throw new EmptyFile('It is empty.');
  // Text may use a few control characters as separators, while binary data has them all.
  // eslint-disable-next-line no-control-regex
  const controls = text.replace(/[^\0\x02-\x08\x0e-\x19]/g, '');
  if (controls.length > text.length / 100 && (controls.includes('\0') || new Set(controls).size > 3)) {
    throw new NoLog('It is not text, Parquet or xlsx, so it is no click log.');
  }
  if (/^\s*<(!doctype|html|\?xml|svg)/i.test(text)) throw new NoLog('It is HTML or XML, and no click log.');
  return { ...file, lines, records: await firstRecords({ ...file, lines }) };
}

export async function tableOf(file: Opened, options: ReadOptions): Promise<Table> {
  return withCellRecords(await containerOf(file, options));
}

async function containerOf(file: Opened, options: ReadOptions): Promise<Table> {
  const { source, kind, lines, records } = file;
  if (kind === 'parquet') return (await import('./parquet.ts')).parquetTable(source);
  if (kind === 'xlsx') return (await import('./xlsx.ts')).xlsxTable(source, options);
  return records.length ? jsonTable(file, records) : delimitedTable(source, lines, options);
}
