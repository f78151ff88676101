import { gradeNamed } from '../../log/pair-grades.ts';
import { BAD_LINE, type ImportReport } from '../../log/report.ts';
import { counted } from '../../util/text.ts';
import type { ReadOptions } from '../options.ts';
import { cellText, numberOf } from './cells.ts';
import { isBracketed } from './lists.ts';
import { rolesNamedIn } from './names.ts';
import { headerOf, markedIn } from './reduced.ts';
import { checkWidth, type Row, type Table } from './table.ts';

const TITLE_ROWS = 30;

export function isBlank(cells: Row): boolean {
  const first = cells[0];
  // Most rows start with a letter or a digit.
  const code = typeof first === 'string' && first ? first.charCodeAt(0) : 0;
  return (code <= 32 || code > 127) && cells.every(isEmpty);
}

function isEmpty(cell: unknown): boolean {
  return typeof cell === 'string' ? !cell.trim() : cell === null || cell === undefined;
}

/** Without the empty cells at its end. */
function filledLength(cells: Row): number {
  return cells.findLastIndex((cell) => !isEmpty(cell)) + 1;
}

export function commonest(values: readonly number[]): { value: number; times: number } {
  const times = new Map<number, number>();
  for (const value of values) times.set(value, (times.get(value) ?? 0) + 1);
  const [[value, most] = [0, 0]] = [...times].sort((a, b) => b[1] - a[1] || b[0] - a[0]);
  return { value, times: most };
}

/** Where a table stands among rows that are not blank. Plain data. */
export interface GridLayout {
  width: number;
  /** As the header writes them; none without a header. */
  names?: string[];
  /** The rows of the title and the header. */
  above: number;
}

/** Finds the table in the first rows that are not blank, which may have a title above it. */
export function findGrid(
  head: Row[],
  options: ReadOptions,
): Pick<Table, 'header' | 'hasHeader' | 'sample'> & { grid: GridLayout } {
  const reduced = markedIn(head[0]?.at(-1));
  if (reduced && options.header !== true && headerOf(reduced).length === head[0].length) {
    const named = findGrid([headerOf(reduced), ...head], { header: true });
    return { ...named, grid: { ...named.grid, above: 0 } };
  }
  const usual = commonest(head.map(filledLength)).value;
  checkWidth(usual);
  const top = head.slice(0, TITLE_ROWS);
  const isWide = (cells: Row): boolean => cells.filter((cell) => !isEmpty(cell)).length > usual / 2;
  const scores = top.map((cells) => (isWide(cells) && isNames(cells) ? rolesNamedIn(cells.map(cellText)) : 0));
  const best = Math.max(0, ...scores);
  const firstWide = Math.max(0, top.findIndex(isWide));
  const first = best >= 2 && options.header !== false ? scores.indexOf(best) : firstWide;
  const hasHeader = options.header ?? (best >= 2 || isNames(head[first] ?? []));
  const body = head.slice(first + Number(hasHeader));
  const width = hasHeader ? Math.max(filledLength(head[first] ?? []), 1) : widthOf(body, usual);
  checkWidth(width);
  const names = Array.from({ length: width }, (_, column) => (hasHeader ? cellText(head[first]?.[column]).trim() : ''));
  const grid = { width, names: hasHeader ? names : undefined, above: first + Number(hasHeader) };
  const sample = body.filter((cells) => fits(cells, grid) && !isHeader(cells, grid)).map((cells) => cells.map(trimmed));
  return { header: distinct(names), hasHeader, sample, grid };
}

function fits(cells: Row, { width }: GridLayout): boolean {
  return cells.length === width || (cells.length > width && filledLength(cells) <= width);
}

function isHeader(cells: Row, { names }: GridLayout): boolean {
  if (!names) return false;
  for (let column = 0; column < names.length; column++) {
    const cell = cells[column];
    if (
      cell !== names[column] &&
      (cellText(cell).length <= names[column].length || cellText(cell).trim() !== names[column])
    )
      return false;
  }
  return true;
}

/** Tells the rows of data from the others, and reports those. */
export class GridRows {
  constructor(
    private readonly grid: GridLayout,
    private readonly report: ImportReport,
    public above = grid.above,
  ) {}

  isData(cells: Row, line: number): boolean {
    const { grid, report } = this;
    if (this.above) {
      if (--this.above || !grid.names) report.note('lines above the table, left out', line);
    } else if (!fits(cells, grid)) {
      report.note(BAD_LINE, line, `${counted(cells.length, 'column')} in place of ${grid.width}`);
    } else if (isHeader(cells, grid)) report.note('repeated headers, left out', line);
    else return true;
    return false;
  }
}

/** A last column that is mostly empty, such as a list of clicked documents, still counts. */
function widthOf(body: Row[], usual: number): number {
  const length = commonest(body.map((cells) => cells.length)).value;
  return Math.max(usual, ...body.filter((cells) => cells.length === length).map(filledLength));
}

export function trimmed(cell: unknown): unknown {
  return typeof cell === 'string' ? cell.trim() : cell;
}

function isNames(cells: Row): boolean {
  const isData = (text: string): boolean =>
    numberOf(text) < Infinity ||
    gradeNamed(text) >= 0 ||
    isBracketed(text) ||
    /^[\d\s,;|]+$|^(true|false)$/i.test(text);
  const texts = cells.map((cell) => cellText(cell).trim()).filter(Boolean);
  // pandas numbers feature columns that have no name.
  return !texts.some(isData) || rolesNamedIn(texts) >= 3;
}

function distinct(names: string[]): string[] {
  const seen = new Set<string>();
  return names.map((name, column) => {
    const unique = !name ? String(column + 1) : seen.has(name) ? `${name} (${column + 1})` : name;
    seen.add(name);
    return unique;
  });
}
