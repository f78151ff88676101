import { LIMITS } from '../../log/limits.ts';
import { REPEATED_CLICK, type ImportReport } from '../../log/report.ts';
import type { Mapping } from '../mapping/mapping.ts';
import { meetsRule, type OutcomeRule } from '../mapping/outcome.ts';
import { parameterIn, type Place } from '../mapping/vendors.ts';
import { ROLES, type Role } from '../options.ts';
import { cellText, checkedFlag, flagOf, gradeOf, isMissing, NOT_SET, numberOf } from '../tables/cells.ts';
import { Column, columnOf } from '../tables/column.ts';
import { fromSerialDate } from '../tables/dates.ts';
import type { Batch } from '../tables/table.ts';
import type { Events } from './events.ts';

/** A batch of rows by the roles of their columns. */
export interface Cells extends Partial<Record<Role, Column>> {
  lines: Int32Array;
  /** The columns that tell the outcome of a click. */
  outcomes: Column[];
  /** By its place in the table. */
  at(column: number): Column | undefined;
}

export function wantedColumns(mapping: Mapping, more: number[]): number[] {
  const { columns, places, kept, outcomes = [], clock = -1, sequence = -1, searchLists } = mapping;
  const placed = Object.values(places).flatMap((all) => all.flatMap(({ column, when }) => [column, when?.[0] ?? -1]));
  return [
    ...new Set([
      ...Object.values(columns),
      ...placed,
      ...kept,
      ...outcomes,
      clock,
      sequence,
      searchLists?.column ?? -1,
      ...more,
    ]),
  ].filter((column) => column >= 0);
}

export function cellsOf(mapping: Mapping, wanted: number[], batch: Batch): Cells {
  const { columns, places, clock, hasSerialDates, outcomes = [] } = mapping;
  const all = batch.columns.map((data) => new Column(data));
  const at = (column: number): Column => all[wanted.indexOf(column)];
  const cells: Cells = { lines: batch.lines, at, outcomes: outcomes.map(at) };
  for (const role of ROLES) {
    const own = places[role] ?? [];
    const isPlain = !own.length || (own.length === 1 && !own[0].when && !own[0].parameters);
    cells[role] = isPlain ? cells.at(columns[role]) : firstFilled(own, cells);
  }
  const { time, lines } = cells;
  const timed = (read: (row: number) => unknown): Column =>
    new Column(columnOf(Array.from(lines, (_, row) => read(row))));
  if (hasSerialDates)
    cells.time = timed((row) => (isMissing(time!.cell(row)) ? null : fromSerialDate(time!.cell(row))));
  if (clock !== undefined) {
    cells.time = timed((row) =>
      `${cellText(time!.cell(row)).replace(/T00:00.*/, '')} ${cellText(cells.at(clock)!.cell(row))}`.trim(),
    );
  }
  return cells;
}

export function hasOutcome({ outcomes }: Cells, row: number, rule?: OutcomeRule): boolean {
  return outcomes.some((column) => meetsRule(column.cell(row), rule!));
}

export function isUnset(cell: unknown): boolean {
  return Array.isArray(cell)
    ? cell.every(isUnset)
    : cell === '' || cell === null || cell === undefined || cell === NOT_SET;
}

function firstFilled(places: Place<number>[], { lines, at }: Cells): Column {
  const values: unknown[] = new Array(lines.length).fill(undefined);
  for (const { column, when, parameters } of places) {
    const [source, condition] = [at(column)!, when && at(when[0])];
    for (let row = 0; row < lines.length; row++) {
      const known = values[row];
      if (known !== undefined && !(Array.isArray(known) && known.some(isUnset))) continue;
      const cell = parameters ? parameterIn(cellText(source.cell(row)), parameters) : source.cell(row);
      if (isUnset(cell)) continue;
      if (when && cellText(condition!.cell(row)).trim().toLowerCase() !== when[1].toLowerCase()) continue;
      // The items of a list may each have their value in another place.
      const isOfItems = Array.isArray(known) && Array.isArray(cell) && known.length === cell.length;
      values[row] = isOfItems ? known.map((item, k) => (isUnset(item) ? (cell[k] ?? item) : item)) : (known ?? cell);
    }
  }
  return new Column(columnOf(values));
}

export const ZERO_COUNT = 'rows with a count of 0, left out';
export const NEGATIVE_GRADE = 'negative grades, read as 0';
const [EMPTY, MINUS_ONE] = [-2, -1];

/** The number of clicks, or a negative number for a cell that only implies none. */
export function clicksIn(cell: unknown): number {
  if (cell === '-1' || cell === -1 || cell === -1n) return MINUS_ONE;
  return isMissing(cell) ? EMPTY : checkedFlag(cell, 'click');
}

/** Whether a value from `clicksIn` is a click. Reports what is odd about it. */
export function isClick(clicks: number, events: Events, report: ImportReport, line: number): boolean {
  if (!clicks) return false;
  if (clicks < 0) {
    report.note(clicks === EMPTY ? 'empty click cells, read as no click' : 'click cells of -1, read as no click', line);
    return false;
  }
  events.clickCells.clicked++;
  if (clicks > 1) {
    events.clickCells.several++;
    report.note(REPEATED_CLICK, line, undefined, clicks - 1);
  }
  return true;
}

export function isVerticalCell(cell: unknown): boolean {
  return !isMissing(cell) && checkedFlag(cell, 'vertical flag') > 0;
}

/** An ad may be marked by a flag, or by anything else that is filled in, such as its campaign or its kind. */
export function isSponsoredCell(cell: unknown): boolean {
  return !isMissing(cell) && flagOf(cell) !== 0 && !/^(organic|natural|regular)$/i.test(cellText(cell));
}

/** -1 for none, as where a search took no part in the swaps. */
export function originalRankIn(cell: unknown): number {
  const rank = numberOf(cell);
  return Number.isInteger(rank) && rank >= 0 && rank <= LIMITS.resultsPerList ? rank : -1;
}

/** NaN for none. */
export function gradeIn(cell: unknown, report: ImportReport, line: number): number {
  if (isMissing(cell)) return NaN;
  const grade = gradeOf(cell);
  if (grade < 0) report.note(NEGATIVE_GRADE, line);
  else if (Number.isNaN(grade)) report.note('grades that are no number, left out', line, cellText(cell).slice(0, 20));
  return Math.max(grade, 0);
}
