import { describe, expect, test } from 'vitest';
import { featuresFrom } from '../../src/benches/recommenders/data/interactions.ts';
import { sampleInteractions } from '../../src/benches/recommenders/data/sample.ts';
import { drawTriples } from '../../src/benches/recommenders/hybrid/learner.ts';
import { batchLoss } from '../../src/benches/recommenders/hybrid/losses.ts';
import { featuresInMode, HybridModel } from '../../src/benches/recommenders/hybrid/model.ts';
import { splitForHybrid } from '../../src/benches/recommenders/hybrid/split.ts';
import { packed, tally } from '../../src/benches/recommenders/lists.ts';
import { Optimiser } from '../../src/benches/recommenders/optimiser.ts';
import { scorerOf } from '../../src/benches/recommenders/scorers.ts';
import { train } from '../../src/benches/recommenders/train.ts';
import { mean, range, sum } from '../../src/util/math.ts';
import { seeded } from '../../src/util/random.ts';
import { expectGradient, job, lists, small } from './helpers.ts';

const shaped = (loss, more = {}) => ({ loss, margin: 1, scale: 1, ...more });

test.each([
  ['bpr', Math.LN2],
  ['bpr_v2', 2 * Math.LN2],
  ['hinge', 1],
  ['warp', Math.LN2 / Math.log(50)],
])('at all-zero scores the %s loss is %f', (loss, expected) => {
  expect(batchLoss(shaped(loss), new Float64Array(3), new Float64Array(3), 50)).toBeCloseTo(expected, 12);
});

test('warp weights the hinge by the number of triples in the wrong order', () => {
  const loss = batchLoss(shaped('warp'), Float64Array.of(0, 3, 0), Float64Array.of(1, 0, 2), 50);
  expect(loss).toBeCloseTo(((2 + 0 + 3) / 3) * (Math.log(4) / Math.log(50)), 12);
});

test('the margin moves the hinge, and the scale multiplies BPR’s lead', () => {
  const lossAt = (settings) => batchLoss(settings, Float64Array.of(1.5), Float64Array.of(0.25), 50);
  expect([1, 2].map((margin) => lossAt(shaped('hinge', { margin })))).toEqual([0, 0.75]);
  expect(lossAt(shaped('bpr', { scale: 2 }))).toBeCloseTo(Math.log(1 + Math.exp(-2.5)), 12);
});

test.each([
  [{ loss: 'bpr' }, Math.LN2],
  [{ loss: 'bpr_v2' }, 2 * Math.LN2],
  [{ loss: 'hinge', margin: 3 }, 3],
])('training with %j starts from that loss at zero scores', async (settings, expected) => {
  const { run } = await train(small, job('hybrid', { epochs: 1, initialSpread: 1e-6, ...settings }));
  expect(run.curve[0].loss).toBeCloseTo(expected, 6);
});

const tags = featuresFrom([{ a: 1, b: 0.8 }, { b: 0.9 }, {}, { a: 1 }].map((row) => new Map(Object.entries(row))));

test('the mode "both" puts indicators and weighted metadata side by side', () => {
  const both = featuresInMode('both', tags, 4);
  expect(lists(both)).toEqual([[0, 4, 5], [1, 5], [2], [3, 4]]);
  expect(both.weights).toEqual(Float32Array.of(1, 1, 0.8, 1, 0.9, 1, 1, 1));
});

test('a score is the product of the weighted sums of feature vectors, plus the item’s bias', async () => {
  const features = featuresInMode('metadata', tags, 4);
  const model = new HybridModel(
    features,
    features,
    { factors: 1, initialSpread: 0 },
    new Optimiser('adam', 1),
    seeded(1),
  );
  model.users.table.values.set([2, 0]);
  model.items.table.values.set([1, 10]);
  model.biases.table.values.set([0.5, 0]);
  const scores = [];
  await scorerOf('hybrid', { factors: 1 }, model.weights())(Int32Array.of(3), null, (_, scoreOf) =>
    scores.push(...range(4).map(scoreOf)),
  );
  expect(scores).toEqual([2 * (1 + 8) + 0.5, 2 * 9, 0, 2 + 0.5].map((score) => expect.closeTo(score, 5)));
});

