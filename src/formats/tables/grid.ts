import { gradeNamed } from '../../log/pair-grades.ts';
import { TRIMMED } from '../../log/report.ts';
import { counted } from '../../util/text.ts';
import { cellText, numberOf } from './cells.ts';
import { isBracketed } from './literals.ts';
import type { ReadOptions } from '../options.ts';
import { BadLine, skippingBadLines } from '../reader.ts';
import { rolesNamedIn } from './names.ts';
import { checkWidth, type OnRow, type Row, type Table } from './table.ts';

const TITLE_ROWS = 30;

export function isBlank(cells: Row): boolean {
  return cells.every(isEmpty);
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

/** Finds the table in cells that may have a title above them. `head` and `scan` give the rows that are not blank. */
export function gridTable(head: Row[], scan: (onRow: OnRow) => Promise<void>, options: ReadOptions): Table {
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
  const isHeader = (cells: Row): boolean =>
    hasHeader && names.every((name, column) => cells[column] === name || cellText(cells[column]).trim() === name);
  const fits = (cells: Row): boolean =>
    cells.length === width || (cells.length > width && filledLength(cells) <= width);
  return {
    header: distinct(names),
    hasHeader,
    sample: body.filter((cells) => fits(cells) && !isHeader(cells)).map((cells) => cells.map(trimmed)),
    forEachRow(builder, wanted, onRow) {
      const { report } = builder;
      let index = 0;
      const readRow = (cells: Row, line: number): void => {
        if (index++ < first) return report.note('lines above the table, left out', line);
        if (hasHeader && index === first + 1) return;
        if (!fits(cells)) throw new BadLine(`${counted(cells.length, 'column')} in place of ${width}`);
        if (isHeader(cells)) return report.note('repeated headers, left out', line);
        let row = cells as unknown[];
        for (const column of wanted) {
          const cell = trimmed(row[column]);
          if (cell === row[column]) continue;
          report.note(TRIMMED, line);
          row = row.with(column, cell);
        }
        onRow(row, line);
      };
      return scan(skippingBadLines(builder, readRow));
    },
  };
}

/** A last column that is mostly empty, such as a list of clicked documents, still counts. */
function widthOf(body: Row[], usual: number): number {
  const length = commonest(body.map((cells) => cells.length)).value;
  return Math.max(usual, ...body.filter((cells) => cells.length === length).map(filledLength));
}

function trimmed(cell: unknown): unknown {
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
