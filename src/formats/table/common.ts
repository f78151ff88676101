import { cellText, checkedFlag, gradeOf, intentOf, isMissing, wholeNumberOf } from '../tables/cells.ts';
import type { LogFile, Reading } from '../reader.ts';
import { EMPTY_QUERY, type ImportReport } from '../../log/report.ts';
import { quoted } from '../../util/errors.ts';
import type { Columns } from '../mapping/guess.ts';
import type { Plan } from '../mapping/plan.ts';
import type { Row, Table } from '../tables/table.ts';

/** Reports how a file's table will be read, and returns it with the columns in use. */
export function beginTable(file: LogFile, reading: Reading): { table: Table; plan: Plan; wanted: number[] } {
  const { table, plan } = file as Required<LogFile>;
  const { report } = reading.builder;
  const { preview } = plan;
  if (!preview.safe && preview.file === file.source.name) {
    report.note('guesses about the columns, to be checked', 0, plan.doubts.join('; '), plan.doubts.length);
  }
  // The statements in sql/ write these columns, and there the count is no guess.
  const isReduced = ['query', 'documents', 'ranks', 'clicks', 'count'].every((name) => table.header.includes(name));
  if (plan.columns.count >= 0 && reading.options.columns?.count === undefined && !isReduced) {
    const advice = `${quoted(table.header[plan.columns.count])}; if it is something else, set the count column to none`;
    report.note('columns read as the number of equal sessions', 0, advice);
  }
  const others = preview.sheets?.filter((sheet) => sheet !== preview.sheet) ?? [];
  if (others.length && reading.options.sheet === undefined) {
    report.note('other sheets, left out', 0, others.join(', '), others.length);
  }
  reading.table ??= preview;
  return { table, plan, wanted: Object.values(plan.columns).filter((column) => column >= 0) };
}

export function queryOf(cell: unknown, report: ImportReport, line: number): string {
  const query = cellText(cell);
  if (!query) report.note(EMPTY_QUERY, line);
  return query;
}

/** A join with the clicks leaves the other results empty. */
export function clicksOf(cell: unknown, report: ImportReport, line: number): number {
  if (cell === '-1' || cell === -1 || cell === -1n) report.note('click cells of -1, read as no click', line);
  else if (isMissing(cell)) report.note('empty click cells, read as no click', line);
  else return checkedFlag(cell, 'click');
  return 0;
}

export function isVerticalCell(cell: unknown): boolean {
  return !isMissing(cell) && checkedFlag(cell, 'vertical flag') > 0;
}

/** NaN for none. */
export function gradeIn(cell: unknown, report: ImportReport, line: number): number {
  if (isMissing(cell)) return NaN;
  const grade = gradeOf(cell);
  if (grade >= 0) return grade;
  report.note('grades that are no number from 0 up, left out', line, cellText(cell).slice(0, 20));
  return NaN;
}

export function countIn(cells: Row, { count }: Columns): number {
  return count < 0 ? 1 : wholeNumberOf(cells[count], 'count');
}

export function intentIn(cells: Row, { intent }: Columns): number {
  return intent < 0 || isMissing(cells[intent]) ? 0 : intentOf(cells[intent]);
}

export const ZERO_COUNT = 'rows with a count of 0, left out';
