import { partition } from '../../util/arrays.ts';
import { cellText, numberOf } from '../tables/cells.ts';
import { columnsNamed, plainName } from '../tables/names.ts';
import type { Table } from '../tables/table.ts';
import { LIKE } from './guess/guesser.ts';
import { isListCell, Sample } from './guess/sample.ts';

/** How a table gives a ranking. */
export interface RankingColumns {
  query: number;
  document: number;
  /** Its rank or score; -1 if the order is that of the rows, or of a list in each. */
  value: number;
  order: 'rank' | 'score' | 'file' | 'lists';
  /** It has no other column than a score, so it cannot be a table of impressions. */
  isBare?: boolean;
  isLog?: boolean;
}

/** The scores that the Rankers bench saves have the clicks beside them. */
const RANKERS_SCORES = 'query,document,click,score,rank';
const SCORE = /score$|^(rating|grade|relevance|prediction|pred|similarity)$/;

/** None for a table that is no ranking, or that leaves open which end of it is the top. */
export function rankingColumns(table: Table): RankingColumns | undefined {
  if (!table.hasHeader) return unnamedColumns(table);
  const { header } = table;
  const sample = new Sample(table.sample);
  const like = (pattern: RegExp): number[] => [...header.keys()].filter((at) => pattern.test(plainName(header[at])));
  const isNumeric = (at: number): boolean => sample.mostly(at, (cell) => Number.isFinite(numberOf(cell)));
  const [query] = [...columnsNamed(header, 'query'), ...like(LIKE.query)];
  const [document] = [...columnsNamed(header, 'document'), ...like(LIKE.document), ...like(/^id$/)];
  if (query === undefined || document === undefined) return undefined;
  const scores = [...like(/^score$/), ...like(SCORE)].filter(isNumeric);
  const ranks = [...like(/^new(rank|position)$/), ...columnsNamed(header, 'rank'), ...like(LIKE.rank)].filter(
    isNumeric,
  );
  const isLog = columnsNamed(header, 'click').length > 0 && header.join() !== RANKERS_SCORES;
  const found = { query, document, isLog, isBare: header.length === 3 + Math.min(1, scores.length) };
  if (sample.mostly(document, isListCell)) return { ...found, value: -1, order: 'lists' };
  if (ranks.length) return { ...found, value: ranks[0], order: 'rank' };
  if (scores.length) return { ...found, value: scores[0], order: 'score' };
  return header.length === 2 || isLog ? { ...found, value: -1, order: 'file' } : undefined;
}

/** Fractions are scores. Whole numbers are ranks if they rise from 0 or 1 within each query. */
function unnamedColumns({ header, sample }: Table): RankingColumns | undefined {
  const values = sample.map((row) => numberOf(row[2]));
  if (header.length !== 3 || !values.length || !values.every(Number.isFinite)) return undefined;
  if (!values.every(Number.isInteger)) return { query: 0, document: 1, value: 2, order: 'score' };
  const rises = [...partition(sample, (row) => cellText(row[0])).values()].every((rows) =>
    rows.every((row, at) => (at ? numberOf(row[2]) > numberOf(rows[at - 1][2]) : numberOf(row[2]) <= 1)),
  );
  return rises ? { query: 0, document: 1, value: 2, order: 'rank' } : undefined;
}
