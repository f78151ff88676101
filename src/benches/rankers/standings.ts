import { partition } from '../../util/arrays.ts';
import { sum } from '../../util/math.ts';
import type { Summary } from './comparison.ts';
import { isAlgorithm, type Contender } from './contenders.ts';
import { usableQueries, type Dataset } from './data/dataset.ts';
import { isClearGap } from '../../evaluate/paired-test.ts';
import { randomOrder, type RandomOrder } from './random-order.ts';

export type Rival = Contender | 'random';

/** The test queries as independent units, and what a random order scores on them. */
export interface TestSet {
  data: Dataset;
  /** The lists of each unit: their places among the usable test queries, and their shares of its sessions. */
  units: { place: number; share: number }[][];
  /** Each unit's share of all sessions. */
  shares: number[];
  random: RandomOrder;
}

export function testSetOf(data: Dataset): TestSet {
  const queries = usableQueries(data, 'test');
  const countAt = (place: number): number => data.logged?.count[queries[place]] ?? 1;
  const groups = [...partition(queries.keys(), (place) => data.logged?.query?.[queries[place]] ?? place).values()];
  const sessions = groups.map((places) => sum(places.map(countAt)));
  const total = sum(sessions);
  return {
    data,
    units: groups.map((places, unit) => places.map((place) => ({ place, share: countAt(place) / sessions[unit] }))),
    shares: sessions.map((own) => own / total),
    random: randomOrder(data, queries),
  };
}

/**
 * Tells whether one ranker's nDCG@10 is clearly above another's, on the seeds that both have finished. The algorithms
 * among themselves are one family of comparisons, and so are all of them against any one other ranker.
 */
export function leadTest(summaries: readonly Summary[], test: TestSet): (first: Rival, second: Rival) => boolean {
  const count = summaries.filter(({ contender }) => isAlgorithm(contender)).length;
  const seeds = [...new Set(summaries.flatMap(({ runs }) => runs.map(({ seed }) => seed)))];
  const scoresOf = (id: Rival, seed: number): Float64Array | undefined =>
    id === 'random'
      ? test.random.byQuery
      : summaries.find(({ contender }) => contender === id)?.runs.find((run) => run.seed === seed)?.byQuery;
  return (first, second) => {
    const gaps = seeds.flatMap((seed) => {
      const [a, b] = [scoresOf(first, seed), scoresOf(second, seed)];
      if (!a || !b) return [];
      return [
        test.units.map((lists) => lists.reduce((gap, { place, share }) => gap + share * (a[place] - b[place]), 0)),
      ];
    });
    const comparisons = isAlgorithm(first) && isAlgorithm(second) ? (count * (count - 1)) / 2 : count;
    return isClearGap(gaps, test.shares, Math.max(1, comparisons));
  };
}
