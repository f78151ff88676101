import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { GRADING_DEFAULTS, pooled } from '../../src/benches/click-models/grading.ts';
import { judgeLog } from '../../src/benches/click-models/judge-log.ts';
import { judgeSample, judgeShard } from '../../src/benches/click-models/judge-shards.ts';
import { DEFAULT_SETTINGS } from '../../src/benches/click-models/settings.ts';
import { mean, range } from '../../src/util/math.ts';
import { field, FIELD, read, tsv } from '../formats/read.ts';
import { CLI, scratchFolder, sourceOf } from '../logs.ts';
import { tool } from '../../bench/workload.ts';

/** The figures in docs/big-logs.md are printed with CLICKLAB_SHARD_SESSIONS=200000. */
const SESSIONS = Number(process.env.CLICKLAB_SHARD_SESSIONS ?? 8000);
const SHARDS = 8;
const SAMPLE = SESSIONS > 50_000 ? 0.1 : 0.3;
const GRADING = { ...GRADING_DEFAULTS, grading: 'quantiles' };

const fileOf = (judged) => sourceOf([...judged.globals()].join(''), 'globals');
const ratingsOf = (judges) =>
  new Map(
    judges
      .flatMap(({ judge }) => {
        const grades = judge.rows(GRADING).rows;
        return judge.rows(GRADING_DEFAULTS).rows.map((row, at) => ({ ...row, grade: grades[at].rating }));
      })
      .map((row) => [`${row.query}\t${row.document}`, row]),
  );
async function inTurn(items, run) {
  const results = [];
  for (const item of items) results.push(await run(item));
  return results;
}

/** The mean relative gap between two sets of ratings, and the share of equal grades. */
function agreement(whole, judges) {
  const parts = ratingsOf(judges);
  expect(parts.size).toBe(whole.size);
  const both = [...whole].map(([pair, row]) => [row, parts.get(pair)]);
  return {
    gap: mean(both.map(([a, b]) => Math.abs(b.rating / a.rating - 1))),
    sameGrade: mean(both.map(([a, b]) => Number(a.grade === b.grade))),
  };
}

test.each([
  ['pbm', 0],
  ['pbm', SESSIONS / 20],
  ['dbn', SESSIONS / 20],
])('%s, catalogue %d: shards with held globals match one whole fit', { timeout: 1_800_000 }, async (id, catalogue) => {
  const options = ['--model', id, '--sessions', SESSIONS, '--catalogue', catalogue].map(String);
  const text = execFileSync(process.execPath, [tool('make-world.mjs'), ...options], { maxBuffer: 1e9 });
  const lines = String(text).trimEnd().split('\n');
  const hashes = lines.map((line) => createHash('md5').update(line.split('\t')[1]).digest().readUInt32BE());
  const logOf = async (isKept) => (await read(lines.filter((_, at) => isKept(hashes[at])).join('\n'))).log;
  const shards = await inTurn(range(SHARDS), (shard) => logOf((hash) => hash % SHARDS === shard));
  const alone = (log) => judgeLog(log, DEFAULT_SETTINGS, { id });
  const round = (files) => inTurn(shards, (log) => judgeShard(log, DEFAULT_SETTINGS, files, GRADING));

  const whole = ratingsOf([await alone(await logOf(() => true))]);
  const sample = await judgeSample(await logOf((hash) => hash / 2 ** 32 < SAMPLE), DEFAULT_SETTINGS, id, GRADING);
  const first = await round([fileOf(sample)]);
  const figures = {
    own: agreement(whole, await inTurn(shards, alone)),
    first: agreement(whole, first),
    second: agreement(whole, await round(first.map(fileOf))),
  };
  if (process.env.CLICKLAB_SHARD_SESSIONS) console.log(id, catalogue, figures);
  expect(figures.second.gap).toBeLessThan(0.13);
  expect(figures.second.sameGrade).toBeGreaterThan(0.88);
  // Without shared documents, the second round has nothing to add.
  if (!catalogue) return;
  expect(figures.second.gap).toBeLessThan(0.95 * figures.first.gap);
  expect(figures.second.sameGrade).toBeGreaterThan(figures.own.sameGrade + 0.05);
});

const { log: SMALL } = await read(field('baseline.csv'));

