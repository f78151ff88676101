import { DAY } from '../../../util/text.ts';
import { cellText, isMissing } from '../../tables/cells.ts';
import { timeOf } from '../../tables/dates.ts';
import { listOf, separatorOf } from '../../tables/lists.ts';
import { BadLine } from '../../tables/bad-line.ts';
import { SAMPLE_ROWS, type Row } from '../../tables/table.ts';

/** The items of a cell; none if it is no list. */
export function itemsOf(cell: unknown, separator?: string): unknown[] {
  try {
    return listOf(cell, separator);
  } catch (error) {
    if (error instanceof BadLine) return [];
    throw error;
  }
}

export function isListCell(cell: unknown): boolean {
  return Array.isArray(cell) || ArrayBuffer.isView(cell) || (typeof cell === 'string' && /^[[{].*[\]}]$/s.test(cell));
}

/** A date in either order, or a number that is large enough to be one. */
export function isDate(cell: unknown): boolean {
  return timeOf(cell) > 1000 * DAY || timeOf(cell, 'dmy') > 1000 * DAY;
}

/** From 2000 to 2100, which few numbers are by chance. */
export function isRecentDate(cell: unknown): boolean {
  const time = timeOf(cell) || timeOf(cell, 'dmy');
  return time > Date.UTC(2000, 0) && time < Date.UTC(2100, 0);
}

export function isWrittenDate(cell: unknown): boolean {
  return cell instanceof Date || (typeof cell === 'string' && /\d[-/:. ]\w+[-/:. ]\d/.test(cell) && isDate(cell));
}

/** Whether at least this share passes. It stops at the failure that settles it. */
export function most<T>(cells: readonly T[], test: (cell: T) => boolean, share = 0.8): boolean {
  let passing = cells.length;
  return cells.every((cell) => test(cell) || --passing >= share * cells.length);
}

/** Gives a function that does the work for each key once. */
export function memo(): <T>(key: unknown[], work: () => T) => T {
  const known = new Map<string, unknown>();
  return <T>(key: unknown[], work: () => T): T => {
    const text = key.join();
    if (!known.has(text)) known.set(text, work());
    return known.get(text) as T;
  };
}

export function keyOf(row: Row, columns: number[]): string {
  return columns.map((column) => cellText(row[column])).join('\0');
}

/** What the first rows say about a table's columns. A few bad rows change no answer. */
export class Sample {
  readonly once = memo();

  constructor(readonly rows: readonly Row[]) {}

  /** Whether the table may go on. A header or bad lines take some of the rows that were read. */
  get isCut(): boolean {
    return this.rows.length > 0.9 * SAMPLE_ROWS;
  }

  filled(column: number): unknown[] {
    return this.once(['filled', column], () => this.rows.map((row) => row[column]).filter((cell) => !isMissing(cell)));
  }

  separator(column: number): string | undefined {
    return this.once(['separator', column], () => separatorOf(this.filled(column)));
  }

  /** Of each row's list. */
  items(column: number): unknown[][] {
    return this.once(['items', column], () => this.rows.map((row) => itemsOf(row[column], this.separator(column))));
  }

  /** Whether the column has values, and nearly all pass. */
  mostly(column: number, test: (cell: unknown) => boolean, share = 0.8): boolean {
    const cells = this.filled(column);
    return cells.length > 0 && most(cells, test, share);
  }

  /** Whether two columns hold lists of the same length, row by row. */
  areParallel(a: number, b: number): boolean {
    const [first, second] = [a, b].map((at) => this.items(at).map(({ length }) => length));
    const equal = first.filter((length, row) => length > 0 && length === second[row]);
    const filled = first.filter((length, row) => length || second[row]);
    return equal.filter((length) => length > 1).length > equal.length / 4 && equal.length > filled.length / 2;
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
