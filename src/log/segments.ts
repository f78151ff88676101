import { InputError, quoted } from '../util/errors.ts';
import { listed } from '../util/text.ts';
import type { ClickLog } from './click-log.ts';
import { columnOverview } from './overview.ts';

const MOST_SEGMENTS = 50;

/** The sessions with each value of a kept column, the commonest first. In each log, the other rows have a count of 0. */
export function segmentsOf(log: ClickLog, by: string): { name: string; log(): ClickLog }[] {
  const columns = log.context?.columns ?? [];
  const column = columns.find(({ name }) => name.toLowerCase() === by.toLowerCase());
  if (!column)
    throw new InputError(
      `The log keeps no column ${quoted(by)}. It keeps ${listed(columns.map(({ name }) => quoted(name))) || 'none'}.`,
    );
  const values = columnOverview(log, column).filter(({ sessions }) => sessions);
  if (values.length > MOST_SEGMENTS)
    throw new InputError(
      `Column ${quoted(by)} has more than ${MOST_SEGMENTS} values. Choose another, or filter the log.`,
    );
  return values.map(({ value }) => {
    const code = column.values.indexOf(value);
    return {
      name: value,
      log: () => ({ ...log, count: log.count.map((count, row) => (column.code[row] === code ? count : 0)) }),
    };
  });
}
