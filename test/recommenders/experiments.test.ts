import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { summarise, verdictOf } from '../../src/benches/recommenders/compare.ts';
import { positivesOf } from '../../src/benches/recommenders/data/prepare.ts';
import { sampleInteractions } from '../../src/benches/recommenders/data/sample.ts';
import { EBPR } from '../../src/benches/recommenders/ebpr/settings.ts';
import { auc, casesOf, evaluate, precision, recall } from '../../src/benches/recommenders/evaluation.ts';
import { LESSON_DEFAULTS, LESSON_ROUNDS, lessonJobs } from '../../src/benches/recommenders/lesson.ts';
import { packed } from '../../src/benches/recommenders/lists.ts';
import { feedbackLoop } from '../../src/benches/recommenders/loop.ts';
import { recommend } from '../../src/benches/recommenders/recommend.ts';
import { mergedRuns, parseRuns, protocolOf, runsCsv, storedRuns } from '../../src/benches/recommenders/runs.ts';
import { modelJson, parseModel } from '../../src/benches/recommenders/saved-model.ts';
import { fixedScorer, scorerOf } from '../../src/benches/recommenders/scorers.ts';
import { planJobs, SEARCH_DEFAULTS } from '../../src/benches/recommenders/search.ts';
import { SYSTEMS } from '../../src/benches/recommenders/systems.ts';
import { taskFor, train } from '../../src/benches/recommenders/train.ts';
import { range } from '../../src/util/math.ts';
import { job, small, table } from './helpers.ts';

const quick = { epochs: 3, factors: 4, learningRate: 0.02 };
const fixture = (name) =>
  JSON.parse(readFileSync(new URL(`../fixtures/recommenders/${name}`, import.meta.url), 'utf8'));

test('AUC, NDCG, precision and recall match a calculation by hand', async () => {
  const cases = casesOf([{ user: 0, candidates: [0, 1, 2, 3, 4], heldOut: [1, 2, 4] }], packed([[]]), 'test');
  const { metrics } = await evaluate(fixedScorer([5, 4, 1, 1, 3]), cases, 2, { auc, precision, recall });
  const second = 1 / Math.log2(3);
  expect(metrics).toEqual({ 'ndcg@2': second / (1 + second), auc: 2.5 / 6, 'precision@2': 1 / 2, 'recall@2': 1 / 3 });
});

test('the threshold applies first, then the minimum per item, then per user, each once', () => {
  const data = table([
    ['a', 'x', 5],
    ['a', 'y', 5],
    ['b', 'x', 4],
    ['b', 'y', 4],
    ['c', 'z', 4],
    ['a', 'z', 4],
    ['c', 'x', 1],
    ['c', 'w', 5],
  ]);
  const kept = positivesOf(data, { threshold: 4, minPerItem: 2, minPerUser: 2 });
  expect([kept.userIds, kept.itemIds, kept.user.length]).toEqual([['a', 'b'], ['x', 'y', 'z'], 5]);
  expect(() => positivesOf(data, { threshold: 6 })).toThrow(/threshold of 6/);
});

