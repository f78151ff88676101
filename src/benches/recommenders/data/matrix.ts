import type { Source } from '../../../formats/bytes/source.ts';
import { forEachLine } from '../../../formats/bytes/text.ts';
import { InputError, quoted } from '../../../util/errors.ts';

const cellsOf = (line: string): string[] => line.trim().split(/\s*[,;]\s*|\s+/);
const numberIn = (cell: string): number => (cell ? Number(cell) : NaN);

/** No table of ids is this wide and yet all numbers, half of them 0. */
const WIDE = 20;

/** Whether the first lines are those of a matrix with a row for each user, as the Coat data has. */
export function isMatrix(name: string, lines: string[], isDense: boolean): boolean {
  const rows = lines.filter((line) => line.trim()).map((line) => cellsOf(line).map(numberIn));
  if (!rows.length || rows[0].length < 5 || rows[0].some(Number.isNaN)) return false;
  const cells = rows.flat();
  const isSparse = 2 * cells.filter((cell) => cell === 0).length >= cells.length;
  return /\.ascii(\.\w+)?$/i.test(name) || (rows[0].length >= WIDE && (isDense || isSparse));
}

export interface Shape {
  rows: number;
  columns: number;
}

/** Visits each row, numbered from 0. A row has no id but its place, so one bad line spoils the file. */
export async function forEachMatrixRow(source: Source, onRow: (values: number[], row: number) => void): Promise<Shape> {
  const shape = { rows: 0, columns: 0 };
  await forEachLine(source, (text, line) => {
    if (!text.trim()) return;
    const cells = cellsOf(text);
    const values = cells.map(numberIn);
    const bad = values.findIndex((value) => !(Math.abs(value) < 1e30));
    if (bad >= 0) throw new InputError(`In line ${line} of the matrix, ${quoted(cells[bad])} is no number.`);
    if (values.length !== (shape.columns ||= values.length)) {
      throw new InputError(
        `Line ${line} of the matrix has ${values.length} values, and the first has ${shape.columns}.`,
      );
    }
    onRow(values, shape.rows++);
  });
  return shape;
}
