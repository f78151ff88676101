import { seeded, shuffle } from '../../util/random.ts';
import { dot } from '../../util/matrix.ts';
import { addScaled } from './algorithms/directions.ts';
import { usableQueries, type Dataset } from './data/dataset.ts';
import type { Settings } from './settings.ts';

const C = 200;
const EPOCHS = 50;
const MAX_PAIRS = 20_000;

/**
 * A linear ranking SVM: minimises |w|^2 / 2 + (C / queries) * sum of max(0, 1 - w . (better - worse)) over pairs,
 * by coordinate ascent in the dual.
 */
export function rankingSvm(data: Dataset, rows: Float32Array, queries: readonly number[], seed: number): Float32Array {
  const { start, grades } = data;
  const width = rows.length / grades.length;
  const rowOf = (doc: number): Float32Array => rows.subarray(doc * width, (doc + 1) * width);
  const pairs: { difference: Float32Array; multiplier: number }[] = [];
  for (const query of queries) {
    for (let better = start[query]; better < start[query + 1]; better++) {
      for (let worse = start[query]; worse < start[query + 1] && pairs.length < MAX_PAIRS; worse++) {
        if (grades[better] <= grades[worse]) continue;
        pairs.push({ difference: addScaled(rowOf(better).slice(), -1, rowOf(worse)), multiplier: 0 });
      }
    }
  }
  const weights = new Float32Array(width);
  const random = seeded(seed, 4);
  for (let epoch = 0; epoch < EPOCHS; epoch++) {
    for (const pair of shuffle(pairs, random)) {
      const { difference, multiplier } = pair;
      const step = (1 - dot(weights, difference)) / dot(difference, difference);
      pair.multiplier = Math.min(Math.max(multiplier + step, 0), C / queries.length);
      addScaled(weights, pair.multiplier - multiplier, difference);
    }
  }
  return weights;
}

/** The score of every document under the ranker whose lists the offline algorithms learn from. */
export function loggingScores(data: Dataset, rows: Float32Array, settings: Settings, seed: number): Float64Array {
  const { start, grades } = data;
  const scores = new Float64Array(grades.length);
  // The order of an SVMlight file is seldom a ranking; the other kinds of data bring one.
  const fits = settings.logging === 'auto' ? data.format === 'svmlight' : settings.logging === 'svm';
  if (!fits || data.logged) {
    for (let query = 0; query < start.length - 1; query++) {
      for (let doc = start[query]; doc < start[query + 1]; doc++) scores[doc] = start[query] - doc;
    }
    return scores;
  }
  const hasPair = (query: number): boolean => new Set(grades.subarray(start[query], start[query + 1])).size > 1;
  const queries = shuffle(usableQueries(data, 'train').filter(hasPair), seeded(seed, 3));
  const weights = rankingSvm(data, rows, queries.slice(0, Math.ceil(settings.loggingShare * queries.length)), seed);
  return scores.map((_, doc) => dot(weights, rows.subarray(doc * weights.length)));
}
