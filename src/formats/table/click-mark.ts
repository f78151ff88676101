import { cellText, isMissing, numberOf } from '../cells.ts';
import type { Columns } from './guess.ts';
import { plainName } from './names.ts';
import { Sample } from './sample.ts';
import type { Table } from './table.ts';

/**
 * How the click column of a row per result marks a click. A join with the clicks often leaves no flag, but the time
 * of the click or the clicked document.
 */
export function clickMarkOf(table: Table, column: number, { document }: Columns): 'flag' | 'time' | 'document' {
  const sample = new Sample(table.sample);
  const isTime = (cell: unknown): boolean => /^\d{4}-\d\d-\d\d/.test(cellText(cell)) || numberOf(cell) > 1e9;
  const name = plainName(table.header[column]);
  const hasGaps = table.sample.some((row) => isMissing(row[column]));
  const namesDocument = table.sample.some((row) => cellText(row[column]) === cellText(row[document]));
  if (/(doc|document|item|product|result)(id)?$|url$|sku$/.test(name) && namesDocument) {
    if (!sample.mostly(column, (cell) => /^[01]$/.test(cellText(cell)), 1)) return 'document';
  }
  return hasGaps && sample.mostly(column, isTime) ? 'time' : 'flag';
}
