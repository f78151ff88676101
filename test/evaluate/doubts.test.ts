import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { healthOf } from '../../src/evaluate/health.ts';
import { fit, judgments, logOf as libraryLog, positionBias, readLog } from '../../src/library/index.ts';
import { GRADING_DEFAULTS } from '../../src/benches/click-models/grading.ts';
import { judgmentData } from '../../src/benches/click-models/judgment-data.ts';
import { Judge } from '../../src/benches/click-models/judgments.ts';
import { DEFAULT_SETTINGS } from '../../src/benches/click-models/settings.ts';
import { fitModel } from '../../src/fit/fit.ts';
import { parseModel } from '../../src/models/parse.ts';
import { formatInterval } from '../../src/util/text.ts';
import { chooseJudgingModel } from '../../src/benches/click-models/judgment-model.ts';
import { drawClicks } from '../../src/simulate/simulate.ts';
import { makeWorld } from '../../src/simulate/world.ts';
import { logOf, split, whole } from '../logs.ts';

const healthOfAll = (log) => healthOf(split(log, { testShare: 0 }));

async function doubtsOn(log, id, options = {}) {
  const model = parseModel(id);
  const data = judgmentData(log, DEFAULT_SETTINGS, model);
  const judge = new Judge(data, await fitModel(model, data.sessions));
  return judge.summary({ ...GRADING_DEFAULTS, ...options }).doubts.join(' ');
}

test('the health check names the ranks with fewer than five clicks', () => {
  const log = logOf(['abc', '110', { count: 5 }], ['cab', '101', { count: 4 }]);
  expect(healthOfAll(log).at(-1).text).toContain('fewer than 5 clicks at rank 3,');
});

test('a log without a click gets no verdict, and its judgments a warning', async () => {
  const log = logOf(['ab', '00', { count: 50 }], ['ba', '00', { count: 50 }]);
  expect(healthOfAll(log).map(({ topic }) => topic)).toEqual(['clicks']);
  expect(await doubtsOn(log, 'pbm')).toContain('No training session has a click');
  const { verdict } = await fit(libraryLog([{ query: 'q', documents: ['a', 'b'], count: 50 }]), { models: 'pbm,dbn' });
  expect(verdict).toContain('have no click');
});

test('judgments warn when clicks hardly ever satisfy, or when all ratings are equal', async () => {
  const readsOn = logOf(['ab', '11', { count: 500 }], ['ba', '11', { count: 500 }], ['ab', '01', { count: 300 }]);
  const stops = logOf(['ab', '10', { count: 500 }], ['ba', '10', { count: 300 }], ['ba', '01', { count: 200 }]);
  expect(await doubtsOn(readsOn, 'dbn')).toContain('of the clicks satisfy');
  expect(await doubtsOn(readsOn, 'pbm')).not.toContain('satisfy');
  expect(await doubtsOn(stops, 'dbn')).not.toContain('satisfy');
  expect(await doubtsOn(stops, 'dbn', { grading: 'thresholds', thresholds: '2' })).toContain('the rating 0');
});

test('the library refuses unknown options, and grades when given a number of grades', async () => {
  await expect(readLog('', { countColumn: 'none' })).rejects.toThrow('"countColumn" is no option');
  const log = libraryLog([{ query: 'q', documents: ['a', 'b'], clicks: [1, 0], count: 20 }]);
  await expect(judgments(log, { grade: 3 })).rejects.toThrow('"grade" is no option');
  expect((await judgments(log, { model: 'dctr', grades: 3 })).map(({ rating }) => rating)).toEqual([2, 0]);
});

test('the library passes on the warnings of the health check', async () => {
  const log = await readLog(readFileSync(new URL('../fixtures/field/sparse-fixed-order.csv', import.meta.url)));
  const unidentified = expect.stringContaining('Position bias cannot be identified at ranks 2 to 5');
  const sparse = expect.stringContaining('rest mostly on the prior');
  const rows = await judgments(log);
  expect(rows.warnings).toEqual(expect.arrayContaining([unidentified, sparse]));
  expect(Object.keys(rows)).toHaveLength(200);
  expect((await fit(log, { models: 'pbm' })).warnings).toEqual(expect.arrayContaining([unidentified, sparse]));
  expect(positionBias(log).warnings).toContainEqual(unidentified);
});

test('pairs can be left out by their own share', async () => {
  const session = (document, click, count) => ({ query: 'q', documents: [document], clicks: [click], count });
  const log = libraryLog([session('often', 1, 100), session('often', 0, 400), session('once', 1, 1)]);
  const rows = await judgments(log, { minOwnShare: 0.5 });
  expect([rows.model, rows.map(({ document }) => document)]).toEqual(['pbm', ['often']]);
  expect(rows[0].ownShare).toBeGreaterThan(0.9);
  await expect(judgments(log, { minOwnShare: 1 })).rejects.toThrow('an own share of 1 or more');
  await expect(judgments(log, { model: 'pbm:hashed', minOwnShare: 0.5 })).rejects.toThrow('none has an own share');
});

test('an interval still holds its estimate when it is shown', () => {
  expect(formatInterval({ value: 0.0014, low: 0.00002, high: 0.00144 })).toEqual({
    value: '0.0014',
    low: '0.0000',
    high: '0.0014',
  });
  expect(formatInterval({ value: 0.2449, low: 0.2446, high: 0.2451 })).toEqual({
    value: '0.245',
    low: '0.245',
    high: '0.245',
  });
});

test('a log whose every session has a click gets a warning', () => {
  const sessions = [
    ['ab', '10', { count: 90 }],
    ['ba', '01', { count: 60 }],
  ];
  const textOf = (...more) =>
    healthOfAll(logOf(...sessions, ...more))
      .map(({ text }) => text)
      .join();
  expect(textOf()).toContain('Every session has a click');
  expect(textOf(['ab', '00'])).not.toContain('Every session has a click');
});

test('DBN is passed over for judgments where it predicts best, but hardly a click satisfies', async () => {
  const { log, truth } = makeWorld({ model: 'dbn', sessions: 10_000, queries: 5, continuation: 0.8 });
  const chosen = async () => (await chooseJudgingModel(whole(log), DEFAULT_SETTINGS)).id;
  expect(await chosen()).toBe('dbn');
  truth.tables[1].values.fill(0.001);
  drawClicks(truth, log, 1);
  expect(await chosen()).toBe('ubm');
});
