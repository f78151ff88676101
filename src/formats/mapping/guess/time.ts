import { partition } from '../../../util/arrays.ts';
import { DAY } from '../../../util/text.ts';
import { cellText, numberOf } from '../../tables/cells.ts';
import { isSerialDate, timeOf } from '../../tables/dates.ts';
import { columnsNamed, plainName } from '../../tables/names.ts';
import { hasRole, type Mapping } from '../mapping.ts';
import { withoutClickWords } from './names.ts';
import { isDate, isRecentDate, Sample } from './sample.ts';

type Test = (column: number) => boolean;

const NOT_OF_SEARCH =
  /click|book|order|purchase|publi|update|modif|birth|check|sign|regist|item|doc|product|expir|releas|launch/;
const LIKE_TIME = /(time|timestamp|date|ts|epoch|at)(utc|local|ms|millis|us|micros)?$/;

/** In whichever order of day and month gives a date. */
function timeIn(cell: unknown): number {
  return timeOf(cell) || timeOf(cell, 'dmy');
}

function hasTimeOfDay({ rows }: Sample, column: number): boolean {
  return rows.some((row) => timeIn(row[column]) % DAY > 0);
}

/** Of the columns named like a time, the first that a search's rows agree in; or a more exact one of the same days. */
export function timeColumn({ table, columns, hasLists, holds, isJoined }: Mapping): number {
  const sample = new Sample(table.sample);
  const header = holds === 'clicks' ? withoutClickWords(table.header) : table.header;
  const all = [...header.keys()].filter((at) => !hasRole(columns, at));
  const isTime: Test = (at) => sample.mostly(at, isDate) || sample.mostly(at, isSerialDate, 1);
  const searches =
    columns.session < 0
      ? []
      : [...partition(sample.rows, (row) => cellText(row[columns.session])).values()].filter((rows) => rows.length > 1);
  const isNear = (a: number, b: number): boolean => !(Math.abs(a - b) > 2 * DAY);
  const isOfSearch: Test = (at) =>
    searches.filter(([first, second]) => isNear(timeIn(first[at]), timeIn(second[at]))).length >= searches.length / 2;
  const mayBe: Test = (at) => !NOT_OF_SEARCH.test(plainName(header[at]));
  // Under a sure name, the report tells of dates that cannot be read.
  const isWritten: Test = (at) => sample.mostly(at, (cell) => /^\d{4}-\d\d-\d\d/.test(cellText(cell)));
  const named = columnsNamed(header, 'time').filter((at) => isTime(at) || isWritten(at));
  const isOfOneYear: Test = (at) => {
    const times = sample.filled(at).map(timeIn);
    const span = Math.max(...times) - Math.min(...times);
    return (
      span > 60 * times.length &&
      span < 366 * DAY &&
      (hasLists || sample.distinct(columns.document, at) > sample.distinct(columns.document))
    );
  };
  const recent = all.filter((at) => sample.mostly(at, isRecentDate));
  const like = recent.filter((at) => LIKE_TIME.test(plainName(header[at])));
  // A written date needs no telling name, nor do numbers of one year that are no document's.
  const unnamed = [
    ...all.filter(isWritten),
    ...recent.filter((at) => !/id|key|no$/i.test(header[at]) && isOfOneYear(at)),
  ];
  const candidates = [...named, ...[...like, ...unnamed].filter(mayBe)].filter(
    (at) => all.includes(at) && isOfSearch(at),
  );
  // Clicks that join by their user need a time, so the only column of dates serves under any name.
  if (!candidates.length && isJoined && columns.session < 0 && recent.length === 1) return recent[0];
  // Without any date, whole numbers under that name at least give the order.
  const isTick: Test = (at) =>
    /timestamp/i.test(header[at]) && sample.mostly(at, (cell) => Number.isInteger(numberOf(cell)));
  const [first] = candidates;
  const agrees: Test = (at) =>
    sample.rows.filter((row) => isNear(timeIn(row[first]), timeIn(row[at]))).length >= 0.9 * sample.rows.length;
  return candidates.find((at) => hasTimeOfDay(sample, at) && agrees(at)) ?? first ?? all.find(isTick) ?? -1;
}

/** How the time column must be read: with the time of day from another column, or as a spreadsheet's count of days. */
export function timeFormOf({ table, columns: { time } }: Mapping): Pick<Mapping, 'clock' | 'hasSerialDates'> {
  const sample = new Sample(table.sample);
  if (time < 0) return {};
  if (sample.mostly(time, isSerialDate, 1)) return { hasSerialDates: true };
  const isClock = (name: string, at: number): boolean =>
    (/time|clock/i.test(name) ||
      sample.mostly(at, (cell) => /^\d\d:\d\d:\d\d/.test(cellText(cell)) && !/^00/.test(cellText(cell)), 0.5)) &&
    !/dwell|duration|spent/i.test(name) &&
    sample.mostly(at, (cell) => /^\d\d?:\d\d/.test(cellText(cell)));
  const clock = hasTimeOfDay(sample, time) ? -1 : table.header.findIndex(isClock);
  return clock < 0 ? {} : { clock };
}
