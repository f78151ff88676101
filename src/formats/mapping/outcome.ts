import { InputError, quoted } from '../../util/errors.ts';
import type { ReadOptions } from '../options.ts';
import { cellText, flagOf, isMissing, numberOf } from '../tables/cells.ts';
import { plainName } from '../tables/names.ts';
import type { Table } from '../tables/table.ts';
import { findColumn } from './mapping.ts';

/** What counts as a good end to a click: columns or actions by their names, and the least value that a column must have. */
export interface OutcomeRule {
  names: string[];
  least?: number;
}

/** From `purchased`, `add_to_cart,purchase` or `dwell_seconds>=30`. */
export function outcomeRuleOf({ outcome }: ReadOptions): OutcomeRule | undefined {
  if (!outcome) return undefined;
  const [, list, sign, limit] = /^([^<>=]+)(?:(>=?)([^<>=]+))?$/.exec(outcome) ?? [];
  const names = list?.split(',').map((name) => name.trim()) ?? [''];
  if (names.includes('') || (sign && (names.length > 1 || !Number.isFinite(numberOf(limit))))) {
    throw new InputError(
      `The outcome ${quoted(outcome)} must name columns or actions, such as purchase, or a least value, such as dwell>=30.`,
    );
  }
  return { names, least: sign ? numberOf(limit) + (sign === '>' ? 1e-9 : 0) : undefined };
}

export function isOutcomeName(name: string, rule?: OutcomeRule): boolean {
  return Boolean(rule?.names.some((own) => own.toLowerCase() === name.trim().toLowerCase()));
}

export function outcomeColumns(table: Table, options: ReadOptions): number[] {
  const names = outcomeRuleOf(options)?.names ?? [];
  // The first records of a stream may lack a nested field.
  const nested = (name: string): number => (name.includes('.') ? (table.columnAt?.(name) ?? -1) : -1);
  return names
    .map((name) => (findColumn(table, name) < 0 ? nested(name) : findColumn(table, name)))
    .filter((at) => at >= 0);
}

/** Also of `$1,200.50`, and of a duration such as `0:01:30` in seconds. */
function amountOf(cell: unknown): number {
  if (typeof cell !== 'string') return numberOf(cell);
  if (/^\d+(:[0-5]\d){1,2}(\.\d+)?$/.test(cell))
    return cell.split(':').reduce((seconds, part) => 60 * seconds + Number(part), 0);
  const bare = cell.replace(/\p{Sc}/gu, '').trim();
  return numberOf(/^[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/.test(bare) ? bare.replaceAll(',', '') : bare);
}

/** Without a least value: yes, a number above 0, or any other text, such as the id or time of an order. */
export function meetsRule(cell: unknown, { least }: OutcomeRule): boolean {
  if (isMissing(cell)) return false;
  const number = amountOf(cell);
  if (least !== undefined) return number >= least;
  return Number.isNaN(number) ? flagOf(cell) !== 0 && !/^\(?not?[ _-]/i.test(cellText(cell)) : number > 0;
}

const OUTCOME =
  /cart|basket|purchas|bought|book(ed|ing|$)|conver(sion|ted)|checkout|^order(ed)?$|^atc$|dwell|timeonpage/;
const NO_OUTCOME = /remove|^view|window|hist|past|prev|rate|^bookid/;

/** Those of some columns or actions that could be the outcome. */
export function outcomesAmong(names: readonly string[]): string[] {
  return names.filter((name) => OUTCOME.test(plainName(name)) && !NO_OUTCOME.test(plainName(name)));
}