describe.each(['indicator', 'metadata', 'both'])('with %s features', (mode) => {
  test.each(['bpr', 'bpr_v2', 'hinge', 'warp'])('the gradient of %s matches finite differences', async (loss) => {
    const features = featuresInMode(mode, tags, 4);
    const settings = { factors: 3, initialSpread: 0.6, ...shaped(loss, { margin: 1.5, scale: 2 }) };
    const model = new HybridModel(features, features, settings, new Optimiser('adam', 1), seeded(2));
    const [user, positive, negative] = [Int32Array.of(0, 1, 3), Int32Array.of(1, 0, 1), Int32Array.of(2, 3, 0)];
    const tables = [model.users.table, model.items.table, model.biases.table];
    await expectGradient(tables, () => model.addBatch({ user, positive, negative }));
  });
});

describe('splits', () => {
  const own = (user, liked) =>
    [...small.item].filter((_, row) => small.user[row] === user && small.rating[row] >= 3 === liked);
  const [positives, negatives] = [true, false].map((liked) => range(120).map((user) => own(user, liked)));
  const all = { positives: packed(positives), negatives: packed(negatives) };
  const split = (kind, more = {}) => splitForHybrid(all, 160, job('hybrid', { split: kind, ...more }).settings);
  const heldOut = ({ candidates, isHeldOut }) => [...candidates.members].filter((_, at) => isHeldOut[at]);

  test('a warm split tests on a fifth of the positives, and leaves every user something to train on', () => {
    const { training, validation, test } = split('warm');
    const total = all.positives.members.length;
    expect(heldOut(test).length / total).toBeCloseTo(0.2, 2);
    expect(training.positives.members.length + heldOut(validation).length + heldOut(test).length).toBe(total);
    expect(lists(training.positives).every((list) => list.length > 0)).toBe(true);
  });

  test('test lists have at least as many negatives as positives, and no trained positive', () => {
    const { training, test } = split('warm');
    lists(test.candidates).forEach((items, index) => {
      const user = test.users[index];
      expect(new Set(items).size).toBe(items.length);
      expect(items.length).toBeGreaterThanOrEqual(2 * items.filter((item) => positives[user].includes(item)).length);
      expect(items.filter((item) => lists(training.positives)[user].includes(item))).toEqual([]);
    });
  });

  test('a cold split holds out the rarest items whole, and fills the lists from them alone', () => {
    const { trainable, test } = split('cold');
    const counts = tally(small.item, 160);
    const liked = tally(all.positives.members, 160);
    const warm = [...trainable].filter((item) => liked[item]);
    const cold = [...new Set(test.candidates.members)];
    expect(cold.length).toBe(Math.round(0.2 * liked.filter(Boolean).length));
    expect(cold.filter((item) => trainable.includes(item))).toEqual([]);
    expect(Math.max(...cold.map((item) => counts[item]))).toBeLessThanOrEqual(
      Math.min(...warm.map((item) => counts[item])),
    );
  });

  test('a random cold split holds out whole items that are as common as the rest', () => {
    const counts = tally(small.item, 160);
    const shares = range(20).map((seed) => {
      const { trainable, test } = split('cold-random', { seed });
      const cold = [...new Set(test.candidates.members)];
      expect(cold.filter((item) => trainable.includes(item))).toEqual([]);
      return sum(cold.map((item) => counts[item])) / small.item.length;
    });
    expect(mean(shares)).toBeCloseTo(0.2, 1.5);
  });

  test('a split of cold users holds out all that a fifth of the users did', () => {
    const { training, validation, test } = split('cold-users');
    expect([test.users.length, validation.users.length]).toEqual([24, 12]);
    expect(heldOut(test)).toHaveLength(sum(test.users.map((user) => positives[user].length)));
    for (const part of [training.positives, training.negatives])
      expect([...test.users, ...validation.users].flatMap((user) => lists(part)[user])).toEqual([]);
  });

  test('the shares are settings, and must leave something to train on', () => {
    const { validation, test } = split('cold-users', { testShare: 0.5, validationShare: 0.25 });
    expect([test.users.length, validation.users.length]).toEqual([60, 30]);
    expect(() => split('warm', { testShare: 0.5, validationShare: 0.5 })).toThrow(/nothing to train on/);
  });

  test('implicit negatives are drawn from what the user saw and did not like', () => {
    const warm = split('warm');
    const [liked, disliked] = [lists(warm.training.positives), lists(warm.training.negatives)];
    const users = Int32Array.from(range(120).filter((user) => disliked[user].length));
    const shareDisliked = (implicit) => {
      const { positive, negative } = drawTriples(users, warm, implicit, seeded(1));
      expect(users.every((user, at) => liked[user].includes(positive[at]) && !liked[user].includes(negative[at]))).toBe(
        true,
      );
      return users.filter((user, at) => disliked[user].includes(negative[at])).length / users.length;
    };
    expect(shareDisliked(true)).toBe(1);
    expect(shareDisliked(false)).toBeLessThan(0.2);
  });
});

