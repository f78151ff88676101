import { InputError, quoted } from '../../util/errors.ts';
import type { Reduced } from '../tables/reduced.ts';
import type { DIALECTS } from './sql-dialects.ts';

/** An empty text stands for none. */
export interface Reduction {
  dialect: keyof typeof DIALECTS;
  to: Reduced['shape'];
  /** SQL, written into the statement as it is: a table, a view, or `read_parquet('logs/*.parquet')`. */
  from: string;
  sessionColumn: string;
  queryColumn: string;
  documentColumn: string;
  rankColumn: string;
  clickColumn: string;
  regionColumn: string;
  segmentColumn: string;
  timeColumn: string;
  since: string;
  until: string;
  /** SQL too: a table with a row per click. */
  clicksFrom: string;
  /** Its columns. The session and the document are by default named as in `from`. */
  clickColumns: Partial<Record<'session' | 'document' | 'rank', string | null>>;
  queryShare: number;
  /** Such as 3/16. */
  shard: string;
  minQuerySessions: number;
}

export const REDUCTION_DEFAULTS: Reduction = {
  dialect: 'duckdb',
  to: 'sessions',
  from: 'search_results',
  sessionColumn: 'session_id',
  queryColumn: 'query',
  documentColumn: 'doc_id',
  rankColumn: 'position',
  clickColumn: 'clicked',
  regionColumn: '',
  segmentColumn: '',
  timeColumn: '',
  since: '',
  until: '',
  clicksFrom: '',
  clickColumns: {},
  queryShare: 1,
  shard: '',
  minQuerySessions: 1,
};

export function shardOf(text: string): [number: number, shards: number] {
  const [, number, shards] = (/^(\d{1,6})\/(\d{1,6})$/.exec(text) ?? []).map(Number);
  if (number >= 1 && number <= shards) return [number, shards];
  throw new InputError(`A shard is written as 3/16, for the third of 16, and counts from 1, unlike ${quoted(text)}.`);
}
