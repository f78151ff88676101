import { dcg, gainOf, satisfactionOfGrade } from '../../evaluate/ranking.ts';
import { mean, range, sum } from '../../util/math.ts';
import type { Dataset } from './data/dataset.ts';
import { atCutoffs, meanOfEach, type Metrics } from './metrics.ts';

/** The expected 1 / rank at which a user stops within `depth`, who stops at each document with its own chance. */
function reciprocalStop(stops: readonly number[], depth: number): number {
  // passed[k] is the mean, over all sets of k documents so far, of the chance to stop at none of them.
  const passed = range(Math.min(depth, stops.length) + 1).map((k) => Number(k === 0));
  stops.forEach((stop, before) => {
    for (let k = Math.min(before + 1, passed.length - 1); k > 0; k--) {
      passed[k] += (k / (before + 1)) * ((1 - stop) * passed[k - 1] - passed[k]);
    }
  });
  return sum(passed.slice(1).map((chance, k) => (passed[k] - chance) / (k + 1)));
}

/** The mean of `metricsOfRanking` over all orders of these grades. It is exact, so the floor adds no noise. */
export function metricsOfShuffle(grades: readonly number[], maxGrade: number): Metrics {
  const { length } = grades;
  const ideal = grades.toSorted((a, b) => b - a);
  const gains = ideal.map(gainOf);
  const [meanGain, stops] = [mean(gains), ideal.map((grade) => satisfactionOfGrade(grade, maxGrade))];
  const relevant = grades.filter((grade) => grade >= 1).length;
  const dcgAt = (n: number): number => dcg(Math.min(n, length), () => meanGain);
  let [mrr, noneYet] = [0, 1];
  for (let k = 0; k < length; k++) {
    mrr += (noneYet * relevant) / (length - k) / (k + 1);
    noneYet *= 1 - relevant / (length - k);
  }
  return {
    ...atCutoffs({
      ndcg: (n) => dcgAt(n) / (dcg(Math.min(n, length), (place) => gains[place]) || 1),
      dcg: dcgAt,
      err: (n) => reciprocalStop(stops, n),
      precision: (n) => (Math.min(n, length) * relevant) / length / n,
    }),
    mrr,
    map: relevant && mean(range(length).map((above) => (1 + (above * (relevant - 1)) / (length - 1)) / (above + 1))),
    arp: (length + 1) / 2,
    opa: gains[0] > gains[length - 1] ? 0.5 : NaN,
  };
}

export interface RandomOrder {
  metrics: Metrics;
  /** nDCG@10 of each query. */
  byQuery: Float64Array;
}

/** What shuffling each query's documents scores on average. */
export function randomOrder(data: Dataset, queries: readonly number[]): RandomOrder {
  const { grades, start, maxGrade } = data;
  const each = queries.map((query) => metricsOfShuffle([...grades.subarray(start[query], start[query + 1])], maxGrade));
  return {
    metrics: { ...meanOfEach(data, queries, each), agreement: 0.5 },
    byQuery: Float64Array.from(each, (metrics) => metrics['ndcg@10']),
  };
}