describe('training', () => {
  test('a seed repeats exactly, and repeats share its split', async () => {
    const [first, again, second] = await Promise.all(
      [0, 0, 1].map((repeat) => train(small, job('ebpr', quick, repeat))),
    );
    expect(again.weights).toEqual(first.weights);
    expect(second.weights).not.toEqual(first.weights);
    expect(second.run.baseline).toEqual(first.run.baseline);
  });

  test('it keeps a copy of the best epoch on validation data, and stops when patience runs out', async () => {
    const own = job('bpr', { validation: true, epochs: 200, evaluateEvery: 1, patience: 4, learningRate: 0.02 });
    const { run, weights } = await train(small, own);
    expect(run.curve.length).toBe(run.epoch + 4);
    expect(run.validation).toBe(Math.max(...run.curve.map(({ ndcg }) => ndcg)));
    const { metrics } = await evaluate(scorerOf('bpr', own.settings, weights), taskFor(small, own).validation, 10);
    expect(metrics['ndcg@10']).toBe(run.validation);
  });

  test('the baseline counts the training data alone', async () => {
    // Everyone's latest item is z, which training never sees.
    const rows = range(40).flatMap((user) => [
      [user, `a${user}`, 1, 1],
      [user, 'z', 1, 2],
    ]);
    expect((await train(table(rows), job('bpr', quick))).run.baseline['hr@10']).toBe(0);
  });

  test.each(['bpr', 'hybrid', 'bert4rec'])('the optimiser, its options and the penalty all reach %s', async (model) => {
    const changes = [{}, { optimiser: 'rmsprop' }, { momentum: 0.5 }, { smoothing: 0.9 }, { l2: 0.1 }];
    const losses = [];
    for (const change of changes) {
      const own = job(model, { ...quick, optimiser: 'adam', window: 4, batch: 60, ...change });
      losses.push((await train(small, own)).run.curve.at(-1).loss);
    }
    expect(new Set(losses).size).toBe(changes.length);
  });

  test.each([
    ['bpr', 'hr'],
    ['hybrid', 'recall'],
    ['bert4rec', 'recall'],
  ])('%s reports further cut-offs', async (model, other) => {
    const metricsWith = async (more) =>
      (await train(small, job(model, { ...quick, epochs: 1, window: 4, ...more }))).run.metrics;
    const [further, main] = [await metricsWith({ cutoffs: '1, 3' }), await metricsWith({ cutoff: 3 })];
    expect(further).toMatchObject({
      'ndcg@1': expect.any(Number),
      'ndcg@3': main['ndcg@3'],
      [`${other}@3`]: main[`${other}@3`],
    });
  });

  test('without validation data it keeps the last epoch, however the test data did', async () => {
    const { run } = await train(small, job('bpr', { epochs: 30, evaluateEvery: 1, learningRate: 0.02 }));
    expect(Math.max(...run.curve.map(({ ndcg }) => ndcg))).toBeGreaterThan(run.metrics['ndcg@10']);
    expect([run.epoch, run.validation]).toEqual([30, null]);
  });

  test('divergence is an error that names the remedy', async () => {
    const wild = job('bpr', { optimiser: 'momentum', learningRate: 100 });
    await expect(train(small, wild)).rejects.toThrow(/Lower the learning rate/);
  });

  test.each(['bpr', 'hybrid', 'bert4rec'])('%s says so when there is too little data', async (model) => {
    const tiny = table([
      ['a', 'x'],
      ['a', 'y'],
      ['b', 'x'],
      ['b', 'y'],
    ]);
    await expect(train(tiny, job(model, { minPerUser: 1, minPerItem: 1 }))).rejects.toThrow(/too little data/);
  });
});

