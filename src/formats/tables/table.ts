import { LIMITS } from '../../log/limits.ts';
import type { ImportReport } from '../../log/report.ts';
import { InputError } from '../../util/errors.ts';
import { formatCount } from '../../util/text.ts';
import { noteBadLine } from './bad-line.ts';
import { Column, columnOf, type ColumnData } from './column.ts';
import type { Threads } from './threads.ts';

export type Row = readonly unknown[];

export const SAMPLE_ROWS = 1000;

/** Some rows of a table, in the columns that were asked for. */
export interface Batch {
  /** Of each row. */
  lines: Int32Array;
  columns: ColumnData[];
  /** The share of the file that these rows are, if that is known. */
  share?: number;
}

/** Rows and columns, from whatever container. */
export interface Table {
  file: string;
  header: string[];
  hasHeader: boolean;
  /** The first rows below the header. */
  sample: Row[];
  about?: { delimiter?: string; sheet?: string; sheets?: string[] };
  /** For records that nest: the column with this path, which is added if the first records lack it. */
  columnAt?(path: string): number;
  /** What is left out or changed on the way goes into the report. */
  batches(wanted: number[], report: ImportReport, threads?: Threads): AsyncIterable<Batch>;
}

export function checkWidth(columns: number): void {
  if (columns > LIMITS.columns) {
    throw new InputError(`The table goes past the limit of ${formatCount(LIMITS.columns)} columns.`);
  }
}

/** A batch from rows that hold just the columns asked for. */
export function batchOf(rows: readonly Row[], lines: readonly number[], width: number): Batch {
  const columns = Array.from({ length: width }, (_, column) => columnOf(rows.map((row) => row[column])));
  return { lines: Int32Array.from(lines), columns };
}

/** Calls back with the `wanted` cells of each row, until it returns false. It may throw a BadLine. */
export async function forEachRow(
  table: Table,
  wanted: number[],
  report: ImportReport,
  onRow: (cells: Row, line: number) => boolean | void,
): Promise<void> {
  for await (const batch of table.batches(wanted, report)) {
    const columns = batch.columns.map((data) => new Column(data));
    for (let row = 0; row < batch.lines.length; row++) {
      try {
        const cells = columns.map((column) => column.cell(row));
        if (onRow(cells, batch.lines[row]) === false) return;
      } catch (error) {
        noteBadLine(report, error, batch.lines[row]);
      }
    }
  }
}
