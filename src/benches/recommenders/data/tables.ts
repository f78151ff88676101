import { flagOf, idOf, isMissing, numberOf, withoutPointZero } from '../../../formats/tables/cells.ts';
import { BadLine } from '../../../formats/tables/bad-line.ts';
import { withRoom } from '../../../util/arrays.ts';
import { InputError, quoted } from '../../../util/errors.ts';
import { Ids, type Interactions } from './interactions.ts';
import type { Layout } from './layout.ts';

/** Takes in one row of a table, or throws a BadLine. */
export type RowReader = (cells: string[]) => void;

export function idIn(cell: string, what: string): string {
  return withoutPointZero(idOf(cell, what));
}

export function checkedNumber(cell: string | undefined, what: string): number {
  if (cell && /^[1-9]\d{0,2},\d{3}$/.test(cell)) {
    throw new InputError(
      `The comma in the ${what} ${quoted(cell)} is ambiguous. Use a decimal point, and no grouping.`,
    );
  }
  const number = /^(true|false)$/i.test(cell ?? '') ? flagOf(cell) : numberOf(cell ?? '');
  if (Math.abs(number) < 1e30) return number;
  throw new BadLine(`the ${what} ${quoted(cell ?? '')} is no number`);
}

/** A number as it is, and a date that starts with its year in seconds. Other dates are ambiguous. */
function timeOf(cell = ''): number {
  const date = /^(\d{4})[-/](\d\d)[-/](\d\d)(?:[T ](\d\d:\d\d[\d:.]*) ?(Z|UTC|[+-]\d\d:?\d\d)?)?$/.exec(cell);
  const zone = date?.[5]?.replace('UTC', 'Z') ?? 'Z';
  const time = date ? Date.parse(`${date.slice(1, 4).join('-')}T${date[4] ?? '00:00'}${zone}`) / 1000 : numberOf(cell);
  if (Number.isFinite(time)) return time;
  throw new BadLine(`the time ${quoted(cell)} is neither a number nor a date such as 2024-01-31 18:30`);
}

/** Gathers the rows of one or more tables of interactions. */
export class InteractionTables {
  private readonly users = new Ids();
  private readonly items = new Ids();
  private user = new Int32Array(1024);
  private item = new Int32Array(1024);
  private rating = new Float32Array(1024);
  private time = new Float64Array(1024);
  private rows = 0;
  private has?: { rating: boolean; time: boolean };

  readerFor({ roles }: Pick<Layout, 'roles'>): RowReader {
    const [user, item, rating, time] = (['user', 'item', 'rating', 'time'] as const).map((role) => roles.indexOf(role));
    this.has ??= { rating: rating >= 0, time: time >= 0 };
    if (this.has.rating !== rating >= 0 || this.has.time !== time >= 0) {
      throw new InputError('It differs from the file before in having ratings or times. Open them one at a time.');
    }
    return (cells) => {
      const [userId, itemId] = [idIn(cells[user], 'user'), idIn(cells[item], 'item')];
      const row = this.rows;
      this.user = withRoom(this.user, row + 1);
      this.item = withRoom(this.item, row + 1);
      if (rating >= 0) (this.rating = withRoom(this.rating, row + 1))[row] = checkedNumber(cells[rating], 'rating');
      if (time >= 0) (this.time = withRoom(this.time, row + 1))[row] = timeOf(cells[time]);
      this.user[row] = this.users.indexOf(userId);
      this.item[row] = this.items.indexOf(itemId);
      this.rows++;
    };
  }

  finish(name: string): Interactions {
    return {
      name,
      userIds: this.users.list,
      itemIds: this.items.list,
      titles: this.items.list,
      user: this.user.slice(0, this.rows),
      item: this.item.slice(0, this.rows),
      rating: this.has?.rating ? this.rating.slice(0, this.rows) : null,
      time: this.has?.time ? this.time.slice(0, this.rows) : null,
      itemFeatures: null,
      userFeatures: null,
    };
  }
}

/** Gathers the titles and features of users or of items, by id. */
export class FeatureTables {
  readonly titles = new Map<string, string>();
  readonly features = new Map<string, Map<string, number>>();

  /** A row of a matrix, whose columns have no names. */
  addRow(values: number[], row: number): void {
    const own = this.features.get(String(row)) ?? new Map<string, number>();
    this.features.set(String(row), own);
    values.forEach((value, column) => addFeature(own, `column ${column}`, String(value)));
  }

  readerFor({ about, roles, names }: Layout, tagThreshold: number): RowReader {
    const [owner, title, tag, score] = [about, 'title', 'tag', 'rating'].map((role) =>
      roles.findIndex((one) => one === role),
    );
    return (cells) => {
      const id = idIn(cells[owner], about);
      const own = this.features.get(id) ?? new Map<string, number>();
      this.features.set(id, own);
      if (cells[title]) this.titles.set(id, cells[title]);
      if (tag >= 0) {
        const weight = score >= 0 ? checkedNumber(cells[score], 'score') : 1;
        if (score < 0 || weight >= tagThreshold) own.set(`tag=${idOf(cells[tag], 'tag')}`, weight);
        return;
      }
      roles.forEach((role, column) => {
        if (role === 'feature' && !isMissing(cells[column])) addFeature(own, names[column], cells[column]);
      });
    };
  }
}

/** A number from -1 to 1 is a weight. Anything else is a list of categories, since a year would swamp the rest. */
function addFeature(features: Map<string, number>, name: string, cell: string): void {
  const number = numberOf(cell);
  if (/^age$/i.test(name) && number >= 0) features.set(`age=${Math.floor(number / 10)}0s`, 1);
  else if (Math.abs(number) <= 1 && !/^occupation$/i.test(name)) {
    if (number) features.set(name, number);
  } else {
    for (const label of cell.normalize('NFKC').toLowerCase().split('|'))
      if (label !== '(no genres listed)') features.set(`${name}=${label.trim()}`, 1);
  }
}
