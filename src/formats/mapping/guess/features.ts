import { numberOf } from '../../tables/cells.ts';
import type { TablePreview } from '../../options.ts';
import type { Columns } from '../mapping.ts';
import { Sample } from './sample.ts';
import type { Table } from '../../tables/table.ts';

export const LEAK = 'it may give the click away';
export const DIRTY = 'too many of its cells are no number';

/** Matched against a name's words, with a space before and after each. */
const LEFT_OUT: [RegExp, string][] = [
  [
    / (ids?|uuid|guid|key|hash|sku|index|idx|unnamed|qid|sid) |^ \w*(doc|item|user|query|session|product)id $/,
    'it is an id',
  ],
  [/ (rank|position|pos|ordinal|slot) $|^ (rank|position) /, 'it tells the rank'],
  [
    /^(?!.* (window|hist\w*|past|prev\w*) ).*(click| (book(ed|ings?)?|purchase[ds]?|order(ed|s)?|bought|conver(sions?|ted)|cart|basket|checkout|atc|revenue|gmv|dwell\w*|ctr|cvr|label|target|reward|satisfied|examined|attracted|skip(ped)?) )/,
    LEAK,
  ],
  [/ (timestamp|ts|date|datetime|epoch) |^ time $/, 'it is a time'],
];

/** The numeric columns without a role, and the mark of ads, each with the reason if it is no feature by default. */
export function numericColumns(table: Table, columns: Columns, outcomes: number[] = []): TablePreview['numeric'] {
  const sample = new Sample(table.sample);
  const taken = new Set([...Object.values({ ...columns, sponsored: -1 }), ...outcomes]);
  return table.header.flatMap((name, column) => {
    const cells = taken.has(column) ? [] : sample.filled(column);
    const dirty = cells.filter((cell) => Number.isNaN(featureOf(cell))).length;
    if (2 * dirty >= cells.length) return [];
    const words = ` ${name
      .slice(0, 100)
      .replace(/([a-z])([A-Z])/g, '$1 $2')
      .toLowerCase()
      .split(/[^a-z\d]+/)
      .join(' ')
      .trim()} `;
    const isUnnamed = name === String(column + 1);
    const byName = isUnnamed ? 'it has no name' : LEFT_OUT.find(([pattern]) => pattern.test(words))?.[1];
    const leftOut = byName ?? (dirty > Math.max(1, cells.length / 20) ? DIRTY : undefined);
    return [leftOut ? { name, leftOut } : { name }];
  });
}

export function featureOf(cell: unknown): number {
  if (typeof cell !== 'string') return numberOf(cell);
  if (!cell) return NaN;
  const number = numberOf(cell);
  return Number.isNaN(number) && /^(true|false)$/i.test(cell) ? Number(cell.length === 4) : number;
}
