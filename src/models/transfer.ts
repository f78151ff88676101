import type { Sessions } from '../log/click-log.ts';
import { pairPlaces } from '../log/places.ts';
import { mean, range } from '../util/math.ts';
import { priorEvidence, type FittedModel, type FittedTable } from './fitted.ts';
import { lastClickCell, type Table } from './model.ts';
import { priorMean, type RankerPrior } from './ranker-prior.ts';
import { tableSize } from './tables.ts';

/** For each query and pair of the new log, its number in the old one or -1; and how many pairs the old one had. */
export interface Renumbering {
  query: Int32Array;
  pair: Int32Array;
  oldPairs: number;
  /** For a new pair: an old one with the same document, or -1. */
  sameDocument(pair: number): number;
}

/** Renumbers a table's prior, and gives each new pair its own mean, by the rank at which the log shows it. */
function placeNewPairs(
  { query, document, ...byRank }: RankerPrior,
  values: Float64Array,
  log: Sessions,
  numbers: Renumbering,
): RankerPrior {
  const { firstPair, queries, pairs } = log.vocabulary;
  const ranker: RankerPrior = {
    ...byRank,
    query: new Float32Array(queries).map((_, own) => query[numbers.query[own]] ?? 1),
    document:
      document &&
      new Float32Array(pairs).map(
        (_, pair) => document[numbers.pair[pair]] ?? document[numbers.sameDocument(pair)] ?? 1,
      ),
  };
  const { place } = pairPlaces(log);
  for (let own = 0; own < queries; own++) {
    for (let pair = firstPair[own]; pair < firstPair[own + 1]; pair++)
      if (numbers.pair[pair] < 0 && place[pair] >= 0) values[pair] = priorMean(ranker, own, pair, place[pair]);
  }
  return ranker;
}

/** A fitted model for another log. New pairs get the prior's mean, and deeper ranks the values of the deepest. */
export function transfer(fitted: FittedModel, log: Sessions, numbers: Renumbering): FittedModel {
  const { query, pair, oldPairs } = numbers;
  const { vocabulary } = log;
  const { model } = fitted;
  const depth = Math.max(fitted.depth, vocabulary.depth);
  const deepest = fitted.depth - 1;
  const sourcesOf = (table: Table): ArrayLike<number> | undefined => {
    if (table.by === 'pair' || table.by === 'quotient') {
      if (!model.pages) return pair;
      const pagers = model.pages.perQuery ? query.map((old) => (old < 0 ? -1 : oldPairs + old)) : [oldPairs];
      const sources = new Int32Array(pair.length + pagers.length);
      sources.set(pair);
      sources.set(pagers, pair.length);
      return sources;
    }
    if (table.by === 'rank' || table.by === 'first-vertical')
      return range(depth).map((rank) => Math.min(rank, deepest));
    if (table.by === 'last-click') {
      // A deeper cell takes that of the deepest rank at the same distance from the click, as far as there is one.
      return range(depth).flatMap((rank) =>
        range(rank + 1).map((click) =>
          lastClickCell(
            Math.min(rank, deepest),
            click && Math.min(deepest, Math.max(1, click - Math.max(0, rank - deepest))),
          ),
        ),
      );
    }
    // Refuses a log without grades.
    if (table.by === 'grade') tableSize(model, table, vocabulary);
  };
  const tables = fitted.tables.map((table, index): FittedTable => {
    const sources = sourcesOf(model.tables[index]);
    if (!sources) return table;
    const sides = model.tables[index].layout ? 2 : 1;
    const moved = (values: ArrayLike<number>, unseen: number): Float64Array =>
      new Float64Array(sides * sources.length).map((_, entry) => {
        const source = sources[Math.floor(entry / sides)];
        return source < 0 ? unseen : values[sides * source + (entry % sides)];
      });
    const evidence = table.evidence && new Float32Array(moved(table.evidence, priorEvidence(table)));
    const ownShare = table.ownShare && new Float32Array(moved(table.ownShare, 0));
    // Under a prior that knows the ranker, only the "next page" items of new queries keep this value.
    const unseen = table.ranker && model.pages ? mean(table.values.subarray(oldPairs)) : table.prior.mean;
    const values = moved(table.values, unseen);
    const ranker = table.ranker && placeNewPairs(table.ranker, values, log, numbers);
    return { ...table, values, evidence, ownShare, ranker };
  });
  return { model, tables, depth };
}
