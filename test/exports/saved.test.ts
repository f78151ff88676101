import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readSaved } from '../../src/formats/saved/read.ts';
import { writeSaved } from '../../src/formats/saved/write.ts';
import { writeLog } from '../../src/formats/write/log.ts';
import { fit, judgments, logOf, openSaved, readLog } from '../../src/library/index.ts';
import { checkSettings } from '../../src/benches/click-models/settings.ts';
import { GOOD_RANKER } from '../../src/simulate/samples.ts';
import { makeWorld } from '../../src/simulate/world.ts';
import { sourceOf } from '../logs.ts';
import { HOSTILE, hostileLog } from './hostile.ts';

const fixture = (name) => readFileSync(new URL(`../fixtures/saved/${name}`, import.meta.url), 'utf8');
/** Never write this file again: it stands for what users of the first release have stored. */
const VERSION_1 = fixture('version-1.clicklab.jsonl');
/** Nor this one. */
const VERSION_2 = fixture('version-2.clicklab.jsonl');
const linesOf = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

test('a version 1 file opens whole: every kind of model scores its log as it did when it was saved', async () => {
  const log = await readLog(fixture('simulated.csv'));
  const { models } = await openSaved(VERSION_1);
  const [header] = linesOf(VERSION_1);
  expect(models).toHaveLength(10);
  models.forEach((model, index) => {
    expect(model.score(log).logLikelihood, model.model).toBeCloseTo(header.models[index].metrics.logLikelihood, 9);
    expect(model.simulate(log).sessions).toBe(60);
  });
  const saved = await readSaved(sourceOf(VERSION_1));
  expect(linesOf([...writeSaved(saved)].join(''))).toEqual(linesOf(VERSION_1).with(0, { ...header, version: 2 }));
  expect(checkSettings(saved.settings)).toMatchObject(header.settings);
});

test('a version 2 file opens whole, and scores new pairs as it did when it was saved', async () => {
  const log = await readLog(fixture('version-2.test.csv'));
  const scores = (await openSaved(VERSION_2)).models.map((model) => model.score(log).logLikelihood);
  const recorded = [-0.5212877047, -0.5559632535, -0.5189476815, -0.514892095, -0.6421729046];
  expect(scores).toEqual(recorded.map((score) => expect.closeTo(score, 9)));
  expect(linesOf([...writeSaved(await readSaved(sourceOf(VERSION_2)))].join(''))).toEqual(linesOf(VERSION_2));
  await expect(openSaved(VERSION_2.replace(/,"queryFactor":[\d.]+/, ''))).rejects.toThrow('lacks a factor');
});

test('a saved model scores pairs that it never saw just as a fit with that test file does', async () => {
  const documentName = (query, candidate) => `item ${(7 * query + 3 * candidate) % 900}`;
  const { log } = makeWorld({ ...GOOD_RANKER, sessions: 1200, queries: 600, documentName });
  const lines = [...writeLog(log, 'tsv', 'log').chunks];
  const [train, held] = [lines.slice(0, 800).join(''), lines.slice(800).join('')];
  const settings = { models: 'pbm,ubm,dbn,sdbn-p', pageSize: 5 };
  const together = await fit(await readLog(train, { test: held }), settings);
  expect(together.warnings.join()).toContain('pairs that training never saw');
  const { models } = await openSaved((await fit(await readLog(train), { ...settings, testShare: 0 })).save());
  const heldLog = await readLog(held);
  models.forEach((model, index) =>
    expect(model.score(heldLog).logLikelihood, model.model).toBeCloseTo(
      together.models[index].logLikelihood,
      model.model === 'sdbn-p' ? 3 : 7,
    ),
  );
});

test.each([
  ['another file', () => 'query,docid,rating\n', 'is no model or experiment saved by Click Lab'],
  ['a newer version', (text) => text.replace('"version":1', '"version":3'), 'format version 3'],
  ['a cut line', (text) => text.slice(0, -30), 'line 4 is no JSON'],
  ['a missing line', (text) => text.replace(/\n.*\n$/, '\n'), 'it holds 2 of its 3 queries'],
  ['a probability above 1', (text) => text.replace(/(\n.*?"values":\[)0/, '$17'), 'line 2, tables.0.values.0'],
  [
    'a role without a table',
    (text) => text.replace('"afterSkip":"continuation"', '"afterSkip":"__proto__"'),
    'afterSkip reads no table',
  ],
  ['a table of the wrong size', (text) => text.replaceAll('"depth":3', '"depth":4'), 'should have 20 entries'],
])('%s is refused with its cause', async (_, damage, message) => {
  await expect(openSaved(damage(VERSION_1))).rejects.toThrow(message);
});

test('a saved model finds its pairs by text in another log, and gives new ones the prior', async () => {
  const train = logOf([
    { query: '__proto__', documents: ['a', 'b'], clicks: [1, 0], count: 8 },
    { query: 'other', documents: ['a'], clicks: [0], count: 2 },
  ]);
  const experiment = await fit(train, { models: ['dctr', 'rctr', 'ubm'], method: 'classic', testShare: 0 });
  const [dctr, rctr, ubm] = (await openSaved(experiment.save())).models;
  const session = { query: '__proto__', documents: ['b', 'new', 'a', 'newer'], clicks: [1, 0, 0, 0] };
  expect(dctr.predict(session).click).toEqual([0.1, 0.5, 0.9, 0.5]);
  expect(rctr.predict(session).click).toEqual([0.75, 0.1, 0.1, 0.1]);
  expect(ubm.predict(session).click.every((chance) => chance > 0 && chance < 1)).toBe(true);
});

test('the library keeps hostile text exact, and names what is wrong with its input', async () => {
  const rows = await judgments(await readLog(hostileLog()), { model: 'pbm' });
  expect(rows.map(({ query, document }) => `${query} ${document}`).sort()).toEqual(
    HOSTILE.flatMap((query) => HOSTILE.map((document) => `${query} ${document}`)).sort(),
  );
  expect(() => logOf([{ query: 'q', documents: ['a'], clicks: [1, 0] }])).toThrow(
    'In session 1, clicks must have one entry per document',
  );
  await expect(fit({ sessions: 3 })).rejects.toThrow('This is no log');
});
