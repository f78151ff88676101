import { describe, expect, test } from 'vitest';
import { predictor } from '../../src/engine/predictor.ts';
import { loadTensorFlow } from '../../src/engine/tensorflow.ts';
import { parametersOf } from '../../src/evaluate/parameters.ts';
import { intervalOf, pairEstimator } from '../../src/evaluate/relevance.ts';
import { scoreModel } from '../../src/evaluate/score.ts';
import { fitModel } from '../../src/fit/fit.ts';
import { buildLog } from '../../src/log/builder.ts';
import { select, take } from '../../src/log/selection.ts';
import { queryCounts } from '../../src/log/statistics.ts';
import { CATALOGUE } from '../../src/models/catalogue/index.ts';
import { parseModel } from '../../src/models/parse.ts';
import { makeWorld } from '../../src/simulate/world.ts';
import { mean, range } from '../../src/util/math.ts';
import { split, whole } from '../logs.ts';

function meanError(fitted, truth, sessions) {
  const [found, expected] = [fitted, truth].map((model) => predictor(model, sessions));
  return mean(
    range(200).flatMap((row) =>
      range(5).map((k) => Math.abs(found(row).conditional[k] - expected(row).conditional[k])),
    ),
  );
}

describe.each(['em', 'classic', 'gradient'])('the method %s', (method) => {
  // The classic method's counted models assume that the last click ends a session, which is known to bias them.
  const ids = CATALOGUE.filter(
    ({ id, counted, family }) =>
      id !== 'two-tower' && !(method === 'classic' && counted && family === 'chain' && id !== 'cm'),
  ).map(({ id }) => id);
  test.each(ids)("recovers the click probabilities of %s's simulated users", async (id) => {
    const { log, truth } = makeWorld({ model: id, sessions: 12_000, queries: 3, depth: 5, shuffle: 1 });
    const { fitted } = await fitModel(parseModel(id), whole(log), { method });
    // Gradient descent sets a tenth of the sessions aside, and its decay shrinks even frequent pairs.
    expect(meanError(fitted, truth, log)).toBeLessThan(method === 'gradient' ? 0.02 : 0.015);
  });
});

test.each([
  ['dbn', 'continuation'],
  ['ccm', 'tau1'],
  ['pbm', 'examination'],
  ['dcm', 'continuation'],
])("EM recovers %s's %s", async (id, name) => {
  const { log, truth } = makeWorld({ model: id, sessions: 40_000, queries: 3, depth: 5, shuffle: 1 });
  const { fitted } = await fitModel(parseModel(id), whole(log));
  const [found, expected] = [fitted, truth].map((model) => [parametersOf(model)[name]].flat().slice(0, 3));
  expected.forEach((value, k) => expect(Math.abs(found[k] - value)).toBeLessThan(0.03));
});

test.each(['dbn+pbm', 'dbn+pbm:shared'])('%s finds the weights of 70% DBN and 30% PBM users', async (id) => {
  const { log } = makeWorld({ model: 'dbn+pbm', sessions: 40_000, queries: 100 });
  expect(Math.abs(parametersOf((await fitModel(parseModel(id), whole(log))).fitted).mixture[0] - 0.7)).toBeLessThan(
    0.05,
  );
});

