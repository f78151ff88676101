import type { RankExamination } from '../../../evaluate/bias/bias.ts';
import type { TablePreview } from '../../../formats/options.ts';
import type { Oddity } from '../../../log/report.ts';
import { InputError } from '../../../util/errors.ts';
import { range } from '../../../util/math.ts';
import { seeded, shuffle } from '../../../util/random.ts';
import { formatCount } from '../../../util/text.ts';

export const PARTS = ['train', 'valid', 'test'] as const;
export type Part = (typeof PARTS)[number];

/** The most feature values that are held: 2 GB. */
const MAX_VALUES = 500_000_000;

/** Queries and their candidate documents, in columns. Query q holds the documents start[q] to start[q + 1] - 1. */
export interface Dataset {
  name: string;
  format: 'sample' | 'svmlight' | 'ultra' | 'log';
  featureNames: string[];
  /** Unscaled, one row per document; NaN where missing. */
  features: Float32Array;
  start: Int32Array;
  queryNames: string[];
  documentNames: string[];
  /** What rankers are judged by: grades, or the clicks of a log that has none. */
  grades: Float32Array;
  maxGrade: number;
  hasGrades: boolean;
  /** Real clicks. Each "query" is then a list that was shown `count` times. */
  logged?: {
    rank: Uint16Array;
    click: Uint8Array;
    count: Float64Array;
    /** The log's query of each list. Absent if there are so few that the lists are held out and tested one by one. */
    query?: Int32Array;
    /** The position-bias estimate, from the training lists alone. */
    examination?: RankExamination[];
  };
  /** The queries of each part, including those that `usableQueries` leaves out. */
  parts: Record<Part, number[]>;
  oddities: Oddity[];
  /** Signs that a click log was misread. */
  alarms?: string[];
  /** For a log that came as a table: how its columns were read. */
  table?: TablePreview;
}

export function checkSize(documents: number, features: number): void {
  if (documents * features <= MAX_VALUES) return;
  throw new InputError(
    `${formatCount(documents)} documents with ${formatCount(features)} features exceed the limit of ` +
      `${formatCount(MAX_VALUES)} values. Use a sample of the queries.`,
  );
}

/** Whether an order of this query's documents can be better than another. */
export function isRankable({ start, grades }: Dataset, query: number): boolean {
  const own = grades.subarray(start[query], start[query + 1]);
  return own.length > 1 && own.some((grade) => grade > 0);
}

/** Real lists without a click stay in training, as they are evidence about examination. */
export function usableQueries(data: Dataset, part: Part): number[] {
  if (data.logged && part === 'train') return data.parts.train;
  return data.parts[part].filter((query) => isRankable(data, query));
}

export function documentsOf({ start }: Dataset, queries: readonly number[]): Int32Array {
  const documents = new Int32Array(queries.reduce((total, query) => total + start[query + 1] - start[query], 0));
  let next = 0;
  for (const query of queries) for (let doc = start[query]; doc < start[query + 1]; doc++) documents[next++] = doc;
  return documents;
}

/** Fills each empty part with a fifth of the training queries. Queries of one group stay together. */
export function withHeldOutParts(data: Dataset, groupOf = (query: number): number => query): Dataset {
  const parts = { ...data.parts };
  const rankable = parts.train.filter((query) => isRankable(data, query));
  const groups = shuffle([...new Set(rankable.map(groupOf))], seeded(0));
  const share = Math.max(1, Math.round(groups.length / 5));
  for (const part of ['test', 'valid'] as const) {
    if (parts[part].length || groups.length < 2) continue;
    const held = new Set(groups.splice(0, share));
    parts[part] = parts.train.filter((query) => held.has(groupOf(query)));
    parts.train = parts.train.filter((query) => !held.has(groupOf(query)));
  }
  return { ...data, parts };
}

export function checkTrainable(data: Dataset): void {
  const names = { train: 'training', valid: 'validation', test: 'testing' };
  const empty = PARTS.find((part) => !data.parts[part].some((query) => isRankable(data, query)));
  if (!empty) return;
  throw new InputError(
    `No query is left for ${names[empty]}. Training, validation and testing each need one with two documents and ` +
      `${data.hasGrades ? 'a grade above 0' : 'a click'}.`,
  );
}

/** The parts, given the part of each query. */
export function partsOf(queries: number, partOf: (query: number) => Part): Dataset['parts'] {
  const parts: Dataset['parts'] = { train: [], valid: [], test: [] };
  for (const query of range(queries)) parts[partOf(query)].push(query);
  return parts;
}
