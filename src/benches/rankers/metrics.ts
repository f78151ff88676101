import { dcg, gainOf, satisfactionOfGrade } from '../../evaluate/ranking.ts';
import { sum } from '../../util/math.ts';
import type { Dataset } from './data/dataset.ts';
import { rankAll, rankTop } from './ordering.ts';

export const CUTOFFS = [1, 3, 5, 10];

/** By name, such as `ndcg@10` or `mrr`. */
export type Metrics = Record<string, number>;

/** The nDCG of the documents `from` to `to` - 1, cut off at the length of `top`, which is scratch space. */
export function ndcgOfTop(
  scores: ArrayLike<number>,
  grades: ArrayLike<number>,
  from: number,
  to: number,
  top: Int32Array,
): number {
  const dcgBy = (keys: ArrayLike<number>): number =>
    dcg(rankTop(keys, from, to, top), (place) => grades[top[place]] && gainOf(grades[top[place]]));
  return dcgBy(scores) / (dcgBy(grades) || 1);
}

/** The share of the pairs with different values in which the higher comes first; NaN without such a pair. */
function orderedShare(values: readonly number[]): number {
  let [ordered, pairs] = [0, 0];
  for (let i = 0; i < values.length; i++) {
    for (let j = i + 1; j < values.length; j++) {
      if (values[i] !== values[j]) pairs++;
      if (values[i] > values[j]) ordered++;
    }
  }
  return ordered / pairs;
}

/** Each metric at each cut-off, by name. */
export function atCutoffs(metrics: Record<string, (n: number) => number>): Metrics {
  return Object.fromEntries(
    Object.entries(metrics).flatMap(([name, at]) => CUTOFFS.map((n) => [`${name}@${n}`, at(n)])),
  );
}

/** Of one query, from its grades in ranked order. Relevant means a grade of 1 or more. */
export function metricsOfRanking(grades: readonly number[], maxGrade: number): Metrics {
  const dcgOf = (ranked: readonly number[], n: number): number =>
    dcg(Math.min(n, ranked.length), (place) => gainOf(ranked[place]));
  const ideal = grades.toSorted((a, b) => b - a);
  const relevantRanks = grades.flatMap((grade, k) => (grade >= 1 ? k + 1 : []));
  const atCutoff = {
    ndcg: (n: number) => dcgOf(grades, n) / (dcgOf(ideal, n) || 1),
    dcg: (n: number) => dcgOf(grades, n),
    err: (n: number) =>
      grades.slice(0, n).reduceRight((later, grade, k) => {
        const stop = satisfactionOfGrade(grade, maxGrade);
        return stop / (k + 1) + (1 - stop) * later;
      }, 0),
    precision: (n: number) => relevantRanks.filter((rank) => rank <= n).length / n,
  };
  return {
    ...atCutoffs(atCutoff),
    mrr: 1 / (relevantRanks[0] ?? Infinity),
    map: sum(relevantRanks.map((rank, found) => (found + 1) / rank)) / (relevantRanks.length || 1),
    arp: sum(grades.map((grade, k) => (k + 1) * grade)) / sum(grades),
    opa: orderedShare(grades),
  };
}

/** Over the queries that have a value. A logged list counts as often as it was shown. */
function meanOver(data: Dataset, queries: readonly number[], valueAt: (index: number) => number): number {
  let [total, weight] = [0, 0];
  queries.forEach((query, index) => {
    const value = valueAt(index);
    const count = data.logged?.count[query] ?? 1;
    if (Number.isNaN(value)) return;
    total += count * value;
    weight += count;
  });
  return total / weight;
}

/** The means of `each` query's metrics. */
export function meanOfEach(data: Dataset, queries: readonly number[], each: readonly Metrics[]): Metrics {
  const names = Object.keys(each[0] ?? {});
  return Object.fromEntries(names.map((name) => [name, meanOver(data, queries, (index) => each[index][name])]));
}

/** All metrics, and `agreement`: the share of the pairs that are ordered as by the logging ranker. */
export function meanMetrics(
  data: Dataset,
  queries: readonly number[],
  scores: ArrayLike<number>,
  loggingScores?: ArrayLike<number>,
): Metrics {
  const each = queries.map((query): Metrics => {
    const ranking = rankAll(scores, data.start[query], data.start[query + 1]);
    const inOrder = (values: ArrayLike<number>): number[] => ranking.map((doc) => values[doc]);
    const metrics = metricsOfRanking(inOrder(data.grades), data.maxGrade);
    return loggingScores ? { ...metrics, agreement: orderedShare(inOrder(loggingScores)) } : metrics;
  });
  return meanOfEach(data, queries, each);
}

/** nDCG@10 of each query. */
export function ndcgByQuery(
  { start, grades }: Dataset,
  queries: readonly number[],
  scores: ArrayLike<number>,
): Float64Array {
  const top = new Int32Array(10);
  return new Float64Array(queries.length).map((_, i) =>
    ndcgOfTop(scores, grades, start[queries[i]], start[queries[i] + 1], top),
  );
}

/** nDCG@10 alone, which is quick enough for learning curves. */
export function meanNdcg(data: Dataset, queries: readonly number[], scores: ArrayLike<number>): number {
  const each = ndcgByQuery(data, queries, scores);
  return meanOver(data, queries, (index) => each[index]);
}
