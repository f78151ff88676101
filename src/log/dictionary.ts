import { gather, partition } from '../util/arrays.ts';
import { InputError, quoted } from '../util/errors.ts';
import { range } from '../util/math.ts';
import { LogBuilder } from './builder.ts';
import { documentText, queryText, regionOf, type ClickLog } from './click-log.ts';
import { contextOf, resultsOf } from './context.ts';
import { select, take } from './selection.ts';

export interface QueryEntry {
  query: string;
  region: string;
  documents: string[];
  grades?: ArrayLike<number>;
}

export function pairsOf({ vocabulary: { firstPair } }: ClickLog, query: number): number[] {
  return range(firstPair[query + 1] - firstPair[query]).map((offset) => firstPair[query] + offset);
}

export function entryOf(log: ClickLog, query: number): QueryEntry {
  const pairs = pairsOf(log, query);
  const { pairGrade } = log.vocabulary;
  const documents = pairs.map((pair) => documentText(log, pair));
  return {
    query: queryText(log, query),
    region: regionOf(log, query),
    documents,
    grades: pairGrade ? gather(pairGrade, pairs) : undefined,
  };
}

const CHUNK = 16;

/** Numbers a query's documents in a log that serves only as a dictionary. */
export function addEntry(builder: LogBuilder, { query, region, documents, grades }: QueryEntry): void {
  for (let from = 0; from < documents.length; from += CHUNK) {
    const some = documents.slice(from, from + CHUNK);
    builder.add({ query, region, documents: some, clicks: [], grades: grades && some.map((_, k) => grades[from + k]) });
  }
}

/** For each query and pair of a log, its number in another log, or -1. An empty region matches any. */
export function matchByText(log: ClickLog, other: ClickLog): { query: Int32Array; pair: Int32Array } {
  const byText = partition(range(other.vocabulary.queries), (query) => queryText(other, query));
  const pair = new Int32Array(log.vocabulary.pairs).fill(-1);
  const query = new Int32Array(log.vocabulary.queries).map((_, own) => {
    const region = regionOf(log, own);
    const candidates = byText.get(queryText(log, own)) ?? [];
    const match =
      candidates.find((candidate) => regionOf(other, candidate) === region) ??
      candidates.find((candidate) => regionOf(other, candidate) === '' || (region === '' && candidates.length === 1));
    if (match === undefined) return -1;
    const documents = new Map(pairsOf(other, match).map((known) => [documentText(other, known), known]));
    for (const ownPair of pairsOf(log, own)) pair[ownPair] = documents.get(documentText(log, ownPair)) ?? -1;
    return match;
  });
  return { query, pair };
}

const pairsByDocument = new WeakMap<ClickLog, Map<string, number>>();

/** Some pair of a log that has this document, whatever its query; -1 if there is none. */
export function pairWithDocument(log: ClickLog, text: string): number {
  if (!pairsByDocument.has(log)) {
    const pairs = new Map<string, number>();
    log.vocabulary.pairDocument.forEach((first, pair) => first === pair && pairs.set(documentText(log, pair), pair));
    pairsByDocument.set(log, pairs);
  }
  return pairsByDocument.get(log)!.get(text) ?? -1;
}

/** The log with its regions pooled, or with the sessions of one region alone. */
export function withoutRegions(log: ClickLog, only?: string): ClickLog {
  if (only !== undefined && !log.regions.includes(only)) {
    throw new InputError(
      `The log has no region ${quoted(only)}. It has ${log.regions.slice(0, 20).map(quoted).join(', ')}.`,
    );
  }
  if (log.regions.length === 1) return log;
  const isKept = (query: number): boolean => only === undefined || regionOf(log, query) === only;
  const builder = new LogBuilder();
  for (const query of range(log.vocabulary.queries).filter(isKept))
    addEntry(builder, { ...entryOf(log, query), region: '' });
  const dictionary = builder.finish();
  const numbers = matchByText(log, dictionary);
  const selection = select(log.count.map((count, row) => (isKept(log.query[row]) ? count : 0)));
  const kept = take(log, selection);
  const context = log.context && contextOf(log.context, selection.rows, resultsOf(log.start, selection.rows));
  const { depth, featureNames, isTotals, hasClicksAbove, outcome, alarms } = log.vocabulary;
  return {
    ...dictionary,
    ...kept,
    vocabulary: { ...dictionary.vocabulary, depth, featureNames, isTotals, hasClicksAbove, outcome, alarms },
    query: gather(numbers.query, kept.query),
    pair: gather(numbers.pair, kept.pair),
    firstTestRow: kept.rows,
    titles: log.titles,
    context,
  };
}