describe('searches', () => {
  const plan = (search, system = EBPR) =>
    planJobs(system, [system.models[0].id], system.defaults, { ...SEARCH_DEFAULTS, ...search });

  test('a grid tries each combination once per repeat, with validation data', () => {
    const jobs = plan({ search: 'grid', space: 'factors=4, 8 optimiser=adam,rmsprop', repeats: 2 });
    expect(jobs.map(({ settings, repeat }) => `${settings.factors} ${settings.optimiser} ${repeat}`).sort()).toEqual(
      ['4 adam', '4 rmsprop', '8 adam', '8 rmsprop'].flatMap((name) => [`${name} 0`, `${name} 1`]),
    );
    expect(jobs.every(({ settings }) => settings.validation)).toBe(true);
  });

  test.each(SYSTEMS)('a random search of $label draws different configurations from its own space', (system) => {
    expect(new Set(plan({ search: 'random' }, system).map((one) => JSON.stringify(one))).size).toBe(7);
  });

  test.each([
    ['size=3', /"size=3" must be name=value/],
    ['__proto__=1', /must be name=value/],
    ['factors=0', /factors must be a whole number/],
    [`seed=${range(50)} epochs=${range(51).slice(1)}`, /2,500 trainings/],
  ])('the space %s is refused', (space, message) => {
    expect(() => plan({ search: 'grid', space })).toThrow(message);
  });

  const result = (model, factors, validation, byUser, repeat = 0) => ({
    run: {
      ...job(model, { factors }, repeat),
      data: { fingerprint: '' },
      validation,
      metrics: { 'ndcg@10': byUser.reduce((a, b) => a + b) / byUser.length },
      baseline: { 'ndcg@10': 0.1 },
    },
    // Three times over, since a handful of users can show no lead.
    byUser: [...byUser, ...byUser, ...byUser],
    popularByUser: Array(3 * byUser.length).fill(0.1),
  });

  test('the best mean on validation data is chosen, though another tests better', () => {
    const summaries = summarise([
      result('bpr', 4, 0.5, [0.9]),
      result('bpr', 4, 0.1, [0.7], 1),
      result('bpr', 8, 0.4, [0.2]),
      result('bpr', 8, 0.3, [0.4], 1),
    ]);
    expect(summaries.map(({ isChosen }) => isChosen)).toEqual([false, true]);
    expect(summaries[1].spread['ndcg@10']).toBeCloseTo(Math.sqrt(0.02), 12);
    expect(verdictOf(summaries)).toMatch(/^BPR \(factors=8\) reaches an NDCG@10 of 0.300 against 0.100/);
  });

  test('the verdict calls a lead real only if it holds from user to user', () => {
    const verdict = (other) =>
      verdictOf(summarise([result('bpr', 4, null, other), result('ebpr', 4, null, [0.2, 0.5, 0.8])]));
    expect(verdict([0.1, 0.41, 0.7])).toMatch(/^EBPR ranks .* over BPR is larger than the noise/);
    expect(verdict([0.7, 0.41, 0.1])).toMatch(/is within the noise/);
  });

  test('and from repeat to repeat', () => {
    const verdict = (...levels) =>
      verdictOf(
        summarise(
          levels.flatMap((level, repeat) => [
            result('bpr', 4, null, [0.2, 0.3, 0.4], repeat),
            result(
              'ebpr',
              4,
              null,
              [0.2, 0.3, 0.4].map((own) => own + level),
              repeat,
            ),
          ]),
        ),
      );
    expect(verdict(0.1, 0.11, 0.09)).toMatch(/over BPR is larger than the noise/);
    expect(verdict(0.4, -0.1, 0)).toMatch(/over BPR is within the noise/);
  });

  test('so does a lead over popularity', () => {
    const verdict = (byUser) => verdictOf(summarise([result('bpr', 4, null, byUser)]));
    expect(verdict([0, 0, 0.9])).toMatch(/popular items first, a gap within the noise\.$/);
    expect(verdict([0.3, 0.29, 0.31])).toMatch(/popular items first\.$/);
  });
});

test('a recommendation is new to the user, and explained by the user’s own similar items', async () => {
  const { history, recommendations } = await recommend(await train(small, job('ebpr', quick)), '3');
  expect(history.toReversed()).toEqual(
    [...small.item].filter((_, row) => small.user[row] === 2).map((item) => small.titles[item]),
  );
  expect(recommendations.map(({ score }) => score)).toEqual(
    recommendations.map(({ score }) => score).sort((a, b) => b - a),
  );
  expect(recommendations.filter(({ title }) => !history.includes(title))).toHaveLength(10);
  const reasons = recommendations.flatMap(({ because }) => because);
  expect(reasons.length).toBeGreaterThan(10);
  expect(history).toEqual(expect.arrayContaining(reasons));
});

