import { beforeAll, describe, expect, it } from 'vitest';
import { dla } from '../../src/benches/rankers/algorithms/dla.ts';
import { ipw } from '../../src/benches/rankers/algorithms/ipw.ts';
import { LOSSES } from '../../src/benches/rankers/algorithms/losses.ts';
import { regressionEm } from '../../src/benches/rankers/algorithms/regression-em.ts';
import { ALGORITHMS } from '../../src/benches/rankers/contenders.ts';
import { sampleDataset } from '../../src/benches/rankers/data/sample.ts';
import { rankingSvm } from '../../src/benches/rankers/logging-ranker.ts';
import { adagrad } from '../../src/benches/rankers/network/adagrad.ts';
import { DEFAULTS } from '../../src/benches/rankers/settings.ts';
import { logit, mean, range, sigmoid, sum } from '../../src/util/math.ts';
import { gaussian, randomInteger, seeded } from '../../src/util/random.ts';
import { ALPHA, datasetOf, expectClose, expectWithin, gradientOf, run, THETA, trafficOf } from './helpers.ts';

const sample = sampleDataset();
// For tests that read only a curve.
const quick = { ...sample, parts: { ...sample.parts, valid: sample.parts.valid.slice(0, 60), test: [1400] } };
const normalised = (values) => [...values].map((value) => value / sum(values));

describe('on one fixed list with a free score per document', () => {
  const GRADES = [0, 3, 2, 1, 4, 0, 2, 3, 1, 4];
  const data = datasetOf([GRADES]);
  const alpha = GRADES.map((grade) => ALPHA[grade]);
  const settings = { steps: 1000, keep: 'last', propensities: 'oracle' };

  it('Naive learns theta * alpha, so grade 0 at rank 1 outranks grade 4 at rank 10', async () => {
    const { scores } = await run(data, 'naive', settings);
    expectWithin(normalised(scores.map(Math.exp)), normalised(alpha.map((own, k) => own * THETA[k])), 0.08);
    expect(scores[0]).toBeGreaterThan(scores[9]);
  });

  it('IPW with the oracle learns alpha', async () => {
    const { scores } = await run(data, 'ipw', settings);
    expectWithin(normalised(scores.map(Math.exp)), normalised(alpha), 0.08);
  });

  it('the sigmoid loss with weights 1 / theta learns alpha, whatever the rank', async () => {
    const traffic = trafficOf(data);
    for (const list of traffic.batch) list.weights.set(THETA.map((theta) => 1 / theta));
    const scores = new Float64Array(10);
    const update = adagrad(scores, { learningRate: 0.2, clip: 5, l2: 0 });
    for (let step = 0; step < 2000; step++) {
      await traffic.next(scores, undefined, true);
      update(Float64Array.from(gradientOf(LOSSES.sigmoid, traffic.batch, scores)));
    }
    expectClose(scores.map(sigmoid), alpha, 0.04);
  });

  it('RegressionEM finds theta when the relevance is right, as it keeps the lists without a click', async () => {
    const theta = new Float64Array(10).fill(0.9);
    const { loss, keepsClickless } = regressionEm(0.05, theta);
    const traffic = trafficOf(datasetOf([Array(10).fill(2)]));
    for (let step = 0; step < 1200; step++) {
      await traffic.next(undefined, undefined, keepsClickless);
      gradientOf(loss, traffic.batch, Array(10).fill(logit(ALPHA[2])));
    }
    expectClose(theta, THETA, 0.02);
  });

  it('DLA with phi frozen at ln theta has the gradient of IPW with the oracle, under a cap too', async () => {
    const traffic = trafficOf(data);
    await traffic.next();
    const scores = GRADES.map((grade, k) => grade - k / 3);
    const gradients = [null, 3].map((maxWeight) => {
      const options = { ...DEFAULTS, examinationRate: 0, maxWeight };
      const expected = gradientOf(ipw(options).loss, traffic.batch, scores);
      expectClose(gradientOf(dla(options, Float64Array.from(THETA, Math.log)).loss, traffic.batch, scores), expected);
      return expected;
    });
    expect(gradients[0]).not.toEqual(gradients[1]);
  });
});

it('IPW with all weights 1 equals Naive step for step', async () => {
  const settings = { steps: 40, keep: 'last', propensities: 'fitted' };
  const [naive, flat] = await Promise.all(
    ['naive', 'ipw'].map((id) => run(sample, id, settings, 1, { examination: [1] })),
  );
  expect(flat.curve).toEqual(naive.curve);
  expect(flat.ranker.parameters).toEqual(naive.ranker.parameters);
});

