import { partition } from '../../../util/arrays.ts';
import { DAY } from '../../../util/text.ts';
import { cellText } from '../../tables/cells.ts';
import { isSerialDate, timeOf } from '../../tables/dates.ts';
import { columnsNamed, plainName } from '../../tables/names.ts';
import type { Guesser, Test } from './guesser.ts';
import type { Mapping } from '../mapping.ts';
import { isDate, Sample } from './sample.ts';

const NOT_OF_SEARCH =
  /click|book|order|purchase|publi|update|modif|birth|check|sign|regist|item|doc|product|expir|releas|launch/;
const LIKE_TIME = /(time|timestamp|date|ts|epoch|at)(utc|local|ms|millis|us|micros)?$/;

/** In whichever order of day and month gives a date. */
function timeIn(cell: unknown): number {
  return timeOf(cell) || timeOf(cell, 'dmy');
}

/** From 2000 to 2100, which few numbers are by chance. */
function isRecentDate(cell: unknown): boolean {
  const time = timeIn(cell);
  return time > Date.UTC(2000, 0) && time < Date.UTC(2100, 0);
}

function hasTimeOfDay({ rows }: Sample, column: number): boolean {
  return rows.some((row) => timeIn(row[column]) % DAY > 0);
}

/** Of the columns named like a time, the first that a search's rows agree in; or a more exact one of the same days. */
export function findTime(guesser: Guesser): void {
  const { sample, header, columns } = guesser;
  const isTime: Test = (at) =>
    sample.mostly(at, isDate) ||
    sample.mostly(at, isSerialDate, 1) ||
    (/timestamp/i.test(header[at]) && guesser.isWhole(at));
  const searches =
    columns.session < 0
      ? []
      : [...partition(sample.rows, (row) => cellText(row[columns.session])).values()].filter((rows) => rows.length > 1);
  const isNear = (a: number, b: number): boolean => !(Math.abs(a - b) > 2 * DAY);
  const isOfSearch: Test = (at) =>
    searches.filter(([first, second]) => isNear(timeIn(first[at]), timeIn(second[at]))).length >= searches.length / 2;
  const mayBe: Test = (at) => !NOT_OF_SEARCH.test(plainName(header[at]));
  // A written date needs no telling name, and a number does. Under a sure name, the report tells of dates that cannot be read.
  const isWritten: Test = (at) => sample.mostly(at, (cell) => /^\d{4}-\d\d-\d\d/.test(cellText(cell)));
  const named = columnsNamed(header, 'time').filter((at) => isTime(at) || isWritten(at));
  const like = guesser.like(LIKE_TIME, (at) => sample.mostly(at, isRecentDate));
  const candidates = [...named, ...[...like, ...guesser.all.filter(isWritten)].filter(mayBe)].filter(
    (at) => guesser.isFree(at) && isOfSearch(at),
  );
  const [first] = candidates;
  const agrees: Test = (at) =>
    sample.rows.filter((row) => isNear(timeIn(row[first]), timeIn(row[at]))).length >= 0.9 * sample.rows.length;
  guesser.take('time', [...candidates.filter((at) => hasTimeOfDay(sample, at) && agrees(at)), ...candidates], true);
}

/** How the time column must be read: with the time of day from another column, or as a spreadsheet's count of days. */
export function timeFormOf({ table, columns: { time } }: Mapping): Pick<Mapping, 'clock' | 'hasSerialDates'> {
  const sample = new Sample(table.sample);
  if (time < 0) return {};
  if (sample.mostly(time, isSerialDate, 1)) return { hasSerialDates: true };
  const isClock = (name: string, at: number): boolean =>
    /time|clock/i.test(name) &&
    !/dwell|duration|spent/i.test(name) &&
    sample.mostly(at, (cell) => /^\d\d?:\d\d/.test(cellText(cell)));
  const clock = hasTimeOfDay(sample, time) ? -1 : table.header.findIndex(isClock);
  return clock < 0 ? {} : { clock };
}
