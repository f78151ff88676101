import { expect, test } from 'vitest';
import { maskedBatch } from '../../src/benches/recommenders/cloze/learner.ts';
import { clozeTask } from '../../src/benches/recommenders/cloze/task.ts';
import { evaluate, recall } from '../../src/benches/recommenders/evaluation.ts';
import { packed } from '../../src/benches/recommenders/lists.ts';
import { scorerOf } from '../../src/benches/recommenders/scorers.ts';
import { fitTask, taskFor, train } from '../../src/benches/recommenders/train.ts';
import { range } from '../../src/util/math.ts';
import { seeded } from '../../src/util/random.ts';
import { job, small, table } from './helpers.ts';

// All is hidden and nothing is learned, so an epoch's loss is the mean of weight × -ln P(target) of one fixed network.
const FROZEN = { maskRate: 1, learningRate: 1e-8, dropout: 0, factors: 4, window: 4, minPerUser: 1, minPerItem: 1 };

// Before the two held-out items, six users have a a and two have b a.
const data = table(
  range(8).flatMap((user) =>
    [user < 6 ? 'a' : 'b', 'a', `v${user}`, `t${user}`].map((item, step) => [user, item, 1, 3 * step]),
  ),
);

async function lossOf(model, more = {}, truth = undefined) {
  const world = truth && { data, truth, fit: { mse: 1, mseOfMean: 2 } };
  const learner = await clozeTask(data, job(model, { ...FROZEN, ...more }).settings, world).learner(model, seeded(1));
  return learner.epoch(1);
}

/** In a world where only these entries of the windows count: the Oracle is asked for the item that was chosen. */
const chosenAt = (user, step) => data.itemIds.indexOf(user >= 6 && !step ? 'b' : 'a');
const share = (counts) =>
  lossOf('oracle', {}, { steps: 12, mostRelevant: chosenAt, relevance: (user, _, step) => Number(counts(user, step)) });
const [firstA, firstB, second] = [
  await share((user, step) => step === 0 && user < 6),
  await share((user, step) => step === 0 && user >= 6),
  await share((_, step) => step === 3),
];

test('BERT4Rec trains on the windows’ items with a weight of 1, and on no held-out item', async () => {
  expect(Math.min(firstA, firstB, second)).toBeGreaterThan(0.1);
  expect(await lossOf('bert4rec')).toBeCloseTo(firstA + firstB + second, 4);
});

test('on real data IPS and ITPS train with their weights', async () => {
  expect(await lossOf('ips', { skew: 1 })).toBeCloseTo((16 / 14) * (firstA + second) + (16 / 2) * firstB, 3);
  expect(await lossOf('itps', { skew: 1 })).toBeCloseTo((16 / 6) * firstA + (16 / 2) * firstB + (16 / 8) * second, 3);
});

test('in a world IPS trains with the mean exposure, and ITPS with that of the event’s step', async () => {
  const truth = { steps: 12, mostRelevant: chosenAt, exposure: (_user, _item, step) => 0.25 + step / 22 };
  expect(await lossOf('ips', {}, truth)).toBeCloseTo((firstA + firstB + second) / 0.5, 3);
  expect(await lossOf('itps', {}, truth)).toBeCloseTo((firstA + firstB) / 0.25 + second / (0.25 + 3 / 22), 3);
});

test('a batch asks for the targets that it is given, with their weights', () => {
  const targets = { item: Int32Array.of(3, 4), weight: Float64Array.of(2, 0.5) };
  const batch = maskedBatch(Int32Array.of(0), packed([[0, 1]]), targets, 5, FROZEN, seeded(1));
  expect([[...batch.targets], [...batch.weights]]).toEqual([
    [3, 4],
    [2, 0.5],
  ]);
});

test('the learning rate decays as it is set to', async () => {
  const steps = async (decay) => {
    const { settings } = job('bert4rec', {
      ...FROZEN,
      optimiser: 'momentum',
      momentum: 0,
      learningRate: 1e-3,
      decay,
      decayEvery: 2,
    });
    const learner = await clozeTask(data, settings).learner('bert4rec', seeded(1));
    const shifts = [0];
    for (const epoch of [1, 2, 3]) shifts.push((await learner.epoch(epoch), learner.weights()['output.shift'][0]));
    return shifts.slice(1).map((shift, at) => (shift - shifts[at]) / shifts[1]);
  };
  expect(await steps(0.25)).toEqual([1, 1, 0.25].map((ratio) => expect.closeTo(ratio, 1.5)));
});

test('the metric that picks the epoch is a setting', async () => {
  const own = job('bert4rec', { epochMetric: 'recall@1', epochs: 3, evaluateEvery: 1, factors: 4, window: 4 });
  const task = taskFor(small, own);
  const scorer = scorerOf(own.model, own.settings, (await train(small, own)).weights);
  expect(await task.merit(scorer)).toBe((await evaluate(scorer, task.validation, 1, { recall })).metrics['recall@1']);
  for (const merits of [
    [3, 1, 2],
    [1, 3, 2],
  ]) {
    const best = merits.indexOf(3) + 1;
    expect((await fitTask({ ...task, merit: async () => merits.shift() }, own)).epoch).toBe(best);
  }
});

test('with dropout a fixed network has another loss in each epoch', async () => {
  const learner = await clozeTask(data, job('bert4rec', { ...FROZEN, dropout: 0.5 }).settings).learner(
    'bert4rec',
    seeded(1),
  );
  const losses = [await learner.epoch(1), await learner.epoch(2)];
  expect(Math.abs(losses[0] - losses[1])).toBeGreaterThan(1e-3);
});
