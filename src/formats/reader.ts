import type { LogBuilder } from '../log/builder.ts';
import { ListTooLong } from '../log/limits.ts';
import { BAD_LINE } from '../log/report.ts';
import type { ActionCount, FormatId, ReadOptions, TablePreview } from './options.ts';
import type { JsonRecord } from './tables/records.ts';
import type { Source } from './bytes/source.ts';
import type { Plan } from './mapping/plan.ts';
import type { Table } from './tables/table.ts';

/** What the readers of one log share. */
export interface Reading {
  builder: LogBuilder;
  options: ReadOptions;
  table?: TablePreview;
  actions?: ActionCount[];
  /** The scopes (tables, applications) that were seen to number ranks from 0. */
  countsFromZero: Set<string>;
}

export interface LogFile {
  source: Source;
  /** Its first lines; none if it is not text. */
  lines: string[];
  /** Its first records, if it is JSON. */
  records: JsonRecord[];
  table?: Table;
  plan?: Plan;
}

export interface Reader {
  id: FormatId;
  /** Whether the top of a file is in this format. */
  detect(file: LogFile): boolean;
  /** Reads files that belong together: a session may begin in one and go on in the next. */
  read(files: EachFile, reading: Reading): Promise<void>;
}

/** Visits files in turn. The report and any error name the one being visited. */
export type EachFile = (visit: (file: LogFile) => Promise<void>) => Promise<void>;

/** Thrown for a line that cannot be read; it is counted, and reading goes on. No Error, as stacks are costly. */
export class BadLine {
  constructor(readonly reason: string) {}
}

export function skippingBadLines<T>(
  builder: LogBuilder,
  read: (record: T, line: number) => void,
): (record: T, line: number) => void {
  return (record, line) => {
    try {
      read(record, line);
    } catch (error) {
      if (error instanceof ListTooLong) error.message = `Line ${line}: ${error.message}`;
      if (!(error instanceof BadLine)) throw error;
      builder.discardSession();
      builder.report.note(BAD_LINE, line, error.reason);
    }
  };
}

export const WHAT_TO_LOG =
  'A click model needs the results that were shown and not clicked, too. ' +
  'Log every result of each search, with the query, its rank and whether it was clicked.';
