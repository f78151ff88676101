import { OptionalColumn } from '../../util/arrays.ts';
import { askedColumns } from '../mapping/guess/kept.ts';
import { findColumn, type Mapping } from '../mapping/mapping.ts';
import type { Reading } from '../reading.ts';
import { BadLine } from '../tables/bad-line.ts';
import {
  cellText,
  idOf,
  intentOf,
  isMissing,
  numberOf,
  regionName,
  wholeNumberOf,
  withoutPointZero,
} from '../tables/cells.ts';
import type { Column, Numbers } from '../tables/column.ts';
import { plainTimeIn, timeOf } from '../tables/dates.ts';
import { isUnset, type Cells } from './cells.ts';
import type { Events } from './events.ts';
import type { Origin } from './origin.ts';

/** A kept column that nobody asked for is given up past this many values. */
export const MOST_KEPT_VALUES = 1000;

export const UNREAD_TIME = 'times that are no date, read as unknown';

/** What all readers of one table's rows share. */
export interface TableReading {
  mapping: Mapping;
  events: Events;
  reading: Reading;
  /** Keeps apart the ids of formats that are not joined. */
  idSpace: number;
}

/** Reads the cells of a batch that describe a search, as opposed to one of its results. */
export class Searches {
  readonly search?: Numbers;
  readonly user?: Numbers;
  readonly page?: Numbers;
  readonly count?: Numbers;
  private readonly query?: Numbers;
  private readonly time?: Numbers;
  private readonly sequence?: Numbers;
  private readonly intent?: Numbers;
  private readonly offset?: Numbers;
  private readonly kept: { place: number; codes: Numbers }[];

  constructor(
    private readonly table: TableReading,
    private readonly cells: Cells,
  ) {
    const { mapping, events, reading, idSpace } = table;
    const { context, builder } = reading;
    const keysOf = (column: Column | undefined, owner: number, what: string): Numbers | undefined =>
      column?.ids(
        owner,
        (batch) => events.keys.internAll(batch, new Int32Array(owner + 1)),
        (cell) =>
          isUnset(cell) || ((mapping.isJoined || what === 'user') && isMissing(cell))
            ? -1
            : events.keys.intern(owner, 0, withoutPointZero(idOf(cell, what))),
      );
    const queryIn = (cell: unknown): number => this.queryNamed(cellText(cell), '');
    const wholeOr = (absent: number) => (cell: unknown) =>
      Number.isInteger(numberOf(cell)) && numberOf(cell) >= 0 ? Math.min(numberOf(cell), 1e6) : absent;
    this.search = keysOf(cells.session, 2 * idSpace, 'session');
    this.user = keysOf(cells.user, 2 * idSpace + 1, 'user');
    if (cells.query && !cells.region) {
      this.query = builder.foldsQueries
        ? cells.query.numbers(queryIn)
        : cells.query.ids(0, (batch) => builder.queryAll(batch), queryIn);
    }
    this.time = cells.time?.numbersFrom(plainTimeIn, (cell) => timeOf(cell, mapping.dateOrder));
    this.count = cells.count?.numbers((cell) => wholeNumberOf(cell, 'count'));
    this.intent = cells.intent?.numbers((cell) => (isMissing(cell) ? 0 : intentOf(cell)));
    this.sequence = cells.at(mapping.sequence ?? -1)?.numbers(wholeOr(0));
    this.page = cells.page?.numbers(wholeOr(-1));
    this.offset = cells.offset?.numbers(wholeOr(0));
    const asked = askedColumns(reading.options).map((name) => findColumn(mapping.table, name));
    this.kept = mapping.kept.flatMap((column) => {
      const place = context.placeOf(mapping.table.header[column]);
      const { values } = context.columns[place];
      if (values.size > MOST_KEPT_VALUES && !asked.includes(column)) return [];
      events.shown.kept[place] ??= new OptionalColumn(new Int32Array(0), 0);
      const codes = cells.at(column)!.numbers((cell) => values.intern(0, 0, cellText([cell].flat()[0])));
      return { place, codes };
    });
  }

  /** For each row, whether it describes another search than the row before. */
  changes(): Uint8Array {
    const { cells } = this;
    const { session, user, query, region, count, intent, page, offset, lines } = cells;
    const changed = new Uint8Array(lines.length);
    for (const column of [
      session,
      user,
      query,
      region,
      count,
      intent,
      page,
      offset,
      ...this.table.mapping.kept.map(cells.at),
    ]) {
      if (!column) continue;
      const { codes } = column;
      for (let row = 1; row < codes.length; row++) if (codes[row] !== codes[row - 1]) changed[row] = 1;
    }
    for (let row = 1; row < lines.length; row++) if (lines[row] !== lines[row - 1] + 1) changed[row] = 1;
    return changed;
  }

  queryOf(row: number): number {
    if (this.query) return this.query.at(row);
    const { query, session, region } = this.cells;
    const { hasLists, borrowsQueries } = this.table.mapping;
    const named = query ?? (hasLists || borrowsQueries ? undefined : session);
    return this.queryNamed(cellText(named?.cell(row)), region ? regionName(region.cell(row)) : '');
  }

  timeOf(row: number): number {
    const time = this.time?.at(row) ?? NaN;
    if (this.time && Number.isNaN(time) && !isMissing(this.cells.time!.cell(row))) {
      const written = cellText(this.cells.time!.cell(row)).slice(0, 40);
      this.table.reading.builder.report.note(UNREAD_TIME, this.cells.lines[row], written);
    }
    // Events that share a time are set a fraction of a millisecond apart, in the order in which they were sent.
    return this.sequence ? time + Math.min(this.sequence.at(row), 999) / 1000 : time;
  }

  /** Starts a run with this row's search. If it throws, nothing has been added. */
  beginRun(row: number, origin: Origin, count = this.count?.at(row) ?? 1): number {
    const { shown } = this.table.events;
    const search = this.search?.at(row) ?? -1;
    const user = this.user?.at(row) ?? -1;
    const needsId = this.search && (origin.kind === 'rows' || (origin.isJoined && origin.kind === 'list'));
    if (needsId && search < 0 && (user < 0 || !origin.isJoined || origin.vendor?.clicksHaveIds))
      throw new BadLine('the session is missing');
    const intent = this.intent?.at(row) ?? 0;
    const run = shown.beginRun(origin, this.queryOf(row), this.cells.lines[row]);
    shown.search.set(run, search);
    if (this.user) shown.user.set(run, user);
    if (this.time) shown.time.set(run, this.timeOf(row));
    if (count !== 1) shown.count.set(run, count);
    if (intent) shown.intent.set(run, intent);
    if (this.page) shown.page.set(run, this.page.at(row));
    if (this.offset) shown.offset.set(run, this.offset.at(row));
    for (const { place, codes } of this.kept) shown.kept[place].set(run, codes.at(row));
    return run;
  }

  /** Remembers the query that an event names for its search. */
  noteQuery(row: number): void {
    const { events } = this.table;
    if (!this.search || !this.cells.query || isUnset(this.cells.query.cell(row))) return;
    const search = this.search.at(row);
    if (search >= 0 && events.queryOf.get(search) < 0) events.queryOf.set(search, this.queryOf(row));
  }

  private queryNamed(text: string, region: string): number {
    const isEmpty = isUnset(text) && (!text || this.table.mapping.vendor);
    const query = this.table.reading.builder.query(isEmpty ? '' : text, region);
    if (isEmpty) this.table.events.emptyQueries.add(query);
    return query;
  }
}
