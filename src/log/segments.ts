import { InputError, quoted } from '../util/errors.ts';
import { DAY, formatTime, listed } from '../util/text.ts';
import type { ClickLog, KeptColumn } from './click-log.ts';
import { columnOverview } from './overview.ts';

/** Some sessions of a log. In `log`, the other rows have a count of 0. */
export interface Segment {
  name: string;
  log(): ClickLog;
}

const MOST_SEGMENTS = 50;
const MOST_PERIODS = 120;
const PERIODS = { day: DAY, week: 7 * DAY };
/** 1970 began on a Thursday. */
const FIRST_MONDAY = 4 * DAY;

export function isPeriod(name: string): name is keyof typeof PERIODS {
  return Object.hasOwn(PERIODS, name);
}

export function keptColumn({ context }: ClickLog, name: string): KeptColumn | undefined {
  return context?.columns.find((column) => column.name.toLowerCase() === name.toLowerCase());
}

export function rowsWhere(log: ClickLog, isKept: (row: number) => boolean): ClickLog {
  return { ...log, count: log.count.map((count, row) => (isKept(row) ? count : 0)) };
}

/** By each value of a kept column, the commonest first; or else by `day` or `week`, the earliest first. */
export function segmentsOf(log: ClickLog, by: string): Segment[] {
  const column = keptColumn(log, by);
  if (!column && isPeriod(by)) return periodsOf(log, by);
  if (!column) {
    const kept = log.context?.columns.map(({ name }) => quoted(name)) ?? [];
    throw new InputError(`The log keeps no column ${quoted(by)}. It keeps ${listed(kept) || 'none'}.`);
  }
  const values = columnOverview(log, column).filter(({ sessions }) => sessions);
  if (values.length > MOST_SEGMENTS)
    throw new InputError(
      `Column ${quoted(by)} has more than ${MOST_SEGMENTS} values. Choose another, or filter the log.`,
    );
  return values.map(({ value }) => {
    const code = column.values.indexOf(value);
    return { name: value, log: () => rowsWhere(log, (row) => column.code[row] === code) };
  });
}

/** In UTC, each named by its first day. Weeks begin on Monday. */
function periodsOf(log: ClickLog, by: keyof typeof PERIODS): Segment[] {
  const { time, timeDoubt } = log.context ?? {};
  if (timeDoubt) throw new InputError(`The log cannot be divided by ${by} yet. ${timeDoubt}`);
  if (!time) throw new InputError(`The log has no times to divide by ${by}. Choose its time column (--time-column).`);
  const starts = time.map((own) => Math.floor((own - FIRST_MONDAY) / PERIODS[by]) * PERIODS[by] + FIRST_MONDAY);
  const distinct = [...new Set(starts)].filter(Number.isFinite).sort((a, b) => a - b);
  if (distinct.length > MOST_PERIODS) {
    const advice = `Choose a shorter period (--since)${by === 'day' ? ', or divide by week' : ''}.`;
    throw new InputError(`The log spans more than ${MOST_PERIODS} ${by}s. ${advice}`);
  }
  return distinct.map((start) => ({
    name: formatTime(start).slice(0, 10),
    log: () => rowsWhere(log, (row) => starts[row] === start),
  }));
}
