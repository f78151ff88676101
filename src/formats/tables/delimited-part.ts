import { ImportReport, TRIMMED, type Oddity } from '../../log/report.ts';
import { noteLegacyLine } from '../bytes/code-page.ts';
import { decodeLines } from '../bytes/encoding.ts';
import { smallBlocks } from '../bytes/text.ts';
import { TextColumnWriter } from './column.ts';
import { GridRows, type GridLayout } from './grid.ts';
import { evenSplitter, RowSplitter } from './split-rows.ts';
import type { Batch } from './table.ts';

/** What a part of a file must know of the parts before it. For nearly every part, that is nothing. */
export interface Carried {
  /** The lines of a row that is not finished. */
  held: string[];
  /** How many rows down to the header are yet to come. */
  above: number;
}

export interface DelimitedLayout extends Carried {
  /** With the usual number of cells in a line, which may count empty ones at its end. */
  grid: GridLayout & { splitWidth: number };
  delimiter: string;
  hasBackslashes: boolean;
  wanted: number[];
  isLast: boolean;
}

/** Its lines count from the first of those that were held. */
export interface DecodedPart extends Carried {
  batch: Batch;
  lineCount: number;
  oddities: Oddity[];
}

/** Their buffers serve every part. */
const writers: TextColumnWriter[] = [];

/** Turns whole lines of delimited text, or none, into columns. */
export function decodeDelimited(bytes: Uint8Array | null, layout: DelimitedLayout): DecodedPart {
  const { grid, delimiter, hasBackslashes, wanted } = layout;
  while (writers.length < wanted.length) writers.push(new TextColumnWriter());
  const report = new ImportReport();
  const rows = new GridRows(grid, report, layout.above);
  const lines: number[] = [];
  const write = (writer: TextColumnWriter, cell: string, line: number): void => {
    if (writer.repeat(cell)) return;
    const text = mayHaveSpaces(cell) ? cell.trim() : cell;
    if (text.length < cell.length) report.note(TRIMMED, line);
    writer.push(text);
  };
  const onRow = (cells: string[], line: number): void => {
    if (!rows.isData(cells, line)) return;
    lines.push(line);
    wanted.forEach((column, at) => write(writers[at], cells[column], line));
  };
  const splitter = new RowSplitter(delimiter, grid.splitWidth, onRow, hasBackslashes);
  const splitEven = evenSplitter(delimiter, grid.width);
  /** False, with nothing written, unless every line is a row of data. */
  const writeEven = (text: string): boolean => {
    const cells =
      splitter.held.length || rows.above || (hasBackslashes && text.includes('\\')) ? undefined : splitEven(text);
    const stride = grid.width + 1;
    if (!cells) return false;
    for (let first = 0; first < cells.length; first += stride) {
      if (mayBeNoData(cells[first], grid) && mayBeNoData(cells[first + grid.width - 1], grid, grid.width - 1))
        return false;
    }
    wanted.forEach((column, at) => {
      const writer = writers[at];
      for (let k = column, line = splitter.line + 1; k < cells.length; k += stride) write(writer, cells[k], line++);
    });
    for (let first = 0; first < cells.length; first += stride) lines.push(++splitter.line);
    return true;
  };
  splitter.held = layout.held;
  for (const block of bytes ? smallBlocks(bytes) : []) {
    const first = splitter.line + splitter.held.length + 1;
    const text = decodeLines(block, (offset, legacy) => noteLegacyLine(report, first + offset, legacy));
    if (!writeEven(text)) splitter.push(text);
  }
  if (layout.isLast) splitter.end();
  const batch = { lines: Int32Array.from(lines), columns: wanted.map((_, at) => writers[at].finish()) };
  return { batch, lineCount: splitter.line, oddities: report.oddities, held: splitter.held, above: rows.above };
}

function mayHaveSpaces(cell: string): boolean {
  if (!cell) return false;
  const first = cell.charCodeAt(0);
  const last = cell.charCodeAt(cell.length - 1);
  return first <= 32 || last <= 32 || (first | last) > 127;
}

/** Whether a cell could be one of a blank row or of a repeated header. */
function mayBeNoData(cell: string, { names }: GridLayout, column = 0): boolean {
  const text = mayHaveSpaces(cell) ? cell.trim() : cell;
  return !text || text === names?.[column];
}
