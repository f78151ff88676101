import { cellText, flagOf, isMissing, numberOf } from '../tables/cells.ts';
import { placeOf } from './click-style.ts';
import type { Columns } from './guess.ts';
import { plainName } from '../tables/names.ts';
import { Sample } from './sample.ts';
import type { Row, Table } from '../tables/table.ts';

export type ClickMark = 'flag' | 'event' | 'time' | 'document' | 'rank';

/**
 * How the click column of a row per result marks a click. A join with the clicks often leaves no flag, but the time
 * of the click, the clicked document or its rank. In a table of events, a click is a row of its own.
 */
export function clickMarkOf(table: Table, column: number, columns: Columns): ClickMark {
  const { document, rank } = columns;
  const sample = new Sample(table.sample);
  const isTime = (cell: unknown): boolean => /^\d{4}-\d\d-\d\d/.test(cellText(cell)) || numberOf(cell) > 1e9;
  const name = plainName(table.header[column]);
  const hasGaps = table.sample.some((row) => isMissing(row[column]));
  const namesDocument = table.sample.some((row) => placeOf(row[column], [cellText(row[document])]) === 0);
  if (/(doc|document|item|product|result)(id)?$|url$|sku$/.test(name) && namesDocument) {
    if (!sample.mostly(column, (cell) => /^[01]$/.test(cellText(cell)), 1)) return 'document';
  }
  const namesRank = rank >= 0 && /click(ed)?(pos|position|rank)$|^(pos|position|rank)clicked$/.test(name);
  if (namesRank && sample.filled(column).some((cell) => numberOf(cell) > 1)) return 'rank';
  if (holdsEvents(table, column, columns)) return 'event';
  return hasGaps && sample.mostly(column, isTime) ? 'time' : 'flag';
}

/** Whether the column names actions, and most clicks have a row for their impression as well. */
function holdsEvents({ sample }: Table, column: number, { session, document }: Columns): boolean {
  const resultOf = (row: Row): string => `${cellText(row[session])}\0${cellText(row[document])}`;
  const shown = new Set(sample.filter((row) => /^(impression|view)/i.test(cellText(row[column]))).map(resultOf));
  const clicks = sample.filter((row) => flagOf(row[column]) > 0);
  return session >= 0 && shown.size > 0 && clicks.filter((row) => shown.has(resultOf(row))).length >= clicks.length / 2;
}

/** Whether a cell that is no flag says that this result was clicked. */
export function marksResult(
  mark: 'time' | 'document' | 'rank',
  cell: unknown,
  document: string,
  rank: number,
): boolean {
  if (mark === 'time') return !isMissing(cell);
  return mark === 'rank' ? numberOf(cell) === rank : placeOf(cell, [document]) === 0;
}