it('DLA with a noisy logging order and a free score per grade has every weight within 5% after 6,000 steps', async () => {
  const random = seeded(1);
  const lists = range(1000).map(() =>
    range(10)
      .map(() => randomInteger(random, 5))
      .map((grade) => ({ grade, old: grade + 2 * gaussian(random) }))
      .sort((a, b) => b.old - a.old)
      .map(({ grade }) => grade),
  );
  const data = datasetOf(lists, (grade) => grade);
  data.parts = { ...data.parts, valid: [0], test: [0] };
  const { propensities } = await run(data, 'dla', { steps: 6000, examinationRate: 0.05 });
  expectWithin(
    propensities,
    THETA.map((theta) => theta / THETA[0]),
    0.05,
  );
});

describe('with strong position bias and a weak logging ranker, over five seeds', () => {
  // Rank 1 is examined 38 times as often as rank 10. The last ranker is kept, so that no grade helps to choose it.
  const settings = { bias: 1.5, keep: 'last', steps: 1200, experiment: 200_000 };
  const runs = {};
  const ndcg = (id) => mean(runs[id].map(({ metrics }) => metrics['ndcg@10']));
  const overSeeds = (id, given) =>
    Promise.all([1, 2, 3, 4, 5].map((seed) => run(sample, id, { ...settings, ...given }, seed)));
  beforeAll(async () => {
    for (const id of ['logging', 'ceiling', 'naive', 'ipw', 'dla'])
      runs[id] = await overSeeds(id, id === 'ceiling' ? { steps: 500 } : {});
  });

  it.each(['ipw', 'dla'])('%s closes at least 70% of the gap between Naive and the ceiling', (id) => {
    const gap = ndcg('ceiling') - ndcg('naive');
    expect(ndcg('logging')).toBeLessThan(0.6);
    expect(ndcg('ceiling')).toBeGreaterThan(0.97);
    expect(gap).toBeGreaterThan(0.1);
    expect((ndcg(id) - ndcg('naive')) / gap).toBeGreaterThanOrEqual(0.7);
  });

  it('the propensities of DLA are within 15% of the truth at every rank', () => {
    const learned = range(10).map((k) => mean(runs.dla.map(({ propensities }) => propensities[k])));
    expectWithin(
      learned,
      THETA.map((theta) => (theta / THETA[0]) ** 1.5),
      0.15,
    );
  });

  it.each(['pdgd', 'dbgd'])('%s improves on its start', async (id) => {
    const curves = (await overSeeds(id, { steps: 300 })).map(({ curve }) => curve);
    expect(mean(curves.map((curve) => curve.at(-1).ndcg - curve[0].ndcg))).toBeGreaterThan(0.1);
  });
});

describe('every algorithm', () => {
  const cases = ALGORITHMS.flatMap(({ id }) =>
    ['offline', 'deterministic', 'stochastic'].map((regime) => [id, regime]),
  );

  it.each(cases)('%s learns in the regime %s', async (id, regime) => {
    // Sharp sampling, or the bandits would need thousands of steps to see through its noise.
    const { curve } = await run(quick, id, { regime, tau: 10, steps: 100, batch: 64, experiment: 20_000 });
    expect(curve.at(-1).ndcg).toBeGreaterThan(curve[0].ndcg + 0.08);
  });

  it.each([
    ['dla', { ranker: 'deep' }],
    ['pdgd', { ranker: 'deep', layerNorm: 'on' }],
    ['mgd', { ranker: 'deep' }],
    ['ipw', { loss: 'pairwise', user: 'ubm', propensities: 'oracle' }],
    ['dla', { loss: 'sigmoid', user: 'cascade', dlaRatio: 'sigmoid', steps: 300 }],
    ['naive', { scaling: 'log', steps: 300 }],
  ])('%s learns with %j', async (id, given) => {
    const { curve } = await run(quick, id, { steps: 60, batch: 64, ...given });
    expect(curve.at(-1).ndcg).toBeGreaterThan(curve[0].ndcg + 0.08);
  });

  it('repeats with its seed, and keeps the step that was best on validation', async () => {
    const [first, again, other] = await Promise.all(
      [1, 1, 2].map((seed) => run(sample, 'naive', { steps: 200 }, seed)),
    );
    expect(again.scores).toEqual(first.scores);
    expect(other.scores).not.toEqual(first.scores);
    expect(first.ranker.step).toBe(first.curve.toSorted((a, b) => b.ndcg - a.ndcg)[0].step);
  });
});

it('the ranking SVM finds the widest margin', () => {
  // The differences (2, 0) and (0, 1) need w1 >= 1/2 and w2 >= 1; their sum follows.
  const rows = Float32Array.of(2, 1, 0, 1, 0, 0);
  expectClose(rankingSvm(datasetOf([[2, 1, 0]]), rows, [0], 1), [0.5, 1], 1e-4);
});
