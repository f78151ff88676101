import { expect, it } from 'vitest';
import { jobsOf } from '../../src/benches/rankers/comparison.ts';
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
