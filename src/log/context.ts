import { gather, indices, OptionalColumn } from '../util/arrays.ts';
import type { Context } from './click-log.ts';
import { TextTable } from './texts.ts';

const NOBODY = /^(anon(ymous)?|guest|unknown|undefined|-1|0[-0]*)$/i;

/** A kept column while it is read. The empty value has the code 0. */
export interface OpenColumn {
  name: string;
  values: TextTable;
  code: OptionalColumn;
  /** Whether it changes within some session, which then has its first value. */
  varies?: boolean;
}

/** Collects what the files say of a builder's rows beside their lists. */
export class ContextBuilder {
  readonly time = new OptionalColumn(new Float64Array(0), NaN);
  readonly gridWidth = new OptionalColumn(new Int32Array(0), 0);
  /** Of totals: how many ranks above the latest click was, with 0 for none and -1 if the file does not say. */
  readonly distance = new OptionalColumn(new Int32Array(0), -1);
  readonly user = new OptionalColumn(new Int32Array(0), -1);
  private readonly users = new TextTable();
  readonly search = new OptionalColumn(new Int32Array(0), 0);
  /** These two are by result. */
  readonly sponsored = new OptionalColumn(new Int32Array(0), 0);
  readonly original = new OptionalColumn(new Int32Array(0), -1);
  readonly columns: OpenColumn[] = [];
  timeDoubt?: string;

  /** The user's number, or -1 for a word that stands for all who have no id. */
  userNamed(name: string): number {
    return NOBODY.test(name) ? -1 : this.users.intern(0, 0, name);
  }

  /** The place of the column with this name, which is added if new. */
  placeOf(name: string): number {
    const known = this.columns.findIndex((column) => column.name.toLowerCase() === name.toLowerCase());
    if (known >= 0) return known;
    const values = new TextTable();
    values.intern(0, 0, '');
    return this.columns.push({ name, values, code: new OptionalColumn(new Int32Array(0), 0) }) - 1;
  }

  /** For the `rows` that stayed, and the columns that pass. `start` is of all rows, and `rank` of the results that stayed. */
  finish(
    { rows, start, rank }: Record<'rows' | 'start', Int32Array> & { rank: Uint16Array },
    isKept: (column: OpenColumn) => boolean,
  ): Context {
    const { time, timeDoubt, users, sponsored, original } = this;
    const results = sponsored.isUsed || original.isUsed ? resultsOf(start, rows) : new Int32Array(0);
    const at = (places: Int32Array, column: OptionalColumn): Int32Array | undefined =>
      column.isUsed ? places.map((place) => column.get(place)) : undefined;
    const columns = this.columns.filter(isKept).map(({ name, values, code }) => ({
      name,
      values: Array.from({ length: values.size }, (_, value) => values.text(value)),
      code: rows.map((row) => code.get(row)),
    }));
    return {
      time: time.isUsed ? new Float64Array(rows).map((row) => time.get(row)) : undefined,
      timeDoubt,
      columns,
      gridWidth: at(rows, this.gridWidth),
      user: at(rows, this.user),
      userNames: users.select(indices(users.size)),
      search: at(rows, this.search),
      sponsored: sponsored.isUsed ? new Uint8Array(at(results, sponsored)!) : undefined,
      originalRank: original.isUsed ? countedAs(rank, at(results, original)!) : undefined,
    };
  }
}

/** The results of these rows, in their order. */
export function resultsOf(start: Int32Array, rows: Int32Array): Int32Array {
  const results = new Int32Array(rows.reduce((length, row) => length + start[row + 1] - start[row], 0));
  let length = 0;
  for (const row of rows) for (let i = start[row]; i < start[row + 1]; i++) results[length++] = i;
  return results;
}

/** Swaps move as many results up as down, so the mean difference is the number that the file gives to the top rank. */
function countedAs(rank: Uint16Array, original: Int32Array): Uint16Array {
  let [known, difference] = [0, 0];
  for (let i = 0; i < rank.length; i++) {
    if (original[i] < 0) continue;
    known++;
    difference += original[i] - rank[i];
  }
  const top = Math.round(difference / known);
  return rank.map((own, i) => (original[i] < 0 ? own : Math.max(0, original[i] - top)));
}

/** The context of some rows, and of some results. */
export function contextOf(context: Context, rows: Int32Array, results: Int32Array): Context {
  const { time, columns, gridWidth, user, search, sponsored, originalRank } = context;
  return {
    ...context,
    time: time && gather(time, rows),
    columns: columns.map((column) => ({ ...column, code: gather(column.code, rows) })),
    gridWidth: gridWidth && gather(gridWidth, rows),
    user: user && gather(user, rows),
    search: search && gather(search, rows),
    sponsored: sponsored && gather(sponsored, results),
    originalRank: originalRank && gather(originalRank, results),
  };
}
