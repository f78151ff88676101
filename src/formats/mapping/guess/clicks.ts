import type { ReadOptions } from '../../options.ts';
import { cellText, flagOf, isMissing, numberOf, withoutPointZero } from '../../tables/cells.ts';
import { plainName } from '../../tables/names.ts';
import type { Table } from '../../tables/table.ts';
import { isNamedAction } from '../actions.ts';
import { findColumn, type ClickList, type ClickMark, type Columns, type Mapping } from '../mapping.ts';
import type { Results } from './results.ts';
import { isDate, isListCell, most, Sample } from './sample.ts';

const MOST_ACTIONS = 60;
export const ACTION_NAME = /^(action|event|interaction|activity)(name|type|kind|action)?$|^(type|kind)$/;
/** A document with its clicks behind it, as in `N123-1` or `204:2`. */
const SUFFIXED = /^(.+)(?:-([01])|[:=] ?(\d{1,2}))$/s;

/** One way to read a column as clicks. */
export interface TriedClicks {
  style: ClickMark | ClickList;
  /** By result. */
  clicks: boolean[];
  /** How well the cells agree with their lists, in points. */
  points: number;
}

/** Whether the column could say what kind of event each row is. */
export function holdsActions({ header, sample: rows }: Table, column: number, options: ReadOptions): boolean {
  const sample = new Sample(rows);
  const cells = sample.filled(column);
  const name = plainName(header[column].split('.').pop()!);
  // Actions may have numbers for names.
  const mayBeChosen = ACTION_NAME.test(name) || findColumn({ header }, options.columns?.click ?? '') === column;
  if (mayBeChosen && cells.some((cell) => isNamedAction(cell, options))) return true;
  const isWord = (cell: unknown): boolean =>
    typeof cell === 'string' &&
    /\p{L}/u.test(cell) &&
    !isListCell(cell) &&
    !isDate(cell) &&
    !(flagOf(cell) >= 0 && !/click|select|impr|view|show|skip/i.test(cell));
  if (sample.distinct(column) > MOST_ACTIONS || !sample.mostly(column, isWord)) return false;
  return (
    ACTION_NAME.test(name) ||
    !/click/.test(name) ||
    cells.some((cell) => /impression|view|search|^(not?|un).?click/i.test(cellText(cell)))
  );
}

/** The ways in which a column could give the clicks. With `isChosen`, there is at least one. */
export function clickReadings(results: Results, columns: Columns, name: string, isChosen: boolean): TriedClicks[] {
  return results.once(['clicks', columns.click, columns.document, columns.rank], () =>
    results.lists < 0
      ? marksIn(results, columns, plainName(name), isChosen)
      : listsIn(results, columns, (isChosen || /click/i.test(name)) && /pos|rank|index|indices/i.test(name)),
  );
}

/** A join with the clicks often leaves no flag, but the time of the click, the clicked document or its rank. */
function marksIn(results: Results, { click, document, rank }: Columns, name: string, isChosen: boolean): TriedClicks[] {
  const [cells, documents, ranks] = [click, document, rank].map((column) => results.cells(column));
  const filled = cells.filter((cell) => !isMissing(cell));
  const read = (style: ClickMark, isClick: (cell: unknown, at: number) => boolean, points = 0): TriedClicks[] => [
    { style, clicks: cells.map(isClick), points },
  ];
  const isBinary = most(filled, (cell) => flagOf(cell) <= 1 || numberOf(cell) === -1, 1);
  const namesDocument = (cell: unknown, at: number): boolean => placeOf(cell, [cellText(documents[at])]) === 0;
  const areIds =
    /(doc|document|item|product|result)(id)?$|url$|sku$/.test(name) || !most(filled, (cell) => flagOf(cell) < 100);
  if (!isBinary && areIds && cells.some(namesDocument)) return read('document', namesDocument);
  if (!isBinary && rank >= 0 && /click(ed)?(pos|position|rank)$|^(pos|position|rank)clicked$/.test(name))
    return read('rank', (cell, at) => numberOf(cell) === numberOf(ranks[at]));
  if (filled.length && filled.length < cells.length && most(filled, isDate))
    return read('time', (cell) => !isMissing(cell));
  const areFlags = most(filled, (cell) => flagOf(cell) >= 0 || numberOf(cell) === -1, 0.3);
  return areFlags || isChosen ? read('flag', (cell) => flagOf(cell) > 0, areFlags ? 0 : -12) : [];
}

