import { describe, expect, test } from 'vitest';
import { sampleInteractions } from '../../src/benches/recommenders/data/sample.ts';
import { addPair, pairDrawer } from '../../src/benches/recommenders/ebpr/learner.ts';
import { ebprTask, explanationMeasures } from '../../src/benches/recommenders/ebpr/task.ts';
import { splitForEbpr } from '../../src/benches/recommenders/ebpr/split.ts';
import { PAIR_WEIGHTS } from '../../src/benches/recommenders/ebpr/weights.ts';
import { packed } from '../../src/benches/recommenders/lists.ts';
import { Neighbourhoods } from '../../src/benches/recommenders/neighbours.ts';
import { Optimiser } from '../../src/benches/recommenders/optimiser.ts';
import { train } from '../../src/benches/recommenders/train.ts';
import { mean, range, sum } from '../../src/util/math.ts';
import { seeded } from '../../src/util/random.ts';
import { expectGradient, job, lists, small, table } from './helpers.ts';

test('the five weights of a worked example are 1, 2, 0.375, 0.75 and 0.4375', () => {
  const pair = { explainsChosen: 0.5, explainsOther: 0.25, propensity: 0.5, aroundChosen: 2, aroundOther: 2 };
  const weights = ['bpr', 'ubpr', 'ebpr', 'puebpr', 'uebpr'].map((model) => PAIR_WEIGHTS[model](pair));
  expect(weights).toEqual([1, 2, 0.375, 0.75, 0.4375]);
  expect(PAIR_WEIGHTS.uebpr({ ...pair, aroundOther: 0 })).toBe(0.5);
  expect(PAIR_WEIGHTS.uebpr({ ...pair, aroundOther: 0.1 })).toBe(0);
});

test('with every propensity at 1, UBPR is BPR, and pUEBPR and the mean form of UEBPR are EBPR', () => {
  // On a ring every item has four users.
  const training = packed(range(12).map((user) => [0, 1, 2, 4].map((step) => (user + step) % 12)));
  const weights = (model, neighbourhoodPropensity = 'sum') => {
    const { settings } = job(model, { neighbours: 4, neighbourhoodPropensity });
    return pairDrawer(model, { training, barred: training }, 12, settings)(seeded(1)).weight;
  };
  expect(weights('ubpr')).toEqual(weights('bpr'));
  expect(weights('puebpr')).toEqual(weights('ebpr'));
  expect(weights('uebpr', 'mean')).toEqual(weights('ebpr'));
  expect(weights('uebpr')).not.toEqual(weights('ebpr'));
  expect(weights('ebpr')).not.toEqual(weights('bpr'));
});

describe('the weights that training uses', () => {
  const histories = packed(range(120).map((user) => [...small.item].filter((_, row) => small.user[row] === user)));
  const { settings } = job('bpr', { neighbours: 5 });
  const split = splitForEbpr(histories, 160, true, settings);
  const owned = lists(split.training);
  const near = new Neighbourhoods(split.training, 160, 5);
  const theta = (item) => near.propensity[item];
  const explained = (user, item) => near.of(item).filter((other) => owned[user].includes(other)).length / 5;
  const corrected = (user, item) => explained(user, item) / sum(near.of(item).map(theta));

  test.each([
    ['bpr', () => 1],
    ['ubpr', (u, i) => 1 / theta(i)],
    ['ebpr', (u, i, j) => explained(u, i) * (1 - explained(u, j))],
    ['puebpr', (u, i, j) => (explained(u, i) * (1 - explained(u, j))) / theta(i)],
    ['uebpr', (u, i, j) => (corrected(u, i) * Math.max(0, 1 - corrected(u, j))) / theta(i)],
  ])('in %s follow its formula, and make up the first epoch’s loss', async (model, formula) => {
    const { other, weight } = pairDrawer(model, split, 160, settings)(seeded(1));
    const expected = owned.flatMap((own, u) =>
      own.map((i, place) => formula(u, i, other[split.training.start[u] + place])),
    );
    expect([...weight]).toEqual(expected.map((value) => expect.closeTo(value, 9)));
    // Scores stay near 0, where a pair costs its weight times ln 2.
    const { run } = await train(small, job(model, { neighbours: 5, epochs: 1, learningRate: 1e-8 }));
    expect(run.curve[0].loss / Math.LN2 / mean(expected)).toBeCloseTo(1, 1.4);
  });

  test.each([
    [0, (2 * 10 + 1 * 2) / 3],
    [0.25, (2 * 4 + 1 * 2) / 3],
  ])('given propensities, clipped at %f, belong to the row that they were given for', async (clip, expected) => {
    // The latest item is held out, and the disliked one dropped.
    const rows = range(30).flatMap((user) => [
      [user, `a${user}`, 1, 4, 0.001],
      [user, `b${user}`, 0, 0, 0.002],
      [user, `c${user}`, 1, 3, 0.1],
      [user, `d${user}`, 1, 1, 0.5],
      [user, `e${user}`, 1, 2, 0.1],
    ]);
    const data = { ...table(rows), propensity: Float32Array.from(rows, (row) => row[4]) };
    const { run } = await train(data, job('ubpr', { epochs: 1, learningRate: 1e-8, clip }));
    expect(run.curve[0].loss / Math.LN2).toBeCloseTo(expected, 2);
  });
});

test('the gradient of the weighted pairs matches finite differences', async () => {
  const optimiser = new Optimiser('adam', 1);
  const [users, items] = [2, 3].map((rows) => optimiser.table(rows, 4, 0.8, seeded(rows)));
  const pairs = [
    [0, 0, 1, 2],
    [0, 2, 1, 0.375],
    [1, 1, 0, 1],
    [1, 0, 1, 1],
  ];
  await expectGradient([users, items], () => pairs.reduce((loss, pair) => loss + addPair(users, items, ...pair), 0));
});

