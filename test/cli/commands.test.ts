import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { positionBias, readLog } from '../../src/library/index.ts';
import { hostileLog } from '../exports/hostile.ts';
import { CLI, scratchFolder } from '../logs.ts';

const folder = scratchFolder();
const clicklab = (...args) => spawnSync(process.execPath, [CLI, ...args], { cwd: folder, encoding: 'utf8' });
const json = (...args) => JSON.parse(clicklab(...args, '--json').stdout);
const write = (name, text) => writeFileSync(join(folder, name), text);
const line = (query, clicks) => `1\t${query}\t0\t0\t["a","b"]\t[false,false]\t[${clicks}]\n`;
write('log.tsv', hostileLog());
write('train.tsv', line('q', '1,0').repeat(6) + line('q', '0,0').repeat(2));
write('test.tsv', line('q', '1,0'));

test('fit trains on all of one file and scores all of the other', () => {
  const { models } = json(
    'fit',
    'train.tsv',
    '--test',
    'test.tsv',
    '--models',
    'rctr,pbm,dbn',
    '--method',
    'classic',
    '--iterations',
    '7',
  );
  expect(models.map(({ model, iterations }) => [model, iterations])).toEqual([
    ['rctr', 7],
    ['pbm', 7],
    ['dbn', 7],
  ]);
  expect(models[0].logLikelihood).toBeCloseTo(Math.log(0.7 * 0.9) / 2, 12);
  expect(models[0].perplexityByRank[0]).toBeCloseTo(1 / 0.7, 12);
  expect(models[1].parameters).toEqual({ examination: [1, expect.any(Number)] });
  expect(models[2]).toMatchObject({
    parameters: { continuation: expect.any(Number) },
    fitSeconds: expect.any(Number),
    conditionalPerplexity: expect.any(Number),
  });
});

test('a saved model scores, judges and simulates without being fitted again', () => {
  clicklab('fit', 'train.tsv', '--test-share', '0', '--models', 'dctr', '--method', 'classic', '--save', 'model.jsonl');
  expect(json('score', 'test.tsv', '--load', 'model.jsonl').models[0].logLikelihood).toBeCloseTo(
    Math.log(0.7 * 0.9) / 2,
    12,
  );
  expect(clicklab('judgments', 'test.tsv', '--load', 'model.jsonl').stdout).toBe(
    'query,docid,rating\nq,a,0.7\nq,b,0.1\n',
  );
  clicklab('simulate', 'test.tsv', '--load', 'model.jsonl', '--sessions', '20000', '--output', 'simulated.tsv');
  const { sessions, clickRateByRank } = json('inspect', 'simulated.tsv');
  expect(sessions).toBe(20_000);
  [0.7, 0.1].forEach((rate, k) => expect(Math.abs(clickRateByRank[k] - rate)).toBeLessThan(0.01));
});

test('judgments keep hostile text exact, and warn on standard error', () => {
  const { stdout, stderr } = clicklab('judgments', 'log.tsv');
  expect(stdout.split('\n')).toHaveLength(18);
  expect(stdout).toContain('\n"""best"" pizza",=1+1,0.');
  expect(stderr).toContain('would read as a formula');
});

test('compare takes a folder as (train, test) pairs and resamples the files', () => {
  mkdirSync(join(folder, 'days'));
  for (const day of [1, 2, 3, 4, 10])
    for (const part of ['train', 'test']) write(`days/${day}.${part}.tsv`, readFileSync(join(folder, `${part}.tsv`)));
  const { resampled, gains, verdict } = json('compare', 'days', '--models', 'baseline,rctr', '--method', 'classic');
  expect(resampled).toBe('files');
  // The five pairs are alike, so the interval has no width.
  const { logLikelihood } = gains.find(({ model }) => model === 'rctr');
  for (const value of Object.values(logLikelihood)) expect(value).toBeCloseTo(Math.sqrt(0.63) / 0.5 - 1, 12);
  expect(verdict).toContain('RCTR predicts held-out clicks best, and its lead over Baseline is significant');
  write('days/odd.tsv', '');
  expect(clicklab('compare', 'days').stderr).toContain('holds 11 files');
});

