import { DAY } from '../../../util/text.ts';
import { cellText, flagOf, isMissing } from '../../tables/cells.ts';
import { timeOf } from '../../tables/dates.ts';
import { listOf } from '../../tables/literals.ts';
import { BadLine } from '../../tables/bad-line.ts';
import type { Row } from '../../tables/table.ts';

/** The items of a cell; none if it is no list. */
export function itemsOf(cell: unknown): unknown[] {
  try {
    return listOf(cell);
  } catch (error) {
    if (error instanceof BadLine) return [];
    throw error;
  }
}

export function isListCell(cell: unknown): boolean {
  return Array.isArray(cell) || ArrayBuffer.isView(cell) || (typeof cell === 'string' && /^[[{].*[\]}]$/s.test(cell));
}

export function isFlags(cell: unknown): boolean {
  return itemsOf(cell).every((item) => flagOf(item) >= 0);
}

/** A date in either order, or a number that is large enough to be one. */
export function isDate(cell: unknown): boolean {
  return timeOf(cell) > 1000 * DAY || timeOf(cell, 'dmy') > 1000 * DAY;
}

export function keyOf(row: Row, columns: number[]): string {
  return columns.map((column) => cellText(row[column])).join('\0');
}

/** What the first rows say about a table's columns. A few bad rows change no answer. */
export class Sample {
  private readonly lengths: number[][] = [];

  constructor(readonly rows: readonly Row[]) {}

  filled(column: number): unknown[] {
    return this.rows.map((row) => row[column]).filter((cell) => !isMissing(cell));
  }

  /** Whether the column has values, and nearly all pass. */
  mostly(column: number, test: (cell: unknown) => boolean, share = 0.8): boolean {
    const cells = this.filled(column);
    return cells.length > 0 && cells.filter(test).length >= share * cells.length;
  }

  /** Whether two columns hold lists of the same length, row by row. */
  areParallel(a: number, b: number): boolean {
    return this.parallelShare(a, b) > 0.5;
  }

  parallelShare(a: number, b: number): number {
    const [first, second] = [a, b].map((at) => (this.lengths[at] ??= this.rows.map((row) => itemsOf(row[at]).length)));
    const equal = first.filter((length, row) => length > 0 && length === second[row]);
    return equal.filter((length) => length > 1).length > equal.length / 4
      ? equal.length / first.filter((length, row) => length || second[row]).length
      : 0;
  }

  isUnique(column: number): boolean {
    return this.rows.length > 2 && this.distinct(column) === this.rows.length;
  }

  /** How many combinations of values these columns have. */
  distinct(...columns: number[]): number {
    return new Set(this.rows.map((row) => keyOf(row, columns))).size;
  }

  /** Whether rows that agree in the `keys` columns agree in this one. */
  isConstant(column: number, keys: number[]): boolean {
    return this.distinct(...keys, column) <= 1.1 * this.distinct(...keys);
  }
}