describe('settings', () => {
  const { log } = makeWorld({ sessions: 1500, queries: 300 });
  const { train } = split(log);

  test.each(['em', 'classic', 'gradient'])(
    '%s holds a fixed parameter, runs exactly the iterations asked for, and repeats',
    async (method) => {
      const run = () =>
        fitModel(parseModel('dbn', { fixed: ['dbn.continuation=0.9'] }), train, { method, iterations: 8 });
      const [first, second] = [await run(), await run()];
      expect(parametersOf(first.fitted).continuation).toBe(0.9);
      expect(first.training.iterations).toBe(8);
      expect(second.fitted).toEqual(first.fitted);
    },
  );

  test('pairs that training never saw get the mean of the others, or the default relevance', async () => {
    const seen = new Set(train.pair);
    const unseen = range(log.vocabulary.pairs).find((pair) => !seen.has(pair));
    const attraction = async (options) => (await fitModel(parseModel('dctr'), train, options)).fitted.tables[0].values;
    const learned = await attraction({});
    expect(learned[unseen]).toBeCloseTo(mean([...seen].map((pair) => learned[pair])), 4);
    expect((await attraction({ method: 'classic' }))[unseen]).toBe(0.5);
    expect((await attraction({ defaultRelevance: 0.1 }))[unseen]).toBe(0.1);
  });

  test.each(['hashed', 'quotient'])(
    '%s tables have a tenth of the parameters, and predict between DBN and GCTR',
    async (kind) => {
      const dense = split(makeWorld({ sessions: 10_000, queries: 50, shuffle: 1 }).log);
      const [full, small, global] = [
        await fitModel(parseModel('dbn'), dense.train),
        await fitModel(parseModel(`dbn:${kind}`), dense.train),
        await fitModel(parseModel('gctr'), dense.train),
      ];
      expect(small.training.parameterCount / full.training.parameterCount).toBeCloseTo(0.1, 1);
      const scores = [global, small, full].map(({ fitted }) => scoreModel(fitted, dense.test).logLikelihood);
      expect(scores).toEqual(scores.toSorted((a, b) => a - b));
    },
  );
});

test('2 clicks in 2 do not outrank 9,000 in 10,000 by lower bound', async () => {
  const rows = [
    ['lucky', 1, 2],
    ['proven', 1, 9000],
    ['proven', 0, 1000],
  ];
  const log = buildLog(
    rows.map(([document, click, count]) => ({ query: 'q', documents: [document], clicks: [click], count })),
  );
  const estimate = pairEstimator((await fitModel(parseModel('dctr'), log, { method: 'classic' })).fitted, log);
  const [lucky, proven] = [0, 1].map((pair) => intervalOf(estimate(pair).relevance));
  // Beta(3, 1) has the distribution function x³.
  expect(lucky.low).toBeCloseTo(Math.cbrt(0.05), 5);
  expect(proven.low).toBeCloseTo(0.9 - 1.645 * 0.003, 3);
});

describe('networks', () => {
  const { train, test: held } = split(makeWorld({ model: 'pbm', sessions: 2500, queries: 2000, features: true }).log);
  const frequency = queryCounts(train);
  const unseen = take(held, select(held.count.map((count, row) => (frequency[held.query[row]] ? 0 : count))));

  test.each(['two-tower', 'pbm:linear', 'pbm:cross', 'pbm:parallel-cross'])(
    '%s predicts pairs never seen in training better than a table, and leaves no tensor',
    async (id) => {
      const scoreOf = async (model) =>
        scoreModel((await fitModel(parseModel(model), train, { hiddenLayers: '16' })).fitted, unseen).logLikelihood;
      expect(await scoreOf(id)).toBeGreaterThan((await scoreOf('pbm')) + 0.005);
      expect((await loadTensorFlow('wasm')).memory().numTensors).toBe(0);
    },
  );

  test.each(['dbn:deep', 'pbm:cross', 'pbm:parallel-cross'])(
    'scoring computes the same network that %s trained',
    async (id) => {
      // So small a rate leaves the weights as they were while the epoch's likelihood was taken.
      const { fitted, training } = await fitModel(parseModel(id), held, {
        iterations: 1,
        learningRate: 1e-12,
        dropout: 0,
      });
      expect(scoreModel(fitted, held).logLikelihood).toBeCloseTo(training.curve[0].logLikelihood, 5);
    },
  );

  test('a log without the columns is refused by name', async () => {
    await expect(fitModel(parseModel('two-tower'), makeWorld({ sessions: 50 }).log)).rejects.toThrow(
      'needs feature columns',
    );
    await expect(fitModel(parseModel('two-tower'), train, { documentFeatures: 'colour' })).rejects.toThrow(
      'no feature column "colour"',
    );
  });
});