/** Beside a list, clicks are given for every result, or as the clicked documents, or as their ranks. */
function listsIn(results: Results, { click, document }: Columns, saysRanks: boolean): TriedClicks[] {
  const { sample } = results;
  if (click === document) {
    const counts = results.cells(document, true).map((item) => suffixOf(cellText(item))?.clicks);
    const share = counts.filter((count) => count !== undefined).length / counts.length;
    return [{ style: 'suffix', clicks: counts.map((count) => count! > 0), points: 12 * share - 6 }];
  }
  const rows = [...new Set(results.rows)].map((row) => {
    const documents = sample.items(document)[row].map(cellText);
    const cell = sample.rows[row][click];
    return {
      row,
      documents,
      items: isMissing(cell) ? [] : isOneOf(cell, documents) ? [cell] : sample.items(click)[row],
    };
  });
  const filled = rows.filter(({ items }) => items.length && !(items.length === 1 && numberOf(items[0]) === -1));
  const top = filled.some(({ items }) => items.some((item) => numberOf(item) === 0)) ? 0 : 1;
  /** `countsOf` gives the clicks on each document, or nothing if the items cannot be read in this style. */
  const read = (
    style: ClickList,
    worth: number,
    countsOf: (items: unknown[], documents: string[]) => number[] | false,
  ): TriedClicks => {
    const counts = new Map(filled.map(({ row, items, documents }) => [row, countsOf(items, documents)]));
    const share = [...counts.values()].filter(Boolean).length / counts.size;
    const clicks = results.rows.map((row, at) => (counts.get(row) || [])[results.items[at]] > 0);
    const isNamed = style === 'ranks' && saysRanks ? 3.5 : 0;
    return { style, clicks, points: counts.size ? (worth + isNamed + 8) * share - 8 : isNamed - 3.5 };
  };
  const mayBeRanks = saysRanks || filled.some(({ items }) => items.some((item) => numberOf(item) > 1));
  return [
    read(
      'flags',
      6,
      (items, { length }) =>
        items.length >= length &&
        items.every((item) => isMissing(item) || flagOf(item) < 100 || numberOf(item) === -1) &&
        items.map(flagOf),
    ),
    read('ids', 5.9, (items, documents) => {
      // Flags would pass for ids where those are 0 and 1.
      if (items.length >= documents.length && items.every((item) => flagOf(item) <= 1)) return false;
      const named = items.map((item) => clickedIn(item, documents));
      return (
        named.every(({ place }) => place >= 0) &&
        documents.map((_, k) => named.find(({ place }) => place === k)?.clicks ?? 0)
      );
    }),
    read('ranks', 3, (items, documents) => {
      const ranks = items.map(flagOf);
      const areRanks =
        mayBeRanks &&
        ranks.every((rank) => rank <= documents.length) &&
        (ranks.length < documents.length || new Set(ranks).size === ranks.length);
      return areRanks && documents.map((_, k) => Number(ranks.includes(k + top)));
    }),
  ];
}

export function suffixOf(item: string): { document: string; clicks: number } | undefined {
  const [, document, flag, count] = SUFFIXED.exec(item) ?? [];
  return document ? { document, clicks: Number(flag ?? count) } : undefined;
}

/** The place of the document that an item names, or -1, and its clicks. The item may read `id` or `id:count`. */
export function clickedIn(item: unknown, documents: string[]): { place: number; clicks: number } {
  const place = placeOf(item, documents);
  const suffixed = place < 0 && /[:=]/.test(cellText(item)) ? suffixOf(cellText(item)) : undefined;
  return suffixed ? { place: placeOf(suffixed.document, documents), clicks: suffixed.clicks } : { place, clicks: 1 };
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
export function clicksReachLength(sample: Sample, { document, click }: Columns): boolean {
  const [atLength, below] = [0, 1].map(
    (less) =>
      sample
        .items(document)
        .filter(
          ({ length }, row) => length && sample.items(click)[row].some((item) => numberOf(item) === length - less),
        ).length,
  );
  return atLength > 1 && atLength > below / 4;
}

/** Whether a row can tell of one click only, so that a search with several has a row for each. */
export function hasRowPerClick({ table, columns: { document, click }, clicks: style }: Mapping): boolean {
  if (style !== 'ids' && style !== 'ranks') return false;
  const sample = new Sample(table.sample);
  return table.sample.every(
    (row, at) =>
      !isListCell(row[click]) &&
      (sample.items(click)[at].length < 2 || isOneOf(row[click], sample.items(document)[at].map(cellText))),
  );
}
