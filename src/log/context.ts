import { OptionalColumn } from '../util/arrays.ts';
import type { Context } from './click-log.ts';
import { TextTable } from './texts.ts';

/** A kept column while it is read. The empty value has the code 0. */
export interface OpenColumn {
  name: string;
  values: TextTable;
  code: OptionalColumn;
  /** Whether it changes within some session, which then has its first value. */
  varies?: boolean;
}

/** Collects the time and the kept columns of a builder's rows. */
export class ContextBuilder {
  readonly time = new OptionalColumn(new Float64Array(0), NaN);
  readonly gridWidth = new OptionalColumn(new Int32Array(0), 0);
  /** Of totals: how many ranks above the latest click was, with 0 for none and -1 if the file does not say. */
  readonly distance = new OptionalColumn(new Int32Array(0), -1);
  readonly columns: OpenColumn[] = [];
  timeDoubt?: string;

  /** The place of the column with this name, which is added if new. */
  placeOf(name: string): number {
    const known = this.columns.findIndex((column) => column.name.toLowerCase() === name.toLowerCase());
    if (known >= 0) return known;
    const values = new TextTable();
    values.intern(0, 0, '');
    return this.columns.push({ name, values, code: new OptionalColumn(new Int32Array(0), 0) }) - 1;
  }

  /** For these rows, and the columns that pass. */
  finish(rows: Int32Array, isKept: (column: OpenColumn) => boolean): Context {
    const { time, timeDoubt, gridWidth } = this;
    const columns = this.columns.filter(isKept).map(({ name, values, code }) => ({
      name,
      values: Array.from({ length: values.size }, (_, value) => values.text(value)),
      code: rows.map((row) => code.get(row)),
    }));
    return {
      time: time.isUsed ? new Float64Array(rows).map((row) => time.get(row)) : undefined,
      timeDoubt,
      columns,
      gridWidth: gridWidth.isUsed ? rows.map((row) => gridWidth.get(row)) : undefined,
    };
  }
}
