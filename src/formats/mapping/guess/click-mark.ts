import type { ReadOptions } from '../../options.ts';
import { cellText, flagOf, isMissing, numberOf } from '../../tables/cells.ts';
import { plainName } from '../../tables/names.ts';
import type { Table } from '../../tables/table.ts';
import { isNamedAction } from '../actions.ts';
import { placeOf } from './click-style.ts';
import { findColumn, type ClickMark, type Columns } from '../mapping.ts';
import { isDate, isListCell, Sample } from './sample.ts';

const MOST_ACTIONS = 60;
export const ACTION_NAME = /^(action|event|interaction|activity)(name|type|kind|action)?$|^(type|kind)$/;

/** Whether the column says what kind of event each row is. */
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
  if (!sample.mostly(column, isWord) || sample.distinct(column) > MOST_ACTIONS) return false;
  return (
    ACTION_NAME.test(name) ||
    !/click/.test(name) ||
    cells.some((cell) => /^(impression|view|(not?|un).?click)/i.test(cellText(cell)))
  );
}

/** A join with the clicks often leaves no flag, but the time of the click, the clicked document or its rank. */
export function clickMarkOf(table: Table, column: number, columns: Columns): ClickMark {
  const { document, rank } = columns;
  const sample = new Sample(table.sample);
  const name = plainName(table.header[column]);
  const hasGaps = table.sample.some((row) => isMissing(row[column]));
  const namesDocument = table.sample.some((row) => placeOf(row[column], [cellText(row[document])]) === 0);
  if (/(doc|document|item|product|result)(id)?$|url$|sku$/.test(name) && namesDocument) {
    if (!sample.mostly(column, (cell) => /^[01]$/.test(cellText(cell)), 1)) return 'document';
  }
  const namesRank = rank >= 0 && /click(ed)?(pos|position|rank)$|^(pos|position|rank)clicked$/.test(name);
  if (namesRank && sample.filled(column).some((cell) => numberOf(cell) > 1)) return 'rank';
  return hasGaps && sample.mostly(column, isDate) ? 'time' : 'flag';
}