describe('stored formats', () => {
  test.each(['uebpr', 'hybrid', 'itps'])('a saved %s model opens as it was', async (id) => {
    const { run, catalogue, weights } = await train(small, job(id, quick));
    expect(parseModel(JSON.parse(modelJson({ run, catalogue, weights })))).toEqual({ run, catalogue, weights });
  });

  test.each(['ebpr', 'hybrid', 'itps'])(
    'the version 1 file of %s gives the recommendations that it gave',
    async (id) => {
      const { recommendations } = await recommend(parseModel(fixture(`${id}-v1.json`)), '1');
      expect(recommendations.map(({ item }) => item)).toEqual(fixture('expected.json')[id]);
    },
  );

  test.each([
    [{ version: 2 }, /version 2/],
    [{ format: 'other' }, /is no saved recommender/],
    [{ titles: ['one'] }, /damaged: titles/],
    [{ weights: { users: [1] } }, /damaged: weights.users/],
    [{ histories: range(20).map(() => [999]) }, /damaged: histories/],
    [{ run: { ...fixture('ebpr-v1.json').run, settings: { factors: -1 } } }, /factors must be/],
  ])('a damaged model file is refused (%#)', (change, message) => {
    expect(() => parseModel({ ...fixture('ebpr-v1.json'), ...change })).toThrow(message);
  });

  test('a model that was trained on WebGPU recommends without it', async () => {
    const saved = fixture('itps-v1.json');
    saved.run.settings.backend = 'webgpu';
    expect((await recommend(parseModel(saved), '1')).recommendations[0].item).toBe(fixture('expected.json').itps[0]);
  });

  test('a version 1 table of runs opens whole, and holds each run once', () => {
    const runs = parseRuns(fixture('runs-v1.json'));
    expect(storedRuns(runs)).toMatchObject(fixture('runs-v1.json'));
    expect(mergedRuns(runs, [runs[0], { ...runs[0], repeat: 1 }])).toHaveLength(runs.length + 1);
  });

  test('a stored run of the earlier world had no drift, and is not set beside one of today’s', () => {
    const stored = fixture('itps-v1.json').run;
    const [earlier] = parseRuns(storedRuns([{ ...stored, settings: { ...stored.settings, world: 'semi-synthetic' } }]));
    expect(earlier.settings.drift).toBe(0);
    expect(protocolOf(earlier)).not.toBe(protocolOf({ ...earlier, world: { mse: 1, mseOfMean: 2 } }));
  });

  test('the CSV of runs keeps a file’s name from running as a formula', () => {
    const [run] = parseRuns(fixture('runs-v1.json'));
    expect(runsCsv([{ ...run, data: { name: '=1+1' } }]).split('\n')[1]).toContain(",'=1+1,ebpr,");
  });
});

describe('the feedback loop', () => {
  test('each round adds one new item per user, until none is left to list', async () => {
    const ring = table(range(12).flatMap((user) => range(6).map((step) => [`u${user}`, `i${(user + step) % 12}`])));
    const rounds = await feedbackLoop(ring, job('bpr', quick), 2);
    // In round 1 all six other items are listed, and every item has a twelfth of the interactions.
    expect(rounds[0]).toMatchObject({
      popularity: expect.closeTo(1 / 12, 12),
      novelty: expect.closeTo(Math.log2(12), 9),
      coverage: 1,
    });
    await expect(feedbackLoop(ring, job('bpr', quick), 8)).rejects.toThrow(/too little data/);
  });

  test('it runs with the transformer', async () => {
    const rounds = await feedbackLoop(small, job('itps', quick), 2);
    expect(rounds.map(({ round }) => round)).toEqual([1, 2]);
    expect(rounds[1].ndcg).toBeGreaterThan(rounds[0].ndcg);
  });

  test('in the lesson BPR’s lists grow more popular while its accuracy seems to rise, and UBPR’s stay less so', async () => {
    const data = sampleInteractions();
    const [bpr, ubpr] = await Promise.all(
      lessonJobs(LESSON_DEFAULTS).map((one) => feedbackLoop(data, one, LESSON_ROUNDS)),
    );
    expect(bpr.at(-1).popularity).toBeGreaterThan(1.2 * bpr[0].popularity);
    expect(bpr.at(-1).novelty).toBeLessThan(bpr[0].novelty - 0.25);
    expect(bpr.at(-1).ndcg).toBeGreaterThan(1.4 * bpr[0].ndcg);
    expect(ubpr.at(-1).popularity).toBeLessThan(0.85 * bpr.at(-1).popularity);
  });
});
