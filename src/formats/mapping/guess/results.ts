import { largest } from '../../../util/math.ts';
import { cellText, isMissing, numberOf } from '../../tables/cells.ts';
import type { Columns } from '../mapping.ts';
import { memo, type Sample } from './sample.ts';

/** Numbers equal values alike, in the order of their first use. */
export function codesOf(length: number, valueAt: (at: number) => unknown): Int32Array {
  const known = new Map<unknown, number>();
  const codes = new Int32Array(length);
  for (let at = 0; at < length; at++) {
    const value = valueAt(at);
    if (!known.has(value)) known.set(value, known.size);
    codes[at] = known.get(value)!;
  }
  return codes;
}

export function combined(a: Int32Array, b: Int32Array): Int32Array {
  return codesOf(a.length, (at) => a[at] * a.length + b[at]);
}

export function countOf(codes: Int32Array): number {
  return codes.length && 1 + largest(codes);
}

/** The lists that some choice of columns makes of the results. */
export interface TriedLists {
  count: number;
  /** By result: its list, and its place there from 0. */
  list: Int32Array;
  place: Int32Array;
}

const MOST_RESULTS = 3000;

/** The results in a table's first rows: one for each row, or one for each item of the column `lists`. */
export class Results {
  readonly rows: number[] = [];
  /** The place of each in its row's list. */
  readonly items: number[] = [];
  readonly once = memo();

  constructor(
    readonly sample: Sample,
    rows: number[],
    readonly lists = -1,
  ) {
    for (const row of rows) {
      const length = lists < 0 ? 1 : Math.min(100, sample.items(lists)[row].length);
      for (let item = 0; item < length; item++) {
        this.rows.push(row);
        this.items.push(item);
      }
      if (this.rows.length > MOST_RESULTS) break;
    }
  }

  get length(): number {
    return this.rows.length;
  }

  /** Of each result: its row's cell, or with `isItem` its own item of that cell's list. */
  cells(column: number, isItem = false): unknown[] {
    const { sample, rows, items, lists } = this;
    return this.once(['cells', column, isItem], () =>
      rows.map((row, at) => (isItem && lists >= 0 ? sample.items(column)[row][items[at]] : sample.rows[row][column])),
    );
  }

  /** All 0 for no column. */
  codes(column: number, isItem = false): Int32Array {
    return this.once(['codes', column, isItem], () => {
      const cells = this.cells(column, isItem);
      return codesOf(this.length, (at) => (isMissing(cells[at]) ? '' : cellText(cells[at])));
    });
  }

  /** As the reader would: the rows of one id and query are a list, until a rank comes again. */
  listsOf({ session, query, rank, page }: Columns): TriedLists {
    const hasLists = this.lists >= 0;
    return this.once(['lists', rank, ...(hasLists ? [] : [session, query, page])], () => {
      const keys = hasLists
        ? codesOf(this.length, (at) => this.rows[at])
        : combined(this.codes(session), this.codes(query));
      const given = rank < 0 ? undefined : this.places(rank, page);
      const [list, place] = [0, 1].map(() => new Int32Array(this.length));
      const open: { list: number; places: Set<number> }[] = [];
      let count = 0;
      keys.forEach((key, at) => {
        if (!open[key] || (given && open[key].places.has(given[at]))) open[key] = { list: count++, places: new Set() };
        list[at] = open[key].list;
        open[key].places.add((place[at] = given?.[at] ?? open[key].places.size));
      });
      return { count, list, place };
    });
  }

  private places(rank: number, page: number): number[] {
    const fromZero = (column: number): number[] =>
      this.once(['places', column], () => {
        const numbers = this.cells(column, true).map(numberOf);
        const top = numbers.includes(0) ? 0 : 1;
        return numbers.map((number) => (number >= top && number <= 1000 ? Math.floor(number) - top : 1000));
      });
    const ranks = fromZero(rank);
    const width = 1 + Math.max(...ranks);
    return page < 0 ? ranks : fromZero(page).map((before, at) => before * width + ranks[at]);
  }
}
