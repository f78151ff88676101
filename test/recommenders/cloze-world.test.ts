import { describe, expect, test, vi } from 'vitest';
import {
  addCell,
  CROSS_ENTROPY,
  Factorisation,
  factorise,
  SQUARED_ERROR,
} from '../../src/benches/recommenders/cloze/factorisation.ts';
import { eventLines, truthLines } from '../../src/benches/recommenders/cloze/world-export.ts';
import * as tasks from '../../src/benches/recommenders/cloze/task.ts';
import * as advice from '../../src/benches/recommenders/recommend.ts';
import { fitWorld } from '../../src/benches/recommenders/cloze/world-fit.ts';
import { FILE_DEFAULTS } from '../../src/benches/recommenders/data/options.ts';
import { readInteractions } from '../../src/benches/recommenders/data/read.ts';
import { feedbackLoop, pickFrom } from '../../src/benches/recommenders/loop.ts';
import { blobSource } from '../../src/formats/bytes/source.ts';
import { buildWorld, drawChoice, drifting, worldOf } from '../../src/benches/recommenders/cloze/world.ts';
import { sampleInteractions } from '../../src/benches/recommenders/data/sample.ts';
import { tally } from '../../src/benches/recommenders/lists.ts';
import { Optimiser } from '../../src/benches/recommenders/optimiser.ts';
import { train } from '../../src/benches/recommenders/train.ts';
import { mean, range, sigmoid, standardDeviation, sum } from '../../src/util/math.ts';
import { gaussian, seeded } from '../../src/util/random.ts';
import { expectGradient, job } from './helpers.ts';

