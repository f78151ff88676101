import { ROLES, type FormatId, type Role } from '../options.ts';
import { isMissing } from '../tables/cells.ts';
import type { DateOrder } from '../tables/dates.ts';
import type { Table } from '../tables/table.ts';
import { Sample } from './guess/sample.ts';
import type { Place, Vendor } from './vendors.ts';

/** The column of each role; -1 for none. */
export type Columns = Record<Role, number>;

export function columnsFrom(given: Partial<Columns>): Columns {
  return Object.fromEntries(ROLES.map((role) => [role, given[role] ?? -1])) as Columns;
}

export function hasRole(columns: Partial<Columns>, column: number): boolean {
  return Object.values(columns).includes(column);
}

/** How the click column of a row per result tells a click: by a flag or count, by its time, or by naming the result. */
export type ClickMark = 'flag' | 'time' | 'document' | 'rank';

/** Of a row with a list: a value for each result, the clicked documents, their ranks, or a count after each document. */
export type ClickList = 'flags' | 'ids' | 'ranks' | 'suffix';

/** Tells the results of a search from the other lists in a stream of events. */
export interface SearchLists {
  /** Names the list of each row, or of each item. */
  column: number;
  isSearch(name: string, query: string): boolean;
  /** Names between which the user must choose. */
  rivals?: string[];
}

/** How one table is read.  */
export interface Mapping {
  table: Table;
  vendor?: Vendor;
  /** What a row is. A row of `searches` gives the query of results that lie in another table. */
  holds: 'results' | 'totals' | 'clicks' | 'searches';
  /** Whether the document column holds lists. */
  hasLists: boolean;
  columns: Columns;
  /** For roles whose value may lie in one of several columns. */
  places: Partial<Record<Role, Place<number>[]>>;
  /** With `action`, the click column says what kind of event a row is. */
  clicks: ClickMark | ClickList | 'action' | 'none';
  /** Whether `clicklab sql` wrote it. */
  isReduced?: boolean;
  /** Whether the row of a click stands in for that of its impression. */
  clicksShow?: boolean;
  /** Whether its clicks have rows of their own, here or in another table. */
  isJoined?: boolean;
  /** Whether another table gives its queries. */
  borrowsQueries?: boolean;
  dateOrder?: DateOrder;
  /** The column with the time of day, beside one of dates. */
  clock?: number;
  /** The column that orders events with one time. */
  sequence?: number;
  searchLists?: SearchLists;
  /** Whether its dates are a spreadsheet's numbers of days. */
  hasSerialDates?: boolean;
  /** The columns that are kept with each session. */
  kept: number[];
  /** Those that tell the outcome of a click. */
  outcomes?: number[];
  /** Names that the user gave, and that the table lacks. */
  unknown: string[];
  doubts: string[];
  /** A role, and two columns that could have it. The second may be -1 for none. */
  question?: [role: Role, one: number, other: number];
  /** Whether some column has its role by its values alone. */
  isByValues?: boolean;
}

export function formatOf({ vendor, holds, hasLists }: Mapping): FormatId {
  return vendor?.id ?? (holds === 'totals' ? 'totals' : hasLists ? 'sessions' : 'results');
}

/** Whether the session column is the id of one search, and not of a visit that may hold several. */
export function hasSearchIds({ table, columns, vendor }: Mapping): boolean {
  const name = table.header[columns.session];
  if (name === undefined || vendor) return name !== undefined && !/session/.test(name);
  if (/search(?!.?sess)|srch|serp|request|query|ranking|list|slate|impression/i.test(name)) return true;
  const rows = table.sample.filter((row) => !isMissing(row[columns.query]));
  return (
    !/sess|visit|user|client|customer|^sid$/i.test(name) &&
    rows.length > 0 &&
    new Sample(rows).isConstant(columns.query, [columns.session])
  );
}

/** By its name in any letter case, or by its number from 1; -1 if there is none. */
export function findColumn({ header }: Pick<Table, 'header'>, name: string): number {
  const found = [
    header.indexOf(name),
    header.findIndex((other) => other.toLowerCase() === name.trim().toLowerCase()),
    /^\d+$/.test(name) && Number(name) <= header.length ? Number(name) - 1 : -1,
  ];
  return found.find((column) => column >= 0) ?? -1;
}
