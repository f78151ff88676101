import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fit, judgments, positionBias, readLog } from '../../src/library/index.ts';
import { field, FIELD } from '../formats/read.ts';
import { CLI, scratchFolder } from '../logs.ts';

const folder = scratchFolder();
const clicklab = (...args) => spawnSync(process.execPath, [CLI, ...args], { cwd: folder, encoding: 'utf8' });
const json = (...args) => JSON.parse(clicklab(...args, '--json').stdout);

test('totals give the position bias, PBM, baselines and judgments of the sessions behind them', async () => {
  const [totals, sessions] = await Promise.all(['totals.csv', 'baseline.csv'].map((name) => readLog(field(name))));
  const close = (values) => values.map((value) => expect.closeTo(value, 4));
  const curve = (log) => positionBias(log).examination.map(({ value }) => value);
  expect(curve(totals)).toEqual(close(curve(sessions)));
  const scores = async (log) =>
    (await fit(log, { models: 'gctr,rctr,dctr,pbm', testShare: 0, prior: 'shared', priorStrength: 2 })).models.map(
      (model) => model.logLikelihood,
    );
  expect(await scores(totals)).toEqual(close(await scores(sessions)));
  const ratings = async (log) =>
    (await judgments(log, { model: 'coec' }))
      .map(({ query, document, rating }) => `${query} ${document} ${rating}`)
      .sort();
  expect(await ratings(totals)).toEqual(await ratings(sessions));
  expect((await judgments(totals)).model).toBe('pbm');
});

test('a share of the impressions is held out, and models that need sessions say so', () => {
  const { models, trainSessions, testSessions, warnings } = json('fit', `${FIELD}totals.csv`);
  expect([models.map(({ model }) => model), trainSessions, testSessions]).toEqual([
    ['gctr', 'rctr', 'dctr', 'pbm'],
    1200,
    300,
  ]);
  expect(warnings.at(-1)).toMatch(/UBM.*DBN.* need sessions/);
  for (const args of [
    ['fit', '--models', 'dbn'],
    ['judgments', '--model', 'ubm'],
    ['simulate', '--model', 'pbm'],
    ['fit', '--drop-clickless'],
  ]) {
    expect(clicklab(...args, `${FIELD}totals.csv`)).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringMatching(/sessions/),
    });
  }
});

test('an alarm heads every result, once', async () => {
  const name = 'mind-like.tsv';
  for (const command of ['inspect', 'fit', 'bias'])
    expect(json(command, FIELD + name).warnings[0]).toContain('shuffled');
  expect(
    clicklab('fit', FIELD + name, '--models', 'pbm')
      .stderr.split('\n')
      .flatMap((line, at) => (line.includes('shuffled') ? at : [])),
  ).toEqual([0]);
  expect((await fit(await readLog(field(name)), { models: 'pbm' })).warnings[0]).toContain('shuffled');
});

test('a segment has the position bias of the log filtered to it', () => {
  const log = [`${FIELD}newest-first-segments.csv`, '--where', 'is_bot=false'];
  const { segments } = json('bias', ...log, '--by', 'device');
  const values = ({ examination }) => examination.map(({ value }) => value.toFixed(6));
  expect(segments.map(({ name }) => name).sort()).toEqual(['desktop', 'mobile']);
  expect(values(segments[1])).toEqual(values(json('bias', ...log, '--where', `device=${segments[1].name}`)));
  expect(values(segments[1])).not.toEqual(values(segments[0]));
});

test("a saved mapping reads next week's folder of parts, which is big enough for threads", async () => {
  const rows = (from, count) =>
    Array.from(
      { length: count },
      (_, k) => `${from + (k >> 1)},q,${'document '.repeat(20)}${k % 2},${(k % 2) + 1},${k % 2}\n`,
    ).join('');
  writeFileSync(join(folder, 'first.csv'), `a,b,c,d,e\n${rows(0, 4)}`);
  const roles = ['session', 'query', 'document', 'rank', 'click'].flatMap((role, at) => [
    `--${role}-column`,
    'abcde'[at],
  ]);
  expect(clicklab('inspect', 'first.csv', ...roles, '--save-mapping', 'mapping.json').status).toBe(0);
  mkdirSync(join(folder, 'week'));
  const parts = {
    _SUCCESS: '',
    '.part-0.crc': '\0\x02',
    'part-0.csv': '',
    'part-1.csv': `a,b,c,d,e\n${rows(0, 50_000)}`,
    'part-2.csv': `a,b,c,d,e\n${rows(25_000, 2)}`,
  };
  for (const [name, content] of Object.entries(parts)) writeFileSync(join(folder, 'week', name), content);
  expect(json('inspect', 'week', '--mapping', 'mapping.json')).toMatchObject({
    sessions: 25_001,
    clicks: 25_001,
    pairs: 2,
    warnings: [expect.stringContaining('Empty files')],
  });

  const { mapping } = await readLog(field('mixed-case.csv'), { foldQueries: true });
  expect((await readLog(field('mixed-case.csv'), { mapping })).queries).toBe(3);
});
