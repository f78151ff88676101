import { checkChoice, InputError } from '../util/errors.ts';
import { checkEncoding } from './bytes/encoding.ts';

export const FORMATS = {
  clickmodels: 'clickmodels TSV',
  'yandex-relevance': 'Yandex Relevance Prediction',
  'yandex-personalized': 'Yandex Personalized Web Search',
  results: 'Table with a row per result',
  sessions: 'Table with a row per session',
  ubi: 'OpenSearch UBI',
  metarank: 'Metarank events',
  pyclickmodels: 'pyClickModels',
};

export type FormatId = keyof typeof FORMATS;

/** What a column of a table can mean. */
export const ROLES = [
  'session',
  'query',
  'document',
  'rank',
  'click',
  'count',
  'region',
  'grade',
  'vertical',
  'intent',
] as const;

export type Role = (typeof ROLES)[number];

/** A column's name, or its number from 1. Null says that the table has none; a role left out is guessed. */
export type ColumnMapping = Partial<Record<Role, string | null>>;

/** The user's choices about how files are read. Plain data: it is sent to workers and stored. */
export interface ReadOptions {
  /** A format's id, in place of detection. */
  format?: string;
  /** A label of the Encoding Standard, such as windows-1251, for text without a byte-order mark. */
  encoding?: string;
  delimiter?: string;
  /** Whether the first row of a table names its columns. */
  header?: boolean;
  /** The sheet of a workbook. */
  sheet?: string;
  columns?: ColumnMapping;
  /** The number that the log gives to the top result. */
  firstRank?: 0 | 1;
  /** The feature columns; by default the numeric ones that are neither ids nor outcomes. */
  features?: string[];
  /** The actions of an event log that count as clicks. */
  clickActions?: string[];
  /** Whether a query in two regions is two queries (the default) or one, or which region alone is read. */
  regions?: 'apart' | 'pool' | { only: string };
}

export function checkOptions({ format, encoding, columns = {}, firstRank, regions }: ReadOptions): void {
  if (format !== undefined) checkChoice('The format', format, Object.keys(FORMATS));
  if (encoding !== undefined) checkEncoding(encoding);
  if (firstRank !== undefined) checkChoice('The first rank', String(firstRank), ['0', '1']);
  if (typeof regions === 'string') checkChoice('The regions', regions, ['apart', 'pool']);
  for (const role of Object.keys(columns)) checkChoice("A column's role", role, ROLES);
}

/** The top of a table and how it was read. Plain data. */
export interface TablePreview {
  file: string;
  /** The columns' names; "1", "2"... if the table has no header. */
  header: string[];
  hasHeader: boolean;
  rows: string[][];
  columns: ColumnMapping;
  /** False if the user should look at the mapping; `doubts` says why. */
  safe: boolean;
  doubts: string[];
  /** The columns that could be features, each with the reason if it is left out by default. */
  numeric: { name: string; leftOut?: string }[];
  features: string[];
  delimiter?: string;
  sheet?: string;
  sheets?: string[];
}

export interface ActionCount {
  name: string;
  count: number;
  /** Whether it was counted as a click. */
  counted: boolean;
}

/** A table whose columns the user must name. Comlink drops an error's fields, so a worker must return `table`. */
export class MappingNeeded extends InputError {
  override name = 'MappingNeeded';

  constructor(
    message: string,
    readonly table: TablePreview,
  ) {
    super(message);
  }
}
