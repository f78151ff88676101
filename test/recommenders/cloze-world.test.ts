import { describe, expect, test } from 'vitest';
import {
  addCell,
  CROSS_ENTROPY,
  Factorisation,
  SQUARED_ERROR,
} from '../../src/benches/recommenders/cloze/factorisation.ts';
import { buildWorld, drawChoice } from '../../src/benches/recommenders/cloze/world.ts';
import { sampleInteractions } from '../../src/benches/recommenders/data/sample.ts';
import { tally } from '../../src/benches/recommenders/lists.ts';
import { Optimiser } from '../../src/benches/recommenders/optimiser.ts';
import { train } from '../../src/benches/recommenders/train.ts';
import { mean, range, sigmoid } from '../../src/util/math.ts';
import { seeded } from '../../src/util/random.ts';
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

  const { settings } = job('itps', { world: 'semi-synthetic', window: 10, worldEpochs: 40, worldFactors: 30 });
  const source = sampleInteractions(300, 80);

  test('more bias raises exposure to a higher power, and fewer users get their most relevant item', () => {
    const worlds = [1, 4].map((bias) => buildWorld(source, { ...settings, bias, minPerItem: 1, minPerUser: 1 }));
    const [mild, severe] = worlds.map(({ data, truth }) => ({
      best: mean(
        [...data.user].map((user, row) => Number(truth.mostRelevant(user, data.time[row]) === data.item[row])),
      ),
      exposure: truth.exposure(0, data.itemIds.indexOf(worlds[1].data.itemIds[0]), 3),
    }));
    expect(severe.exposure).toBeCloseTo(mild.exposure ** 4, 9);
    expect(severe.best).toBeLessThan(0.7 * mild.best);
  });

  test.each(['ips', 'oracle'])('%s trains in it, and is tested in all three ways', async (model) => {
    const { run, notes } = await train(source, job(model, { ...settings, factors: 8, epochs: 2, evaluateEvery: 1 }));
    expect(run.curve[1].loss).toBeLessThan(run.curve[0].loss);
    expect(Object.keys(run.metrics)).toEqual(
      expect.arrayContaining(['ndcg@5', 'standard-ndcg@10', 'popularity-ndcg@10']),
    );
    expect(notes[0]).toMatch(/simulated/);
  });
});