describe('on cold items', () => {
  const data = sampleInteractions();
  const cold = (model, more = {}) =>
    train(data, job(model, { split: 'cold-random', epochs: 60, factors: 16, ...more }));

  test('indicators are guessing, with an AUC near 0.5', async () => {
    expect(Math.abs((await cold('hybrid-indicator')).run.metrics.auc - 0.5)).toBeLessThan(0.08);
  });

  test('metadata ranks well, and items with the same features score the same', async () => {
    const { run, weights, catalogue } = await cold('hybrid-metadata');
    expect(run.metrics.auc).toBeGreaterThan(0.75);
    const ofGenre = (genre) => catalogue.titles.flatMap((title, item) => (title.endsWith(`(${genre})`) ? item : []));
    await scorerOf(run.model, run.settings, weights)(Int32Array.of(0, 7), catalogue.histories, (_, scoreOf) => {
      expect(new Set(ofGenre('Crime').map(scoreOf)).size).toBe(1);
      expect(new Set([...ofGenre('Crime'), ...ofGenre('Horror')].map(scoreOf)).size).toBe(2);
    });
  });

  test('with both, an item has its genre and a vector of its own', async () => {
    const { run, weights, catalogue } = await cold('hybrid');
    expect(run.metrics.auc).toBeGreaterThan(0.7);
    const biases = weights.biases.filter((_, item) => catalogue.titles[item].endsWith('(Crime)'));
    expect(new Set(biases).size).toBeGreaterThan(30);
  });

  test('cold users are served by their club, and without it by no more than what everyone likes', async () => {
    const aucWith = async (userFeatures) =>
      (await cold('hybrid-metadata', { split: 'cold-users', userFeatures })).run.metrics.auc;
    expect(await aucWith('metadata')).toBeGreaterThan(0.7);
    expect(await aucWith('indicator')).toBeLessThan(0.58);
  });
});

test('implicit negatives push what a user disliked further down than random ones do', async () => {
  const scoreOfDisliked = async (implicitNegatives) => {
    const own = job('hybrid-indicator', { epochs: 100, evaluateEvery: 100, factors: 8, implicitNegatives });
    const { weights, catalogue } = await train(small, own);
    const scores = [];
    await scorerOf(own.model, own.settings, weights)(Int32Array.from(range(120)), null, (user, scoreOf) =>
      scores.push(...lists(catalogue.disliked)[user].map(scoreOf)),
    );
    return mean(scores);
  };
  expect(await scoreOfDisliked(true)).toBeLessThan((await scoreOfDisliked(false)) - 0.5);
});

test('a model that needs missing features says which file to add', async () => {
  const bare = { ...small, itemFeatures: null, userFeatures: null };
  await expect(train(bare, job('hybrid-metadata'))).rejects.toThrow(/u\.item/);
  await expect(train(bare, job('hybrid', { userFeatures: 'both' }))).rejects.toThrow(/u\.user/);
});
