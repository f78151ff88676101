import { cellText, isMissing, NOT_SET } from '../tables/cells.ts';
import { columnsNamed, plainName } from '../tables/names.ts';
import type { Table } from '../tables/table.ts';
import { LIKE } from './guess/names.ts';
import { Sample } from './guess/sample.ts';

export interface Titles {
  table: Table;
  columns: [document: number, title: number];
}

const TITLE = [
  /^((doc|document|item|product|page|result|listing)?title|headline)$/,
  /^(doc|document|item|product|display)?name$/,
];
const OF_A_LOG = ['query', 'session', 'click', 'rank', 'user'] as const;

const LONGEST = 200;

/** A document keeps its first title. */
export function addTitle(titles: Map<string, string>, document: string, title: unknown): void {
  if (!titles.has(document) && !isMissing(title) && title !== document && title !== NOT_SET)
    titles.set(document, cellText(title).slice(0, LONGEST));
}

/**
 * The columns of a table of document ids and titles; none for another table. One that is `expected` to hold titles may
 * have any other columns, or just two without telling names.
 */
export function titleColumns({ header, hasHeader, sample }: Table, expected: boolean): Titles['columns'] | undefined {
  const like = (pattern: RegExp): number[] =>
    [...header.keys()].filter((at) => hasHeader && pattern.test(plainName(header[at].split('.').pop()!)));
  const [title] = TITLE.flatMap(like);
  const named = hasHeader ? columnsNamed(header, 'document') : [];
  const isAddress = (at: number): boolean => plainName(header[at]) === 'url';
  const [id] = [...named.filter((at) => !isAddress(at)), ...like(/^id$/), ...like(LIKE.document), ...named];
  const isLog =
    OF_A_LOG.some((role) => columnsNamed(header, role).length > 0) ||
    like(/event|action|click|query|keyword/).length > 0 ||
    new Sample(sample).distinct(id) < 0.9 * sample.length;
  if (title !== undefined && id !== undefined && (expected || !isLog)) return [id, title];
  return expected && header.length === 2 ? [0, 1] : undefined;
}
