import { partition } from '../../util/arrays.ts';
import { InputError, quoted } from '../../util/errors.ts';
import { listed } from '../../util/text.ts';
import { cellText, numberOf } from '../tables/cells.ts';
import { columnsNamed, plainName } from '../tables/names.ts';
import type { Table } from '../tables/table.ts';
import { LIKE } from './guess/names.ts';
import { isListCell, Sample } from './guess/sample.ts';

/** A column that orders a query's documents. */
export interface Order {
  column: number;
  kind: 'rank' | 'score';
}

/** How a table gives a ranking. */
export interface RankingColumns {
  /** It has a query or a search id, or both. */
  query?: number;
  search?: number;
  document: number;
  hasLists?: boolean;
  separator?: string;
  /** None if the order is that of the rows, or of a list in each. */
  orders: Order[];
  /** It has nothing but orders beside, so it cannot be a table of impressions. */
  isBare?: boolean;
  isLog?: boolean;
  /** It has the columns of a judgment list. */
  isJudgments?: boolean;
}

const SCORE = /score$|^(rating|grade|relevance|prediction|pred|similarity)$/;
const NEW = /^(new|candidate|proposed|reranked)/;

/** None for a table that is no ranking, or that leaves open which end of it is the top. */
export function rankingColumns(table: Table): RankingColumns | undefined {
  if (!table.hasHeader) return unnamedColumns(table);
  const { header } = table;
  const sample = new Sample(table.sample);
  const like = (pattern: RegExp): number[] => [...header.keys()].filter((at) => pattern.test(plainName(header[at])));
  const [query] = [...columnsNamed(header, 'query'), ...like(LIKE.query)];
  const [document] = [
    ...columnsNamed(header, 'document'),
    ...like(LIKE.document),
    ...(header.length > 2 ? like(/^id$/) : []),
    ...like(/^(new|ranked)?(ranking|list|order|ids|docs|results|items)$/).filter((at) => sample.separator(at)),
  ];
  const search = columnsNamed(header, 'session').find((at) => at !== query && at !== document);
  if ((query ?? search) === undefined || document === undefined) return undefined;
  const ordersOf = (kind: Order['kind'], columns: number[]): Order[] =>
    [...new Set(columns)]
      .filter((at) => sample.mostly(at, (cell) => Number.isFinite(numberOf(cell))))
      .map((column) => ({ column, kind }));
  const orders = [
    ...ordersOf('rank', [...columnsNamed(header, 'rank'), ...like(LIKE.rank)]),
    ...ordersOf('score', like(SCORE)),
  ];
  const isJudgments = like(/^(rating|grade)$/).length > 0 && orders[0]?.kind === 'score';
  const isLog = columnsNamed(header, 'click').length > 0 && !isJudgments;
  const found = { query, search, document, isLog, isJudgments, isBare: header.length === 2 + orders.length };
  // With a row for each query or search, a cell of several items is its list.
  const isEach = !orders.length && sample.distinct(query ?? -1, search ?? -1) > 0.9 * sample.rows.length;
  const areSeveral = 2 * sample.items(document).filter(({ length }) => length > 1).length > sample.rows.length;
  if (sample.mostly(document, isListCell) || (isEach && areSeveral))
    return { ...found, hasLists: true, separator: sample.separator(document), orders: [] };
  return orders.length || header.length === 2 || isLog ? { ...found, orders } : undefined;
}

/** Fractions are scores. Whole numbers are ranks if they rise from 0 or 1 within each query. */
function unnamedColumns({ header, sample }: Table): RankingColumns | undefined {
  const values = sample.map((row) => numberOf(row[2]));
  if (header.length !== 3 || !values.length || !values.every(Number.isFinite)) return undefined;
  const rises = [...partition(sample, (row) => cellText(row[0])).values()].every((rows) =>
    rows.every((row, at) => (at ? numberOf(row[2]) > numberOf(rows[at - 1][2]) : numberOf(row[2]) <= 1)),
  );
  const kind = values.every(Number.isInteger) ? rises && 'rank' : 'score';
  return kind ? { query: 0, document: 1, orders: [{ column: 2, kind }] } : undefined;
}

/** The one column that gives the order. A wrong guess would test another ranking, so any doubt is an error. */
export function chosenOrder({ header, sample }: Table, { query, search, orders }: RankingColumns): Order | undefined {
  const isSameList = (at: number): boolean => [query, search].every((key) => sample[at][key!] === sample[at - 1][key!]);
  const named = orders.filter(({ column }) => NEW.test(plainName(header[column])));
  const rivals = named.length ? named : orders;
  const [first] = rivals;
  const step = ({ column, kind }: Order, at: number): number =>
    (kind === 'rank' ? 1 : -1) * (numberOf(sample[at][column]) - numberOf(sample[at - 1][column]));
  const contradicts = (other: Order): boolean =>
    sample.some((_, at) => at > 0 && isSameList(at) && step(first, at) * step(other, at) < 0);
  if (rivals.some(contradicts)) {
    const names = listed(rivals.map(({ column }) => quoted(header[column])));
    throw new InputError(
      `The columns ${names} give different orders. Keep only the one to test, or name it new_rank or new_score.`,
    );
  }
  // Ties may share a rank such as 2.5.
  if (first?.kind === 'rank' && sample.some((row) => (2 * numberOf(row[first.column])) % 1))
    throw new InputError(
      `The column ${quoted(header[first.column])} holds fractions, as scores do. If higher is better, name it score.`,
    );
  return first;
}
