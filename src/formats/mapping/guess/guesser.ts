import { quoted } from '../../../util/errors.ts';
import type { ReadOptions, Role } from '../../options.ts';
import { cellText, numberOf } from '../../tables/cells.ts';
import { columnsNamed, plainName } from '../../tables/names.ts';
import type { Table } from '../../tables/table.ts';
import { columnsFrom, hasRole, type Columns } from '../mapping.ts';
import { isListCell, Sample } from './sample.ts';

export type Test = (column: number) => boolean;

/** Names that only suggest a role. */
export const LIKE = {
  query: /query|keyword|search(term|text|phrase)|^search$/,
  documents: /^(?!.*click).*(doc|item|product|result|url|hit|shown|impression|serp)/,
  document: /^(?!.*click).*(doc|document|item|product|result|listing|url|hit)s?(id|key|code|no|number)s?$/,
  rank: /^(?!.*click).*((position|rank|pos)(index|number|no)?|(list|item|result)index)$/,
  session: /^((query|q)id|sess)$|(session|search|request|visit|view|serp).*(id|key|uuid|hash)$/,
  user: /^(id|userid|user|clientid|visitorid)$/,
  click: /^(?!.*(pos|rank|time|date|id$|rate|doc|url|prob)).*click/,
  count: /^(n|weight|occurrences|times)$/,
};

/** Gives roles to free columns, and notes the guesses that are not sure. */
export class Guesser {
  readonly columns: Columns;
  readonly doubts: string[] = [];
  readonly sample: Sample;
  readonly header: string[];
  readonly all: number[];

  constructor(
    readonly table: Table,
    readonly given: Partial<Columns>,
    readonly options: ReadOptions,
  ) {
    this.columns = columnsFrom(given);
    this.sample = new Sample(table.sample);
    this.header = table.header;
    this.all = [...table.header.keys()];
  }

  byName(role: Role, test: Test = () => true): void {
    if (this.isOpen(role)) this.take(role, columnsNamed(this.header, role).filter(test), true);
  }

  byLikeness(role: Role, pattern: RegExp, test?: Test): void {
    if (this.isOpen(role)) this.take(role, this.like(pattern, test), false);
  }

  like(pattern: RegExp, test: Test = () => true): number[] {
    return this.all.filter((column) => pattern.test(plainName(this.header[column])) && test(column));
  }

  take(role: Role, candidates: number[], isSure: boolean): void {
    const [best, second] = candidates.filter(this.isFree);
    if (best === undefined || !this.isOpen(role)) return;
    this.columns[role] = best;
    const isContested = second !== undefined && ['document', 'rank', 'click'].includes(role);
    const rival = isContested ? `, though ${quoted(this.header[second])} might be` : '';
    if (!isSure || isContested)
      this.doubts.push(`column ${quoted(this.header[best])} was taken as the ${role}${rival}`);
  }

  isOpen(role: Role): boolean {
    return this.columns[role] < 0 && !(role in this.given);
  }

  holds(test: (cell: unknown) => boolean): Test {
    return (column) => this.sample.mostly(column, test);
  }

  readonly isFree: Test = (column) => !hasRole(this.columns, column);
  readonly isList = this.holds(isListCell);
  readonly isText = this.holds((cell) => !isListCell(cell) && Number.isNaN(numberOf(cell)));
  readonly isWhole = this.holds((cell) => Number.isInteger(numberOf(cell)) && !/,/.test(cellText(cell)));
}