describe('the semi-synthetic world', () => {
  test.each([
    ['squared error', SQUARED_ERROR],
    ['cross-entropy', CROSS_ENTROPY],
  ])('the gradient of the factorisation’s %s matches finite differences', async (_, objective) => {
    const tables = [2, 3, 2].map((rows, index) => new Optimiser('adam', 1).table(rows, 3, 0.9, seeded(index)));
    const live = new Factorisation(3, ...tables.map(({ values }) => values));
    const cells = [
      { user: 0, item: 2, step: 1, value: 1 },
      { user: 1, item: 2, step: 0, value: 0 },
    ];
    const lossOf = (cell) => {
      addCell(tables, live, cell, objective, 0.5);
      return objective.loss(live.across(cell.user, cell.step)(cell.item), cell.value);
    };
    await expectGradient(tables, () => mean(cells.map(lossOf)));
  });

  test('a user takes the most relevant item that is both shown and relevant, if its logit is not negative', () => {
    const [logits, shown] = [
      [1, 2, -1, 0.5],
      [0.5, 0.3, 1, 0.8],
    ];
    const p = logits.map((logit, item) => sigmoid(logit) * shown[item]);
    const expected = [(1 - p[1]) * p[0], p[1], 0, (1 - p[1]) * (1 - p[0]) * p[3]];
    const random = seeded(1);
    const draws = range(40_000).map(() =>
      drawChoice(
        4,
        (item) => logits[item],
        (item) => shown[item],
        random,
      ),
    );
    tally(
      draws.filter((item) => item >= 0),
      4,
    ).forEach((count, item) => expect(count / 40_000).toBeCloseTo(expected[item], 1.8));
  });

  test('a factorisation finds known ratings, and keeps the epoch that validates best', () => {
    const random = seeded(1);
    const ratingOf = (user, item) => 3 + ((user + item) % 2 ? 1 : -1);
    const cells = (count) =>
      range(count).map(() => {
        const [user, item, step] = [20, 20, 3].map((size) => Math.floor(size * random()));
        return { user, item, step, value: ratingOf(user, item) + 0.5 * gaussian(random) };
      });
    const parts = { training: cells(600), validation: cells(400) };
    const fitFor = (epochs) =>
      factorise(
        parts,
        [20, 20, 3],
        SQUARED_ERROR,
        { factors: 20, learningRate: 0.01, l2: 0, batch: 32, epochs, level: 0 },
        seeded(2),
      );
    const { fit, quality } = fitFor(60);
    // The noise alone gives 0.25, and the mean 1.25.
    expect(-quality).toBeLessThan(0.4);
    expect(
      mean(
        range(20)
          .map((user) => fit.at(user, 0, 1) - ratingOf(user, 0))
          .map(Math.abs),
      ),
    ).toBeLessThan(0.3);
    expect(quality).toBe(Math.max(...range(20).map((epoch) => fitFor(epoch + 1).quality)));
  });

  test('a user starts with another’s tastes and ends with their own, and each item’s exposure rises and falls', () => {
    const flat = new Factorisation(1, Float32Array.from(range(9)), Float32Array.of(1, 1), new Float32Array(5).fill(1));
    const at = (drift) => drifting({ relevance: flat, exposure: flat }, [9, 2, 5], drift, seeded(1));
    const path = (logits, user, item = 0) => range(5).map((step) => logits(user, step)(item));
    const paths = range(9).map((user) => path(at(1).relevance, user));
    expect(paths.map((own) => own[4])).toEqual(range(9));
    expect(paths.map((own) => own[0]).sort()).toEqual(range(9));
    expect(paths.filter((own) => own[0] !== own[4]).length).toBeGreaterThan(5);
    const [first, second] = [0, 1].map((item) => path(at(1).exposure, 3, item));
    expect([mean(first), standardDeviation(first)]).toEqual(
      [3, Math.sqrt(2.5)].map((value) => expect.closeTo(value, 9)),
    );
    expect(first).not.toEqual(second);
    expect([path(at(0).relevance, 3), path(at(0).exposure, 3)].flat()).toEqual(Array(10).fill(3));
  });

  const { settings } = job('itps', {
    world: 'semi-synthetic',
    window: 12,
    worldFactors: 16,
    worldSpace: 'learning-rate=0.004',
  });
  const source = sampleInteractions(250, 240);
  const world = buildWorld(source, { ...settings, bias: 2, minPerItem: 12 });

  test('it predicts held-out ratings better than their mean, and exposure better than popularity', () => {
    const { mse, mseOfMean, auc, aucOfPopularity } = world.fit;
    expect(mseOfMean / standardDeviation([...source.rating]) ** 2).toBeCloseTo(1, 0.5);
    expect(mse).toBeLessThan(0.95 * mseOfMean);
    expect(aucOfPopularity).toBeGreaterThan(0.5);
    expect(auc).toBeGreaterThan(aucOfPopularity + 0.03);
  });

  test.each([
    [
      'is hardly trained',
      source,
      { worldEpochs: 1, worldSpace: 'learning-rate=0.00001' },
      [/no better than their mean.*tune the world/, /worse than popularity/],
    ],
    ['has no ratings', { ...source, rating: null }, {}, [/no better than their mean.*needs ratings/]],
  ])('a world that %s comes with a warning', async (_, data, more, expected) => {
    const own = job('bert4rec', { ...settings, factors: 4, epochs: 1, ...more });
    const { warnings } = await train(data, own);
    expect((await feedbackLoop(data, own, 1))[0].warning).toBe(warnings.join(' '));
    expect(warnings).toEqual(expected.map((warning) => expect.stringMatching(warning)));
  });

  test('tuning takes the values that validate best', () => {
    const { fit } = fitWorld(source, { ...settings, worldEpochs: 30, worldSpace: 'learning-rate=0.000001,0.004,1' });
    expect(fit.tuned).toEqual({ relevance: 'learning-rate=0.004', exposure: 'learning-rate=0.004' });
  });

  test('the most relevant item is taken as often as the truth says that it is shown and relevant', () => {
    const { data, truth } = world;
    const taken = new Map(Array.from(data.user, (user, row) => [`${user} ${data.time[row]}`, data.item[row]]));
    const cells = data.userIds.flatMap((_, user) =>
      range(12).map((step) => [user, truth.mostRelevant(user, step), step]),
    );
    const chanceOf = (cell) => truth.exposure(...cell) * truth.relevance(...cell);
    expect(data.itemIds.length).toBeLessThan(120);
    for (const some of [cells.filter((cell) => chanceOf(cell) < 0.3), cells.filter((cell) => chanceOf(cell) >= 0.3)]) {
      const share = mean(some.map(([user, item, step]) => Number(taken.get(`${user} ${step}`) === item)));
      expect(Math.abs(share - mean(some.map(chanceOf)))).toBeLessThan(0.05);
    }
  });

  test('with drift a user’s best item and an item’s exposure change from the first step to the last', () => {
    const changesIn = ({ data, truth }) => {
      const users = [...data.userIds.keys()];
      return [
        mean(users.map((user) => Number(truth.mostRelevant(user, 0) !== truth.mostRelevant(user, 11)))),
        mean([...data.itemIds.keys()].map((item) => Math.abs(truth.exposure(0, item, 0) - truth.exposure(0, item, 6)))),
      ];
    };
    const [moving, still] = [changesIn(world), changesIn(buildWorld(source, { ...settings, bias: 2, drift: 0 }))];
    moving.forEach((change, at) => expect(change).toBeGreaterThan(2 * still[at]));
  });

  test('a world is built again when a setting that shapes it changes, and only then', () => {
    const quick = { ...settings, worldEpochs: 1, worldFactors: 2 };
    expect(worldOf(source, { ...quick, factors: 2 })).toBe(worldOf(source, quick));
    for (const change of [{ bias: 2 }, { drift: 0 }, { seed: 2 }, { minPerItem: 6 }, { worldSpace: 'l2=0.1' }])
      expect(worldOf(source, quick)).not.toBe(worldOf(source, { ...quick, ...change }));
  });

  test('more bias raises exposure to a higher power', () => {
    const worlds = [1, 4].map((bias) => buildWorld(source, { ...settings, bias, minPerItem: 1, minPerUser: 1 }));
    const id = worlds[0].data.itemIds.find((one) => worlds[1].data.itemIds.includes(one));
    const [mild, severe] = worlds.map(({ data, truth }) => truth.exposure(0, data.itemIds.indexOf(id), 3));
    expect(severe).toBeCloseTo(mild ** 4, 9);
  });

  test('over three seeds the Oracle beats BERT4Rec, and BERT4Rec popularity', async () => {
    const [overPlain, overPopular] = [[], []];
    const source = sampleInteractions();
    for (const seed of [1, 2, 3]) {
      const own = { ...settings, seed, bias: 3, window: 16, factors: 16, epochs: 10 };
      const [plain, oracle] = [await train(source, job('bert4rec', own)), await train(source, job('oracle', own))];
      overPlain.push(oracle.run.metrics['ndcg@10'] - plain.run.metrics['ndcg@10']);
      overPopular.push(plain.run.metrics['ndcg@10'] - plain.run.baseline['ndcg@10']);
      expect([plain.warnings, plain.notes[0]]).toEqual([[], expect.stringContaining('simulated')]);
      expect(Object.keys(plain.run.metrics)).toEqual(
        expect.arrayContaining(['ndcg@5', 'standard-ndcg@10', 'popularity-ndcg@10']),
      );
    }
    expect(Math.min(...overPlain)).toBeGreaterThan(0.05);
    expect(Math.min(...overPopular)).toBeGreaterThan(0.2);
  });

  test('its export reads back as its events, beside their true chances', async () => {
    const text = [...eventLines(world)].join('');
    const { data } = await readInteractions([blobSource(new Blob([text]), 'world.csv')], FILE_DEFAULTS);
    const eventsOf = (own) =>
      Array.from(own.user, (user, row) => [own.userIds[user], own.itemIds[own.item[row]], own.time[row]]);
    expect(eventsOf(data)).toEqual(eventsOf(world.data));
    const all = [...truthLines(world)]
      .join('')
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => line.split(','));
    expect(all).toHaveLength(world.data.userIds.length * world.data.itemIds.length * 12);
    const [user, item, step, exposure, meanExposure, relevance, best] = text.split('\n')[5].split(',');
    const own = all.filter((cells) => cells[0] === user);
    expect(own).toContainEqual([user, item, step, exposure, relevance]);
    expect(sum(own.filter((cells) => cells[1] === item).map((cells) => cells[3] / 12))).toBeCloseTo(
      Number(meanExposure),
      6,
    );
    expect(own.filter((cells) => cells[2] === step).sort((a, b) => b[4] - a[4])[0][1]).toBe(best);
  });

  test('in its feedback loop a user takes the most relevant listed item, which they were sure to see', async () => {
    const truth = { steps: 12, relevance: (_, item) => [0.9, 0.999999, 0.6][item] };
    expect(range(20).map((seed) => pickFrom([2, 1, 0], 0, seeded(seed), truth))).toEqual(Array(20).fill(1));
    expect([world.truth.exposure(0, 0, 13), world.truth.relevance(0, 0, 13)]).toEqual([
      1,
      world.truth.relevance(0, 0, 11),
    ]);
    const own = job('itps', { ...settings, factors: 8, epochs: 2 });
    const [clozeTask, topLists] = [vi.spyOn(tasks, 'clozeTask'), vi.spyOn(advice, 'topLists')];
    const rounds = await feedbackLoop(source, own, 2);
    const [before, after] = clozeTask.mock.calls.map((call) => call[2]);
    const listed = await topLists.mock.results[0].value;
    const picks = range(after.data.user.length).slice(before.data.user.length);
    const isBest = (user, picked) =>
      listed[user].every(
        ({ item }) => after.truth.relevance(user, item, 11) <= after.truth.relevance(user, picked, 11),
      );
    expect(mean(picks.map((row) => Number(isBest(after.data.user[row], after.data.item[row]))))).toBeGreaterThan(0.9);
    expect(new Set(picks.map((row) => after.data.time[row]))).toEqual(new Set([12]));
    expect(rounds[0].ndcg).toBe((await train(source, own)).run.metrics['ndcg@10']);
  });
});