test.each(['pbm', 'ubm', 'dbn'])('%s: a shard that is the whole sample gets the ratings of the sample', async (id) => {
  const plain = await judgeLog(SMALL, DEFAULT_SETTINGS, { id });
  const sample = await judgeSample(SMALL, DEFAULT_SETTINGS, id, GRADING);
  expect(ratingsOf([sample])).toEqual(ratingsOf([plain]));
  const again = await judgeShard(SMALL, DEFAULT_SETTINGS, [fileOf(sample)], GRADING);
  expect(agreement(ratingsOf([plain]), [again]).gap).toBeLessThan(0.005);
});

test('globals of version 1 give the ratings that they gave when they were written', async () => {
  const saved = (name) => readFileSync(new URL(`../fixtures/saved/${name}`, import.meta.url));
  const { log } = await read(saved('simulated.csv'));
  const { judge } = await judgeShard(log, DEFAULT_SETTINGS, [sourceOf(saved('globals-1.jsonl'))], GRADING_DEFAULTS);
  expect(judge.rows(GRADING_DEFAULTS).rows.slice(0, 2)).toMatchObject([
    { document: 'document 1', rating: expect.closeTo(0.6996, 2) },
    { document: 'document 3', rating: expect.closeTo(0.6044, 2) },
  ]);
});

test('a shard takes its grades and its deeper ranks from the sample', async () => {
  const file = fileOf(await judgeSample(SMALL, DEFAULT_SETTINGS, 'ubm', GRADING));
  const documents = range(14).map((k) => `new ${k}`);
  const { log } = await read(
    Array(400)
      .fill(tsv('poor', documents, Array(14).fill(0)))
      .join('\n'),
  );
  const { rows, warnings } = (await judgeShard(log, DEFAULT_SETTINGS, [file], GRADING)).judge.rows(GRADING);
  expect(rows.map(({ rating }) => rating)).toEqual(Array(14).fill(0));
  expect(warnings.join()).toMatch(/The sample ends at rank \d+/);
});

test('globals that do not belong to a shard are refused', async () => {
  const [pbm, ubm] = await inTurn(['pbm', 'ubm'], (id) => judgeSample(SMALL, DEFAULT_SETTINGS, id, GRADING));
  const shard = (files, settings = {}) => judgeShard(SMALL, { ...DEFAULT_SETTINGS, ...settings }, files, GRADING);
  const part = fileOf(await shard([fileOf(pbm)]));
  await expect(shard([fileOf(pbm), fileOf(ubm)])).rejects.toThrow('another sample');
  await expect(shard([part, part])).rejects.toThrow('twice');
  await expect(shard([part, fileOf(pbm)])).rejects.toThrow('twice');
  await expect(shard([part], { depth: 3 })).rejects.toThrow('--depth');
  await expect(shard([sourceOf([...pbm.globals()].slice(0, -1).join(''))])).rejects.toThrow('damaged');
  await expect(shard([sourceOf('query,doc\n')])).rejects.toThrow('--save-globals');
  await expect(judgeSample(SMALL, DEFAULT_SETTINGS, 'dctr', GRADING)).rejects.toThrow('plain models');
});

test('ratings are pooled by the number of pairs behind them', () => {
  const spreads = [
    { pairs: 300, quantiles: [0.1, 0.2, 0.3] },
    { pairs: 3, quantiles: [0.05, 0.8, 0.9] },
  ];
  expect([...pooled(spreads)]).toEqual([0.1, 0.1, 0.2, 0.2, 0.3, 0.3]);
});

const folder = scratchFolder();

test('the command saves globals and judges with them', () => {
  const judgments = (...args) =>
    spawnSync(process.execPath, [CLI, 'judgments', ...args], { cwd: folder, encoding: 'utf8' });
  const sample = judgments(`${FIELD}baseline.csv`, '--model', 'pbm', '--save-globals', 'g.jsonl', '--to', 'quepid');
  expect(sample.status).toBe(0);
  const [header, ...rows] = readFileSync(`${FIELD}baseline.csv`, 'utf8').split('\n');
  const [query] = sample.stdout.split('\n')[1].split(',');
  writeFileSync(join(folder, 'one.csv'), [header, ...rows.filter((row) => row.includes(`,${query},`))].join('\n'));
  const own = (text) => text.split('\n').filter((line) => line.startsWith(`${query},`));
  expect(own(judgments('one.csv', '--globals', 'g.jsonl', '--to', 'quepid').stdout)).toEqual(own(sample.stdout));
  expect(judgments('one.csv', '--globals', 'g.jsonl', '--model', 'dbn').stderr).toContain('Leave out --model');
});
