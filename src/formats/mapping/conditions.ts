import { InputError, quoted } from '../../util/errors.ts';
import { DAY } from '../../util/text.ts';
import type { ReadOptions } from '../options.ts';
import { dependsOnOrder, orderShownBy, timeOf } from '../tables/dates.ts';

export interface Condition {
  column: string;
  value: string;
  isNegated: boolean;
}

export function conditionsOf({ where }: ReadOptions): Condition[] {
  return (where ?? []).map((text) => {
    const [, column, not, value] = /^([^=<>]+?)(!?)==?(.*)$/s.exec(text) ?? [];
    if (column?.trim()) return { column: column.trim(), value: value.trim(), isNegated: not === '!' };
    throw new InputError(
      `The condition ${quoted(text)} must read COLUMN=VALUE or COLUMN!=VALUE, such as device=mobile.`,
    );
  });
}

/** The first and the last millisecond that are wanted. An end without a time of day takes in its whole day. */
export function periodOf({ since, until, dateOrder }: ReadOptions): [number, number] | undefined {
  if (!since && !until) return undefined;
  const read = (text: string): number => {
    const order = dependsOnOrder(text) ? (dateOrder ?? orderShownBy(text)) : 'mdy';
    const time = /^\d{1,7}$/.test(text) || !order ? NaN : timeOf(text, order);
    if (!Number.isNaN(time)) return time;
    const fault = order ? 'is no date' : 'could be day first or month first';
    throw new InputError(`${quoted(text)} ${fault}. Write it as 2025-03-31 or 2025-03-31T14:00.`);
  };
  const last = until ? read(until) : Infinity;
  const isWholeDay = last % DAY === 0 && !/:|\dT\d|^\d{9}/.test(until!);
  const period: [number, number] = [since ? read(since) : -Infinity, isWholeDay ? last + DAY - 0.001 : last];
  if (period[0] > period[1]) throw new InputError(`The period from ${since} until ${until} ends before it starts.`);
  return period;
}
