import { cellText, flagOf, isMissing, numberOf, withoutPointZero } from '../../tables/cells.ts';
import type { ClickList, Columns, Mapping } from '../mapping.ts';
import { isListCell, itemsOf } from './sample.ts';
import type { Table } from '../../tables/table.ts';

interface Lists {
  documents: string[];
  clicks: unknown[];
}

function listsOf({ sample }: Table, columns: Columns): Lists[] {
  return sample
    .map((row) => ({
      documents: itemsOf(row[columns.document]).map(cellText),
      clicks: itemsOf(row[columns.click]),
      cell: row[columns.click],
    }))
    .map(({ documents, clicks, cell }) => ({ documents, clicks: isOneOf(cell, documents) ? [cell] : clicks }))
    .filter(({ documents, clicks }) => documents.length && clicks.length && !clicks.every(isMissing));
}

/** With a row per session, clicks are given for every result, or as the clicked documents, or as their ranks. */
export function clickStyleOf(table: Table, columns: Columns): ClickList {
  if (columns.click === columns.document) return 'suffix';
  const rows = listsOf(table, columns);
  const most = (test: (row: Lists) => boolean): boolean => rows.filter(test).length >= rows.length / 2;
  const areFlags = ({ documents, clicks }: Lists): boolean =>
    clicks.length >= documents.length && clicks.every((item) => isMissing(item) || flagOf(item) < 100);
  // Whatever the column's name, full lists that repeat a value name neither documents nor ranks.
  if (rows.length && most((row) => areFlags(row) && new Set(row.clicks).size < row.clicks.length)) return 'flags';
  const name = table.header[columns.click];
  if (/pos|rank|index|indices/i.test(name)) return 'ranks';
  if (/doc|item|product|url|(_|\b)ids?$/i.test(name)) return 'ids';
  if (most(areFlags)) return 'flags';
  if (most(({ documents, clicks }) => clicks.every((item) => placeOf(item, documents) >= 0))) return 'ids';
  // Flags cut short would repeat 0 or 1.
  return rows.every(({ clicks }) => clicks.filter((item) => !(numberOf(item) > 1)).length <= 2) &&
    rows.some(({ clicks }) => clicks.some((item) => numberOf(item) > 1))
    ? 'ranks'
    : 'flags';
}

/** Whether a cell is one document, though its text may look like a list. */
export function isOneOf(cell: unknown, documents: string[]): boolean {
  return typeof cell === 'string' && documents.includes(cell);
}

/** Where a clicked document stands, or -1. */
export function placeOf(clicked: unknown, documents: string[]): number {
  const place = documents.indexOf(cellText(clicked));
  return place >= 0 ? place : documents.indexOf(withoutPointZero(cellText(clicked)));
}

/** Whether clicked ranks often equal their list's length. Then they start at 1, and a 0 stands for no click. */
export function clicksReachLength(table: Table, columns: Columns): boolean {
  const rows = listsOf(table, columns);
  const [atLength, below] = [0, 1].map(
    (less) =>
      rows.filter(({ documents, clicks }) => clicks.some((item) => numberOf(item) === documents.length - less)).length,
  );
  return atLength > 1 && atLength > below / 4;
}

/** Whether each item is a document with its click behind it, as in `N123-1`. */
export function hasSuffixes(cell: unknown): boolean {
  const items = itemsOf(cell);
  return items.length > 1 && items.every((item) => /.-[01]$/.test(cellText(item)));
}

/** Whether a row can tell of one click only, so that a search with several has a row for each. */
export function hasRowPerClick({ table, columns, clicks: style }: Mapping): boolean {
  if (style !== 'ids' && style !== 'ranks') return false;
  const hasLists = table.sample.some((row) => isListCell(row[columns.click]));
  return !hasLists && listsOf(table, columns).every(({ clicks }) => clicks.length === 1);
}
