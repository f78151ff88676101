import { describe, expect, test } from 'vitest';
import { clozeCases, clozeTask } from '../../src/benches/recommenders/cloze/task.ts';
import { sampleInteractions } from '../../src/benches/recommenders/data/sample.ts';
import { packed } from '../../src/benches/recommenders/lists.ts';
import { fixedScorer } from '../../src/benches/recommenders/scorers.ts';
import { train } from '../../src/benches/recommenders/train.ts';
import { mean, range } from '../../src/util/math.ts';
import { job, lists, small, table } from './helpers.ts';

describe('evaluation', () => {
  const histories = packed(range(300).map((user) => [user, 300 + (user % 5), 305 + (user % 3)]));
  const cases = (purpose, evaluation, seed, truth = undefined, negatives = 100) =>
    clozeCases(histories, 308, purpose === 'test' ? 1 : 2, evaluation, { seed, negatives }, truth);

  test('the test input ends with the validation item', () => {
    expect(lists(cases('test', 'standard', 1).known)[7]).toEqual([7, 302]);
    expect(lists(cases('validation', 'standard', 1).known)[7]).toEqual([7]);
  });

  test('popularity-sampled negatives favour popular items, and are never the user’s own', () => {
    const popular = (evaluation) => {
      const all = lists(cases('test', evaluation, 1).candidates);
      all.forEach((items, user) => expect(new Set([...items, ...lists(histories)[user]]).size).toBe(103));
      return mean(all.map((items) => items.slice(0, 100).filter((item) => item >= 300).length));
    };
    expect(popular('standard')).toBeCloseTo((100 * 6) / 305, 0);
    expect(popular('popularity')).toBeGreaterThan(5.9);
  });

  test('the size of the negative sample is a setting', () => {
    expect(lists(cases('test', 'standard', 1, undefined, 7).candidates)[0]).toHaveLength(8);
  });

  test('the unbiased targets are the most relevant items at the last two steps', () => {
    const truth = { steps: 20, mostRelevant: (_, step) => step };
    const targets = ['validation', 'test'].map((purpose) =>
      lists(cases(purpose, 'unbiased', 1, truth).candidates)[0].at(-1),
    );
    expect(targets).toEqual([18, 19]);
  });

  test('on real data the unbiased evaluation divides a hit by its popularity at the held-out place', async () => {
    const data = table([...'abz', ...'cdz', ...'efy'].map((item, row) => [`u${Math.floor(row / 3)}`, item]));
    const { settings } = job('ips', { evaluation: 'unbiased', minPerUser: 1, minPerItem: 1 });
    const { metrics } = await clozeTask(data, settings).report(fixedScorer(range(8)));
    expect(metrics['recall@10']).toBeCloseTo((9 / 2 + 9 / 2 + 9) / 3, 9);
  });
});

test('BERT4Rec beats ranking by popularity on the sample, against uniform negatives too', async () => {
  const { metrics, baseline } = (await train(sampleInteractions(), job('bert4rec', { epochs: 10, factors: 16 }))).run;
  expect(metrics['ndcg@10']).toBeGreaterThan(2 * baseline['ndcg@10']);
  expect(metrics['standard-ndcg@10']).toBeGreaterThan(1.3 * baseline['standard-ndcg@10']);
});

test('heads that do not divide the factors are refused', async () => {
  await expect(train(small, job('bert4rec', { heads: 3 }))).rejects.toThrow(/multiple of the attention heads/);
});