test('neighbourhoods are those of the full matrix of cosines, with ties broken by index', () => {
  const random = seeded(3);
  const owned = range(15).map(() => range(25).filter((item) => item !== 6 && random() < 0.2));
  const count = (...items) => owned.filter((own) => items.every((item) => own.includes(item))).length;
  const cosine = (a, b) => count(a, b) / Math.sqrt(count(a) * count(b)) || 0;
  const near = new Neighbourhoods(packed(owned), 25, 10);
  for (const item of range(25)) {
    const others = range(25).filter((other) => other !== item);
    others.sort((a, b) => Math.round(1e9 * (cosine(item, b) - cosine(item, a))));
    expect(near.of(item)).toEqual(others.slice(0, 10));
    expect(near.similarity(item, 3)).toBeCloseTo(cosine(item, 3), 12);
    expect(near.propensity[item]).toBeCloseTo(
      Math.sqrt(count(item) / Math.max(...range(25).map((one) => count(one)))),
      12,
    );
  }
});

test('the metrics of a list match a calculation by hand', () => {
  // Items 0 to 3 have 4, 2, 1 and 1 users; with two neighbours, item 1 has 0 and 2, and item 3 has 0 and 1.
  const measures = explanationMeasures(packed([[0, 1, 2], [0, 1], [0, 3], [0]]), 4, 2);
  const of = (name) => measures[name]({ user: 1, top: [1, 3], hits: [2] });
  expect([of('hr'), of('mep'), of('wmep'), of('div')]).toEqual([1, 1, (0.5 + 1) / 2, 0]);
  expect(of('avgpop')).toBeCloseTo((Math.SQRT1_2 + 0.5) / 2, 12);
  expect(of('efd')).toBeCloseTo((0.5 + 1) / 2, 12);
  expect(measures.div({ top: [0, 1, 2] })).toBeCloseTo((2 / Math.sqrt(8) + 1 / 2 + Math.SQRT1_2) / 3, 12);
});

describe('leaving one out', () => {
  const data = sampleInteractions(1500, 600);
  const task = ebprTask(data, job('bpr').settings);

  test('the latest item is for testing, the first in the file if times tie, and the next for validation', () => {
    const rows = [
      ['u', 'a', 1, 5],
      ['u', 'b', 1, 9],
      ['u', 'c', 1, 9],
      ['u', 'd', 1, 2],
    ];
    const others = range(9).map((item) => [`v${item}`, `x${item}`, 1, 0]);
    const { test, validation, training } = ebprTask(
      table([...rows, ...others]),
      job('bpr', { validation: true }).settings,
    );
    expect([test, validation].map(({ candidates }) => lists(candidates).map((list) => list.at(-1)))).toEqual([
      [1],
      [2],
    ]);
    expect(lists(training)[0]).toEqual([3, 0]);
  });

  test('a user has 100 test and 100 other validation negatives, which training never draws', () => {
    const { histories, itemIds } = task.catalogue;
    const { settings } = job('bpr', { validation: true });
    const split = splitForEbpr(histories, itemIds.length, true, settings);
    const { other } = pairDrawer('bpr', split, itemIds.length, settings)(seeded(1));
    const [own, tested, validated] = [histories, split.test.candidates, split.validation.candidates].map(lists);
    const drawn = lists({ start: split.training.start, members: other });
    for (const user of range(200)) {
      const barred = new Set([...own[user], ...tested[user], ...validated[user]]);
      expect(barred.size).toBe(own[user].length + 200);
      expect(drawn[user].filter((item) => barred.has(item))).toEqual([]);
    }
  });

  test('random scores give a hit rate of 10/101 and an NDCG of 0.045', async () => {
    const random = seeded(5);
    const { metrics } = await task.report(async (users, _, visit) => users.forEach((_, index) => visit(index, random)));
    // Three standard errors over 1,500 users.
    expect(Math.abs(metrics['hr@10'] - 10 / 101)).toBeLessThan(0.023);
    expect(Math.abs(metrics['ndcg@10'] - 0.045)).toBeLessThan(0.012);
    expect(metrics['wmep@10']).toBeLessThanOrEqual(metrics['mep@10']);
  });

  test('the held-out item loses ties', async () => {
    const { metrics } = await task.report(async (users, _, visit) =>
      users.forEach((_, index) => visit(index, () => 0)),
    );
    expect(metrics['hr@10']).toBe(0);
  });
});

test.each([
  [{}, 0.2],
  [{ testShare: 0.5 }, 0.5],
])('a random split with %j holds out %f of each user’s items', (more, share) => {
  const { training, catalogue } = ebprTask(small, job('bpr', { split: 'random', ...more }).settings);
  const sizes = lists(catalogue.histories).map(({ length }) => length - Math.round(share * length));
  expect(lists(training).map(({ length }) => length)).toEqual(sizes);
});

test.each(['bpr', 'ubpr', 'ebpr', 'puebpr', 'uebpr'])('%s beats popularity, with WMEP at most MEP', async (model) => {
  const { metrics, baseline } = (
    await train(sampleInteractions(), job(model, { epochs: 6, factors: 20, learningRate: 0.005 }))
  ).run;
  expect(Object.keys(metrics)).toEqual(
    ['ndcg', 'hr', 'mep', 'wmep', 'avgpop', 'efd', 'div'].map((name) => `${name}@10`),
  );
  expect(metrics['ndcg@10']).toBeGreaterThan(1.5 * baseline['ndcg@10']);
  expect(metrics['wmep@10']).toBeLessThanOrEqual(metrics['mep@10']);
});
