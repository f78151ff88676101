import { InputError, quoted } from '../../util/errors.ts';
import { listed } from '../../util/text.ts';
import type { ReadOptions } from '../options.ts';
import { columnsNamed, plainName } from '../tables/names.ts';
import type { Table } from '../tables/table.ts';
import { LIKE } from './guess/names.ts';
import { labelColumns } from './labels.ts';
import { findColumn } from './mapping.ts';

/** The roles that a table of lists shares with a click log. Its `session` tells one query's lists apart. */
export const LIST_ROLES = [
  'query',
  'document',
  'rank',
  'grade',
  'session',
  'count',
  'region',
  'vertical',
  'intent',
] as const;

export type ListRole = (typeof LIST_ROLES)[number] | 'attraction' | 'satisfaction';
export type ListColumns = Partial<Record<ListRole, number>>;

/** Tried after the names that a click log would use. */
const OTHER_NAMES: Partial<Record<ListRole, RegExp>> = {
  query: LIKE.query,
  document: LIKE.document,
  rank: LIKE.rank,
  grade: /^rating$/,
  session: /^(list|ranking)$/,
  attraction: /^(attraction|attractiveness)$/,
  satisfaction: /^satisfaction$/,
};

/** The columns of a table of lists to simulate on. One without a header must be qrels, or query, document and grade. */
export function listColumns(table: Table, { columns: chosen = {} }: ReadOptions): ListColumns {
  const { header, hasHeader } = table;
  const found: ListColumns = {};
  const take = (role: ListRole, candidates: number[]): void => {
    const column = candidates.find((at) => !Object.values(found).includes(at));
    if (column !== undefined && !(role in found) && !(role in chosen && chosen[role as 'query'] === null))
      found[role] = column;
  };
  for (const role of LIST_ROLES) {
    const name = chosen[role];
    if (typeof name !== 'string') continue;
    if (findColumn(table, name) < 0) throw new InputError(`There is no column ${quoted(name)}. ${columnsIn(table)}`);
    found[role] = findColumn(table, name);
  }
  if (hasHeader) {
    for (const role of LIST_ROLES) take(role, columnsNamed(header, role));
    for (const [role, pattern] of Object.entries(OTHER_NAMES) as [ListRole, RegExp][])
      take(
        role,
        [...header.keys()].filter((at) => pattern.test(plainName(header[at]))),
      );
  } else {
    labelColumns(table, true)?.forEach((column, at) => take((['query', 'document', 'grade'] as const)[at], [column]));
  }
  const lacking = (['query', 'document'] as const).find((role) => found[role] === undefined);
  if (!lacking) return found;
  throw new InputError(
    `No ${lacking} column was found. Lists need the columns query and document, and grade or attraction. ${columnsIn(table)}`,
  );
}

function columnsIn({ header, hasHeader }: Table): string {
  return hasHeader ? `Its columns are ${listed(header.map(quoted))}.` : 'Its first line was not taken for a header.';
}
