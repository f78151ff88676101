import { LIMITS } from '../../log/limits.ts';
import { gradeNamed } from '../../log/pair-grades.ts';
import { quoted } from '../../util/errors.ts';
import { formatCount } from '../../util/text.ts';
import { BadLine } from './bad-line.ts';

const MISSING = /^(|null|none|nan|na|n\/a|#n\/a|<na>|\\n|-)$/i;
const YES = /^(true|t|yes|y|x|click|clicked|select_item|wahr|vrai|verdadero|ja|oui|истина)$/i;
const NO = /^(false|f|no|n|impression|view|view_item_list|shown|skip|skipped|falsch|faux|falso|nein|non|ложь)$/i;

/** What GA4 writes for a value that was not sent. */
export const NOT_SET = '(not set)';

export function isMissing(cell: unknown): boolean {
  if (typeof cell === 'string') return cell.length < 5 && MISSING.test(cell);
  return cell === null || cell === undefined || Number.isNaN(cell);
}

/** Any cell as text, for a preview or a message. */
export function cellText(cell: unknown): string {
  if (typeof cell !== 'object' || cell === null) return String(cell ?? '');
  if (cell instanceof Date) return cell.toJSON() ?? '';
  return JSON.stringify(cell, (_, value) => (typeof value === 'bigint' ? String(value) : value));
}

/** An id, exactly as it was written. */
export function idOf(cell: unknown, what: string): string {
  if (typeof cell === 'string' && cell) return cell;
  if (cell === '' || isMissing(cell)) throw new BadLine(`the ${what} is missing`);
  if (typeof cell === 'object' && !(cell instanceof Date)) {
    throw new BadLine(`the ${what} ${quoted(cellText(cell))} is no id`);
  }
  return cellText(cell);
}

/** pandas writes the id 12 as `12.0` in a column that has gaps. */
export function withoutPointZero(id: string): string {
  return id.endsWith('.0') ? id.replace(/^(\d+)\.0$/, '$1') : id;
}

/** NaN if the cell holds no number. A comma is a decimal comma. */
export function numberOf(cell: unknown): number {
  if (typeof cell !== 'string') return cell === null || typeof cell === 'object' ? NaN : Number(cell);
  if (cell.length === 1) return cell >= '0' && cell <= '9' ? cell.charCodeAt(0) - 48 : NaN;
  const number = Number(cell);
  if (number === 0) return cell.trim() ? 0 : NaN;
  if (Number.isFinite(number)) return number;
  return /^\s*[+-]?\d*,\d+(e[+-]?\d+)?\s*$/i.test(cell) ? Number(cell.replace(',', '.')) : NaN;
}

/** A count of clicks, or yes or no as 1 or 0; NaN for anything else. */
export function flagOf(cell: unknown): number {
  const number = numberOf(cell);
  if (Number.isInteger(number) && number >= 0) return number;
  if (typeof cell !== 'string') return NaN;
  return YES.test(cell) ? 1 : NO.test(cell) ? 0 : NaN;
}

export function checkedFlag(cell: unknown, what: string): number {
  const flag = flagOf(cell);
  if (flag >= 0) return flag;
  throw new BadLine(`the ${what} ${quoted(cellText(cell))} is neither a count nor yes or no`);
}

export function wholeNumberOf(cell: unknown, what: string): number {
  const isGrouped = typeof cell === 'string' && cell.length > 4 && /^[1-9]\d{0,2}([,'’\s]\d{3})+$/.test(cell);
  const number = numberOf(isGrouped ? cell.replace(/\D/g, '') : cell);
  if (Number.isSafeInteger(number) && number >= 0) return number;
  throw new BadLine(`the ${what} ${quoted(cellText(cell))} is no whole number from 0 up`);
}

/** As the log writes it, from 0 or from 1. */
export function rankOf(cell: unknown): number {
  const rank = wholeNumberOf(cell, 'rank');
  if (rank > LIMITS.resultsPerList) throw rankPastLimit(rank);
  return rank;
}

export function rankPastLimit(rank: number): BadLine {
  return new BadLine(`the rank ${rank} is past the limit of ${formatCount(LIMITS.resultsPerList)} results`);
}

export function chanceOf(cell: unknown, what: string): number {
  const isPercent = typeof cell === 'string' && cell.endsWith('%');
  const chance = isPercent ? numberOf(cell.slice(0, -1)) / 100 : numberOf(cell);
  if (chance >= 0 && chance <= 1) return chance;
  throw new BadLine(`the ${what} ${quoted(cellText(cell))} is no probability`);
}

export function intentOf(cell: unknown): number {
  return chanceOf(cell, 'intent');
}

/** A number or the name of a grade; NaN for anything else. */
export function gradeOf(cell: unknown): number {
  const number = numberOf(cell);
  return Number.isNaN(number) && typeof cell === 'string' ? gradeNamed(cell.toUpperCase()) : number;
}

/** Regions are often numbers, which pandas writes as `213.0`. */
export function regionName(cell: unknown): string {
  const text = cellText(cell).trim();
  return text.length > 2 && text.endsWith('0') ? text.replace(/^(\d+)[.,]0+$/, '$1') : text;
}
