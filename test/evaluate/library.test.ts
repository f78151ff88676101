import { expect, test } from 'vitest';
import { fit, judgments, logOf } from '../../src/library/index.ts';

const close = (value) => expect.closeTo(value, 9);
const session = { query: 'q', documents: ['a', 'b'], grades: [2, 0] };
const log = logOf([{ ...session, clicks: [1, 0], count: 8 }]);

test('fit gives gains, calibration, the health check and statistics by grade', async () => {
  const { gain, reports, health, grades } = await fit(log, { models: 'gctr,dctr', method: 'classic', testShare: 0 });
  // GCTR gives each outcome 9/18, and DCTR 9/10.
  expect(gain('dctr', 'gctr').logLikelihood.value).toBeCloseTo(0.9 / 0.5 - 1, 9);
  expect(reports[1].calibration).toEqual([
    { predicted: close(0.1), observed: 0, results: 8 },
    { predicted: close(0.9), observed: 1, results: 8 },
  ]);
  expect(reports[1].perplexityByFrequency).toEqual([{ label: '4–10', sessions: 8, perplexity: close(1 / 0.9) }]);
  expect(health).toContainEqual(expect.stringContaining('cannot be identified at rank 2'));
  expect(grades).toContainEqual(expect.objectContaining({ grade: 2 }));
  expect(() => gain('dbn', 'gctr')).toThrow('must be one of gctr, dctr');
});

test('judgments give intervals on request', async () => {
  const [plain] = await judgments(log, { model: 'dctr' });
  const [{ rating, relevance }] = await judgments(log, { model: 'dctr', intervals: true });
  expect(plain).not.toHaveProperty('relevance');
  expect(relevance.value).toBeCloseTo(rating, 5);
  expect(relevance.low).toBeLessThan(relevance.value);
  expect(relevance.high).toBeGreaterThan(relevance.value);
});
