import { InputError } from '../util/errors.ts';

export const FORMATS = {
  clickmodels: 'clickmodels TSV',
  'yandex-relevance': 'Yandex Relevance Prediction',
  'yandex-personalized': 'Yandex Personalized Web Search',
  results: 'Table with a row per result',
  sessions: 'Table with a row per session',
  totals: 'Totals by query, document and rank',
  ubi: 'OpenSearch UBI',
  metarank: 'Metarank events',
  ga4: 'Google Analytics 4 events',
  algolia: 'Algolia Insights events',
  elastic: 'Elastic behavioral analytics events',
  mind: 'MIND behaviors',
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
  'time',
  'user',
  'target',
  'impressions',
  'page',
  'offset',
  'row',
  'column',
  'distance',
  'sponsored',
  'original',
  'title',
] as const;

export type Role = (typeof ROLES)[number];

/** Those that a separate table of clicks can have. */
export const CLICK_ROLES = [
  'session',
  'user',
  'document',
  'rank',
  'time',
  'query',
  'page',
  'row',
  'column',
  'click',
] as const;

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
  /** The columns of a separate table of clicks. */
  clickColumns?: ColumnMapping;
  /** Files whose names hold one of these texts are tables of clicks. By default the content tells. */
  clickFiles?: string[];
  /** The number that the log gives to the top result. */
  firstRank?: 0 | 1;
  /** The feature columns; by default the numeric ones that are neither ids nor outcomes. */
  features?: string[];
  /** The actions of an event log that count as clicks. */
  clickActions?: string[];
  /** Those that say that a result was shown. */
  shownActions?: string[];
  /** What follows a good click: columns or actions such as `add_to_cart,purchase`, or a least value: `dwell>=30`. */
  outcome?: string;
  /** Whether 3/4/2025 is day first or month first. */
  dateOrder?: 'dmy' | 'mdy';
  /** The columns that are kept with each session; by default those with few values that a search's rows share. */
  keep?: string[];
  /** Conditions such as `device=mobile` or `is_bot!=true`. Several values of one column are alternatives. */
  where?: string[];
  /** Dates or times. Both ends are included. */
  since?: string;
  until?: string;
  /** Merges queries that differ in letter case, spacing or Unicode form. */
  foldQueries?: boolean;
  /** Counts each list as a search, though its user was shown it just before, or was paging or typing. */
  keepRepeats?: boolean;
  /** Whether a query in two regions is two queries (the default) or one, or which region alone is read. */
  regions?: 'apart' | 'pool' | { only: string };
}

/** What the import report calls the lists that `keepRepeats` would keep. */
export const REPEATS = {
  again: 'lists that the same user had just been shown, merged into that search',
  more: 'lists that go on with their user’s search, added to it',
  typed: 'queries that were still being typed, merged into the finished one',
};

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
  /** For a table that could not be read: what to do. */
  advice?: string;
  /** The columns that could be features, each with the reason if it is left out by default. */
  numeric: { name: string; leftOut?: string }[];
  features: string[];
  /** The columns that are kept with each session. */
  kept: string[];
  /** Whether its dates could be day first or month first. */
  asksDateOrder?: boolean;
  /** If one search shows several named lists: their column, and the names to choose from. */
  asksList?: { column: string; names: string[] };
  /** Whether its format declares the columns. */
  isDeclared?: boolean;
  /** For a table whose clicks lie in another. */
  clickTable?: TablePreview;
  /** If the click column names actions: the commonest in the first rows. */
  actions?: ActionCount[];
  delimiter?: string;
  sheet?: string;
  sheets?: string[];
}

export interface ActionCount {
  name: string;
  count: number;
  /** Whether it was counted as a click. */
  counted: boolean;
  /** Present if it was read as showing a result. */
  shown?: true;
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
