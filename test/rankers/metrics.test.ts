import { expect, it } from 'vitest';
import { meanMetrics, meanNdcg, metricsOfRanking } from '../../src/benches/rankers/metrics.ts';
import { datasetOf, expectClose } from './helpers.ts';

it('the grades (0, 2, 1) give the figures worked out by hand', () => {
  const metrics = metricsOfRanking([0, 2, 1], 2);
  const names = ['dcg@10', 'ndcg@10', 'err@10', 'mrr', 'map', 'arp', 'opa', 'precision@3', 'precision@10'];
  expectClose(
    names.map((name) => metrics[name]),
    [2.3928, 0.659, 0.3958, 0.5, 0.5833, 2.3333, 1 / 3, 2 / 3, 0.2],
    5e-5,
  );
});

it('every metric with a cut-off honours it', () => {
  const metrics = metricsOfRanking([0, 2, 1], 2);
  expect(['dcg', 'ndcg', 'err', 'precision'].map((name) => metrics[`${name}@1`])).toEqual([0, 0, 0, 0]);
});

it('means weigh a logged list by its count, and leave out queries that lack the metric', () => {
  const data = {
    ...datasetOf([
      [0, 1],
      [1, 1],
    ]),
    logged: { count: [3, 1] },
  };
  const metrics = meanMetrics(data, [0, 1], [2, 1, 2, 1], [2, 1, 1, 2]);
  const ndcg = (3 / Math.log2(3) + 1) / 4;
  expectClose([metrics.mrr, metrics.opa, metrics.agreement, metrics['ndcg@10']], [0.625, 0, 0.75, ndcg]);
  expect(meanNdcg(data, [0, 1], [2, 1, 2, 1])).toBeCloseTo(ndcg, 12);
});
