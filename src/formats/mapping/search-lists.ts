import { partition } from '../../util/arrays.ts';
import type { ReadOptions } from '../options.ts';
import { cellText, isMissing, NOT_SET } from '../tables/cells.ts';
import { plainName } from '../tables/names.ts';
import type { Row } from '../tables/table.ts';
import { conditionsOf, meets } from './conditions.ts';
import { Sample } from './guess/sample.ts';
import { findColumn, hasRole, type Mapping, type SearchLists } from './mapping.ts';
import { parameterIn } from './vendors.ts';

// A shop logs every list of products in the same way, and names it: search results, but also carousels beside them.

const LIST_NAME = /^(item)?list(name|id|type)?$/;
const SEARCH = /search|serp|result|such|recherch|b[uú]s[cq]|ricerc|zoek/i;
const CAROUSEL = /relat|recent|recommend|similar|popular|suggest|trending|also|carousel|(best|cross|up).?sell/i;

export function searchListsOf(mapping: Mapping, options: ReadOptions): SearchLists | undefined {
  const { table, columns, clicks } = mapping;
  const namesIn = (cell: unknown): string[] =>
    [cell].flat().flatMap((one) => (isMissing(one) || one === NOT_SET ? [] : cellText(one)));
  const candidates = [...table.header.keys()]
    .filter(
      (at) =>
        clicks === 'action' && !hasRole(columns, at) && LIST_NAME.test(plainName(table.header[at].split('.').pop()!)),
    )
    .map((column) => ({ column, names: [...new Set(new Sample(table.sample).filled(column).flatMap(namesIn))] }))
    .filter(({ names }) => names.length > 0);
  for (const { column } of candidates) {
    const conditions = conditionsOf(options).filter((one) => findColumn(table, one.column) === column);
    if (conditions.length) return { column, isSearch: (name) => meets(conditions, name) };
  }
  const saysSearch = (name: string): boolean => SEARCH.test(name) && !CAROUSEL.test(name);
  const chosen =
    candidates.find(({ names }) => names.some(saysSearch)) ?? candidates.findLast(({ names }) => names.length > 1);
  if (!chosen) return undefined;
  const { column, names } = chosen;
  const isSaid = names.some(saysSearch);
  // A list may be named after its query.
  const isSearch = (name: string, query: string): boolean =>
    !namesIn(name).length ||
    (query !== '' && name.toLowerCase() === query.toLowerCase()) ||
    (isSaid ? saysSearch(name.replace(query, '')) || saysSearch(name) : !CAROUSEL.test(name));
  // Where no name tells, two lists for one user and query leave open which of them answered it.
  const queryIn = (row: Row): string | undefined =>
    (mapping.places.query ?? [{ column: columns.query }])
      .map(({ column: at, parameters }) =>
        parameters ? parameterIn(cellText(row[at]), parameters) : namesIn(row[at])[0],
      )
      .find(Boolean);
  const rivals = [
    ...partition(table.sample.filter(queryIn), (row) => `${cellText(row[columns.user])} ${queryIn(row)}`).values(),
  ]
    .map((rows) => [...new Set(rows.flatMap((row) => namesIn(row[column])))].filter((name) => isSearch(name, '')))
    .filter((some) => some.length > 1);
  return { column, isSearch, rivals: isSaid || rivals.length < 3 ? undefined : rivals[0] };
}
