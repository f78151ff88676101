import type { LogBuilder } from '../../log/builder.ts';
import { LIMITS } from '../../log/limits.ts';
import { InputError } from '../../util/errors.ts';
import { formatCount } from '../../util/text.ts';

export type Row = readonly unknown[];
export type OnRow = (cells: Row, line: number) => void;

export const SAMPLE_ROWS = 1000;

/** Rows and columns, from whatever container. */
export interface Table {
  header: string[];
  hasHeader: boolean;
  /** The first rows below the header. */
  sample: Row[];
  about?: { delimiter?: string; sheet?: string; sheets?: string[] };
  /** Cells outside the `wanted` columns may be missing. `onRow` may throw a BadLine. */
  forEachRow(builder: LogBuilder, wanted: number[], onRow: OnRow): Promise<void>;
}

export function checkWidth(columns: number): void {
  if (columns > LIMITS.columns) {
    throw new InputError(`The table goes past the limit of ${formatCount(LIMITS.columns)} columns.`);
  }
}