test.each([
  [['fit', 'missing.tsv'], 'Cannot read missing.tsv: there is no such file'],
  [['fit', 'log.tsv', '--models', 'xyz'], '"xyz" is no model'],
  [['fit', 'log.tsv', '--iterations', 'many'], '--iterations must be a whole number'],
  [['fit', 'log.tsv', '--colour'], "Unknown option '--colour'"],
  [['judgments', 'log.tsv', '--model', 'rctr'], 'does not tell documents apart'],
  [['judgments', 'log.tsv', '--output', 'no/such/folder.csv'], 'Cannot write no/such/folder.csv'],
  [['fit', 'log.tsv', '--models', 'pbm:grade'], 'needs relevance grades'],
  [['fitt'], '"fitt" is no command'],
])('%j fails with one clear message', (args, message) => {
  const { status, stdout, stderr } = clicklab(...args);
  expect([status, stdout]).toEqual([1, '']);
  expect(stderr.split('\n').filter((text) => text.startsWith('clicklab: '))).toEqual([
    expect.stringContaining(message),
  ]);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test('an export never replaces a log that the command reads', () => {
  const { status, stderr } = clicklab('simulate', 'train.tsv', '--output', './train.tsv');
  expect([status, stderr]).toEqual([1, expect.stringContaining('would replace')]);
  expect(existsSync(join(folder, 'train.tsv')) && json('inspect', 'train.tsv').clicks).toBe(6);
});

test("a user's text cannot steer the terminal", () => {
  const { stdout, stderr } = clicklab('fit', 'log.tsv', '--models', 'pbm:name=\u001b[31mred');
  expect(stdout).toContain('\\u001b[31mred');
  expect(stdout + stderr).not.toContain('\u001b');
});

test('bias gives the curve with its intervals, as the library and the propensities do', async () => {
  const swapped = (clicks) => line('q', clicks).replace('"a","b"', '"b","a"');
  const text = [
    line('q', '1,0').repeat(80),
    line('q', '0,1').repeat(20),
    swapped('1,0').repeat(40),
    swapped('0,1').repeat(40),
    swapped('0,0').repeat(20),
  ].join('');
  write('moves.tsv', text);
  const report = json('bias', 'moves.tsv', '--propensities', 'measured.csv');
  expect(report.examination[1]).toMatchObject({ rank: 2, value: expect.closeTo(0.5, 8) });
  expect(report).toEqual(positionBias(await readLog(text)));
  clicklab('fit', 'moves.tsv', '--models', 'pbm', '--propensities', 'fitted.csv');
  const { value, low, high } = report.examination[1];
  for (const name of ['measured.csv', 'fitted.csv']) {
    const cells = readFileSync(join(folder, name), 'utf8').split('\n')[2].split(',').map(Number);
    expect(cells).toEqual([2, value, 2, low, high].map((figure) => expect.closeTo(figure, 8)));
  }
  expect(clicklab('bias', 'train.tsv').stdout).toMatch(/^2 +not identified/m);
});

test.each(['fit', 'bias', 'judgments', 'simulate', 'compare'])(
  '%s warns of a ranking that never changes',
  (command) => {
    const { status, stderr } = clicklab(command, 'train.tsv');
    expect([status, stderr]).toEqual([0, expect.stringContaining('Position bias cannot be identified at rank 2')]);
  },
);

test('fixing a parameter of DBN makes it the model of the judgments', () => {
  expect(clicklab('judgments', 'train.tsv').stderr).toContain('Rating by PBM');
  expect(clicklab('judgments', 'train.tsv', '--fixed', 'dbn.continuation=0.9').stderr).toContain('Rating by DBN');
});

test('judgments tell of a fit that was cut short, and of a model without relevance', () => {
  expect(clicklab('judgments', 'train.tsv', '--iterations', '1').stderr).toContain('stopped after 1 iteration.');
  expect(clicklab('judgments', 'train.tsv', '--fixed', 'pbm.attraction=0.5').stderr).toContain(
    'does not tell documents apart',
  );
});
