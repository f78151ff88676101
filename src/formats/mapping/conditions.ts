import { InputError, quoted } from '../../util/errors.ts';
import { DAY } from '../../util/text.ts';
import type { ReadOptions } from '../options.ts';
import { flagOf, numberOf } from '../tables/cells.ts';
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

/** In any letter case. 1 is 1.0, and false is no or 0. */
export function isSameValue(a: string, b: string): boolean {
  const isYesOrNo = (text: string): boolean => /^(true|false|yes|no|[tfyn]|[01](\.0*)?)$/i.test(text);
  const isNumber = (text: string): boolean => /^-?(0|[1-9]\d{0,14})(\.0+)?$/.test(text);
  if (isYesOrNo(a) && isYesOrNo(b)) return flagOf(a) === flagOf(b);
  return isNumber(a) && isNumber(b) ? numberOf(a) === numberOf(b) : a.toLowerCase() === b.toLowerCase();
}

/** Of the conditions on one column. Several wanted values are alternatives. */
export function meets(conditions: Condition[], value: string): boolean {
  const [wanted, unwanted] = [false, true].map((is) => conditions.filter(({ isNegated }) => isNegated === is));
  const isAmong = (some: Condition[]): boolean => some.some((one) => isSameValue(one.value, value));
  return (!wanted.length || isAmong(wanted)) && !isAmong(unwanted);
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
