import { expect, it } from 'vitest';
import { jobsOf, summarise, verdictOf } from '../../src/benches/rankers/comparison.ts';
import { sampleDataset } from '../../src/benches/rankers/data/sample.ts';
import { LESSON_RUNS, lessonSettings } from '../../src/benches/rankers/lesson.ts';
import { train } from '../../src/benches/rankers/train.ts';

const sample = sampleDataset();

async function outcomeOf({ algorithms, bias }) {
  // The ceiling sees no clicks, so once is enough.
  const jobs = jobsOf(sample, algorithms, lessonSettings(bias)).filter(
    ({ contender }) => !bias || contender !== 'ceiling',
  );
  const runs = await Promise.all(jobs.map((job) => train(sample, job)));
  return Object.fromEntries(
    runs.map(({ contender, metrics }) => [contender, { ...metrics, ndcg: metrics['ndcg@10'] }]),
  );
}

it('the lesson shows raw clicks sufficing without bias, copying the old ranking with it, and weights undoing that', async () => {
  const [fair, biased, corrected] = await Promise.all(LESSON_RUNS.map(outcomeOf));
  const extreme = await outcomeOf({ ...LESSON_RUNS[2], bias: 3 });
  const { ndcg, agreement } = fair.ceiling;
  expect(fair.naive.ndcg).toBeGreaterThan(ndcg - 0.01);
  expect(Math.abs(fair.naive.agreement - agreement)).toBeLessThan(0.02);
  expect(biased.naive.ndcg).toBeLessThan(ndcg - 0.1);
  expect(biased.naive.agreement).toBeGreaterThan(agreement + 0.15);
  expect(extreme.naive.agreement).toBeGreaterThan(biased.naive.agreement);
  for (const id of ['ipw', 'dla']) {
    expect(corrected[id].ndcg).toBeGreaterThan(ndcg - 0.015);
    expect(corrected[id].agreement).toBeLessThan(agreement + 0.05);
    expect(extreme[id].ndcg).toBeLessThan(corrected[id].ndcg - 0.003);
  }
});

it.each([
  [
    { naive: [0.7, 0.7], ipw: [0.8, 0.82] },
    'IPW does best, with nDCG@10 0.810, against 0.700 from raw clicks, 0.600 for',
  ],
  [{ naive: [0.7, 0.7], ipw: [0.8, 0.82], dla: [0.8, 0.8] }, 'IPW and DLA share the lead, with up to nDCG@10 0.810'],
  [{ dla: [0.5] }, 'No learner beats the logging ranker: DLA reaches nDCG@10 0.500'],
])('the verdict on %j begins "%s"', (scores, start) => {
  const runs = Object.entries({ ...scores, logging: [0.6], ceiling: [0.9] }).flatMap(([contender, values]) =>
    values.map((value, seed) => ({ contender, seed, metrics: { 'ndcg@10': value } })),
  );
  expect(verdictOf(summarise(runs), true).slice(0, start.length)).toBe(start);
});
