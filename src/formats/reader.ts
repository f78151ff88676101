import type { LogBuilder } from '../log/builder.ts';
import { BAD_LINE } from '../log/report.ts';
import type { Source } from './source.ts';

export interface Reader {
  id: string;
  label: string;
  /** Whether the first lines of a file are in this format. */
  detect(lines: string[]): boolean;
  read(source: Source, builder: LogBuilder): Promise<void>;
}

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
      if (!(error instanceof BadLine)) throw error;
      builder.discardSession();
      builder.report.note(BAD_LINE, line, error.reason);
    }
  };
}
