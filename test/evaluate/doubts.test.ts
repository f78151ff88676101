import { expect, test } from 'vitest';
import { healthOf } from '../../src/evaluate/health.ts';
import { fit, judgments, logOf as libraryLog, readLog } from '../../src/index.ts';
import { GRADING_DEFAULTS } from '../../src/lab/grading.ts';
import { Judge, judgmentData } from '../../src/lab/judgments.ts';
import { DEFAULT_SETTINGS } from '../../src/lab/settings.ts';
import { fitModel } from '../../src/fit/fit.ts';
import { parseModel } from '../../src/models/parse.ts';
import { logOf, split } from '../logs.ts';

const healthOfAll = (log) => healthOf(split(log, { testShare: 0 }));

async function doubtsOn(log, id, options = {}) {
  const model = parseModel(id);
  const data = judgmentData(log, DEFAULT_SETTINGS, model);
  const judge = new Judge(data, (await fitModel(model, data.sessions)).fitted);
  return judge.summary({ ...GRADING_DEFAULTS, ...options }).doubts.join(' ');
}

test('the health check names the ranks with fewer than five clicks', () => {
  const log = logOf(['abc', '110', { count: 5 }], ['cab', '101', { count: 4 }]);
  expect(healthOfAll(log).flatMap(({ ranks = [] }) => ranks)).toEqual([3]);
});

test('a log without a click gets no verdict, and its judgments a warning', async () => {
  const log = logOf(['ab', '00', { count: 50 }], ['ba', '00', { count: 50 }]);
  expect(healthOfAll(log).map(({ topic }) => topic)).toEqual(['clicks']);
  expect(await doubtsOn(log, 'pbm')).toContain('no click');
  const { verdict } = await fit(libraryLog([{ query: 'q', documents: ['a', 'b'], count: 50 }]), { models: 'pbm,dbn' });
  expect(verdict).toContain('have no click');
});

test('judgments warn when clicks hardly ever satisfy, or when all ratings are equal', async () => {
  const readsOn = logOf(['ab', '11', { count: 500 }], ['ba', '11', { count: 500 }], ['ab', '01', { count: 300 }]);
  const stops = logOf(['ab', '10', { count: 500 }], ['ba', '10', { count: 300 }], ['ba', '01', { count: 200 }]);
  expect(await doubtsOn(readsOn, 'dbn')).toContain('of the clicks satisfy');
  expect(await doubtsOn(readsOn, 'pbm')).toBe('');
  expect(await doubtsOn(stops, 'dbn')).toBe('');
  expect(await doubtsOn(stops, 'dbn', { grading: 'thresholds', thresholds: '2' })).toContain('the rating 0');
});

test('the library refuses unknown options, and grades when given a number of grades', async () => {
  await expect(readLog('', { countColumn: 'none' })).rejects.toThrow('"countColumn" is no option');
  const log = libraryLog([{ query: 'q', documents: ['a', 'b'], clicks: [1, 0], count: 20 }]);
  await expect(judgments(log, { grade: 3 })).rejects.toThrow('"grade" is no option');
  expect((await judgments(log, { model: 'dctr', grades: 3 })).map(({ rating }) => rating)).toEqual([2, 0]);
});
