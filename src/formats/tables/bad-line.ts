import { ListTooLong } from '../../log/limits.ts';
import { BAD_LINE, type ImportReport } from '../../log/report.ts';

/** Thrown for a line that cannot be read; it is counted, and reading goes on. No Error, as stacks are costly. */
export class BadLine {
  constructor(readonly reason: string) {}
}

/** Counts a BadLine, and throws anything else again. */
export function noteBadLine(report: ImportReport, error: unknown, line: number): void {
  if (error instanceof ListTooLong) error.message = `Line ${line}: ${error.message}`;
  if (!(error instanceof BadLine)) throw error;
  report.note(BAD_LINE, line, error.reason);
}

/** `undo` takes back what a bad line had begun. */
export function skippingBadLines<T>(
  report: ImportReport,
  read: (record: T, line: number) => void,
  undo?: () => void,
): (record: T, line: number) => void {
  return (record, line) => {
    try {
      read(record, line);
    } catch (error) {
      noteBadLine(report, error, line);
      undo?.();
    }
  };
}
