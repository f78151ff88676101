import { textAt, type Texts } from './texts.ts';

/** What a model must know of a log's queries and pairs, without their texts. */
export interface Vocabulary {
  queries: number;
  pairs: number;
  /** One more than the deepest rank. */
  depth: number;
  /** The pairs of query q are firstPair[q] to firstPair[q + 1] - 1. */
  firstPair: Int32Array;
  /** Hashes of the texts: they give an order and a table row that do not depend on the file's order. */
  queryHash: Int32Array;
  pairHash: Int32Array;
  /** A number for each pair's document, the same under every query: that of the whole log's first pair with it. */
  pairDocument: Int32Array;
  /** In the training part of a split: each pair's mean ln rank in the test part, which places the pairs new there. */
  heldOutPlace?: Float32Array;
  /** By rank, where the ranker's moves would mislead a fit: the corrected examination, which a table by rank is held at. */
  examination?: number[];
  /** Editorial grades from 0 up; NaN where a pair has none. */
  pairGrade: Float32Array | null;
  featureNames: string[];
  /** The log came as totals: each row is one result, and its count is a number of impressions. */
  isTotals?: boolean;
  /** Whether those totals are also by the latest click above. The sessions then have `clickAbove`. */
  hasClicksAbove?: boolean;
  /** What the user chose as the good end of a click, such as a purchase. */
  outcome?: string;
  /** Signs that the files were misread. They head every result. */
  alarms?: string[];
}

/** Sessions in columns. Row r stands for count[r] equal sessions, with the results start[r] to start[r + 1] - 1. */
export interface Sessions {
  vocabulary: Vocabulary;
  rows: number;
  start: Int32Array;
  query: Int32Array;
  count: Float64Array;
  /** The chance that the user wants vertical results. */
  intent: Float32Array;

  pair: Int32Array;
  /** From 0, rising within a row, with gaps where the log has them. */
  rank: Uint16Array;
  click: Uint8Array;
  vertical: Uint8Array;
  /** If an outcome was chosen: 1 for a click that had it. */
  outcome?: Uint8Array;
  /** In totals: the rank of the latest click above the result, from 1; 0 for none. */
  clickAbove?: Uint16Array;
  /** One value per result and feature name, NaN where missing; empty if the features were left behind. */
  features: Float32Array;
}

/** A column that describes sessions, such as their device. */
export interface KeptColumn {
  name: string;
  values: string[];
  /** By row, the place of its value. */
  code: Int32Array;
}

/** What the files say of each row beside its list. */
export interface Context {
  /** In milliseconds since 1970; NaN where unknown. */
  time?: Float64Array;
  /** Why the order of the times is not known. */
  timeDoubt?: string;
  columns: KeptColumn[];
  /** Of each row that came as a grid: how many results stood side by side. */
  gridWidth?: Int32Array;
  /** The place of each row's user in `userNames`; -1 where unknown. */
  user?: Int32Array;
  userNames?: Texts;
  /** `hashOfText` of each row's search id. With its query, that tells a search without the memory of the ids. */
  search?: Int32Array;
  /** By result: 1 if a column marks it as an ad or as pinned. */
  sponsored?: Uint8Array;
  /** By result: its rank before a random swap, counted as `rank` is. */
  originalRank?: Uint16Array;
}

/** Sessions that have not been merged, with what the files say of each. A row whose count is 0 is left out. */
export interface Searches extends Sessions {
  context?: Context;
}

/** Searches that found nothing. No model is fitted on them. */
export interface EmptySearches {
  query: string[];
  region: string[];
  count: Float64Array;
  context: Context;
}

/** A whole log in file order, with its texts. */
export interface ClickLog extends Searches {
  queryTexts: Texts;
  queryRegion: Int32Array;
  regions: string[];
  /** The document of each pair. */
  documentTexts: Texts;
  /** Rows from here on came from a separate test file; equal to `rows` if there was none. */
  firstTestRow: number;
  /** By document id, from the log's own column or a table of titles. */
  titles?: Map<string, string>;
  withoutResults?: EmptySearches;
}

export function queryText(log: ClickLog, query: number): string {
  return textAt(log.queryTexts, query);
}

export function regionOf(log: ClickLog, query: number): string {
  return log.regions[log.queryRegion[query]];
}

export function documentText(log: ClickLog, pair: number): string {
  return textAt(log.documentTexts, pair);
}
