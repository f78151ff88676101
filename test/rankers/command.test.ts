import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, expect, it } from 'vitest';
import { range } from '../../src/util/math.ts';
import { clickTable } from './helpers.ts';

const CLI = fileURLToPath(new URL('../../dist/node/cli.js', import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'clicklab-rank-'));
afterAll(() => rmSync(folder, { recursive: true }));
const clicklab = (line) => spawnSync(process.execPath, [CLI, ...line.split(' ')], { cwd: folder, encoding: 'utf8' });

/** Feature 1 is the grade, and the file's order is the worst. */
const graded = (queries, qid = (query) => `qid:${query} `) =>
  range(queries)
    .flatMap((query) => [0, 1, 2].map((grade) => `${grade} ${qid(query)}1:${grade} 2:${(query * 7 + grade * 3) % 5}\n`))
    .join('');
mkdirSync(join(folder, 'fold'));
const files = {
  a: graded(20, () => ''),
  'a.query': '3\n'.repeat(20),
  b: graded(4),
  'log.csv': clickTable(),
  ...{ 'fold/train.txt': graded(9), 'fold/vali.txt': graded(2), 'fold/test.txt': graded(3) },
};
for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);

it('rank prints the metrics as JSON, and its saved ranker gives the same scores again', () => {
  const trained = clicklab(
    'rank a --test b --algorithm ipw --seed 3 --steps 100 --logging file --json --save r.json --scores 1.csv',
  );
  const { metrics, queries, results } = JSON.parse(trained.stdout);
  expect([metrics['ndcg@10'], queries]).toEqual([1, { train: 16, valid: 4, test: 4 }]);
  const floor = results.find(({ algorithm }) => algorithm === 'logging');
  expect(floor.metrics['ndcg@10']).toBeCloseTo((1 / Math.log2(3) + 3 / 2) / (3 + 1 / Math.log2(3)), 10);
  expect(JSON.parse(clicklab('rank b --load r.json --json --scores 2.csv').stdout).metrics['ndcg@10']).toBe(1);
  expect(readFileSync(join(folder, '2.csv'), 'utf8')).toBe(readFileSync(join(folder, '1.csv'), 'utf8'));
});

it('rank reads a folder, and prints the verdict, the spread and a random order', () => {
  const { stdout, stderr } = clicklab('rank fold --algorithm naive,pdgd --seeds 2 --steps 100 --logging file');
  expect(stderr).toContain('Queries: 9 train, 2 valid, 3 test');
  expect(stdout).toMatch(/^Naive reaches nDCG@10 1.000, but no comparison can rest on 3 test queries/);
  // The mean gain 4/3 at each of three places, over the ideal 3 + 1 / log2(3).
  expect(stdout).toMatch(/\nNaive +1\.000 ± 0\.000[^]*\nRandom order +0\.783 [^]*\nLogging ranker +0\.587/);
});

it('rank names the clear leads, the floor and the source of the propensities, beside its results', () => {
  const json = JSON.parse(clicklab('rank log.csv --algorithm ipw --steps 100 --json').stdout);
  // Both the quality and the rank shown predict these clicks.
  expect(json.results.map(({ clearlyBeats }) => clearlyBeats.includes('random'))).toEqual([true, true]);
  expect([json.random.metrics.arp, json.weighting]).toEqual([3, { source: 'click-rates', maxWeight: 3 }]);
  expect(json.verdict).toMatch(/It clearly beats [^,]*a random order/);
  expect(json.notes.join()).toMatch(/One seed compares[^]*Too few results change rank[^]*capped at 3/);
});

it('rank takes its propensities from a model that fit saved', () => {
  const { models } = JSON.parse(clicklab('fit log.csv --models pbm --json --save pbm.clicklab').stdout);
  const line = 'rank log.csv --algorithm ipw --steps 20 --propensities fitted --click-models pbm.clicklab --json';
  const { results, judgedBy } = JSON.parse(clicklab(line).stdout);
  expect(judgedBy).toBe('clicks');
  expect(results.find(({ algorithm }) => algorithm === 'ipw').runs[0].propensities[4]).toBeCloseTo(
    models[0].parameters.examination[4],
    4,
  );
});

it('rank warns of a test file among the training files, and of a ranker from other data', () => {
  const { stderr } = clicklab('rank fold/train.txt fold/test.txt --algorithm naive --steps 1 --save narrow.json');
  expect(stderr).toContain('give it as --test');
  writeFileSync(join(folder, 'wide'), graded(4).replaceAll('\n', ' 3:1 4:1 5:1\n'));
  expect(clicklab('rank wide --load narrow.json').stderr).toContain('uses 2 features, and the data has 5');
});

it.each([
  ['rank a --algorithm best', 'must be one of naive'],
  ['rank a --user fitted', 'needs --click-models'],
  ['rank a --ignore 9', 'There is no feature "9"'],
  ['rank', 'Name a file'],
  ['rank b --save b', 'would replace a file'],
  ['rank a --scores a.query', 'would replace a file'],
  ['rank fold --save fold/test.txt', 'would replace a file'],
  ['rank log.csv --bias 3', 'is for simulated clicks'],
  ['rank log.csv --propensities oracle', 'has no oracle'],
])('%s fails with one message', (line, message) => {
  const { status, stdout, stderr } = clicklab(line);
  expect([status, stdout, stderr.trim().split('\n').length]).toEqual([1, '', 1]);
  expect(stderr).toContain(message);
});
