import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, expect, test } from 'vitest';
import { train } from '../../src/benches/recommenders/train.ts';
import { job, small, table } from './helpers.ts';

const cli = fileURLToPath(new URL('../../dist/node/cli.js', import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'clicklab-recommend-'));
afterAll(() => rmSync(folder, { recursive: true }));

const rows = Array.from(small.user, (user, row) => [
  `u${user}`,
  `i${small.item[row]}`,
  small.rating[row],
  small.time[row],
]);
writeFileSync(join(folder, 'u.data'), rows.map((row) => row.join('\t')).join('\n'));

const run = (args) =>
  spawnSync(process.execPath, [cli, 'recommend', ...args.split(' ')], { cwd: folder, encoding: 'utf8' });
const json = (args) => JSON.parse(run(`${args} --json`).stdout);

test('with no setting it prints the seven metrics of leave-one-out at the last epoch', async () => {
  const { metrics, validation } = json('u.data --model bpr');
  expect(metrics).toEqual((await train(table(rows), job('bpr'))).run.metrics);
  expect(validation).toBeNull();
});

test('a search reports and saves the configuration that validates best, and adds its runs to the kept table', () => {
  const search = 'u.data --model ebpr --epochs 3 --search grid --space learning-rate=0.00001,0.02 --repeats 2';
  const result = json(`${search} --runs runs.json --save model.json --user u3`);
  expect(result.configurations.map(({ chosen, repeats }) => [chosen, repeats])).toEqual([
    [false, 2],
    [true, 2],
  ]);
  expect(result.metrics).toEqual(result.configurations[1].metrics);
  expect(json('--load model.json --user u3').recommendations).toEqual(result.recommendations);
  run('u.data --epochs 1 --runs runs.json --csv runs.csv');
  expect(readFileSync(join(folder, 'runs.csv'), 'utf8').trim().split('\n')).toHaveLength(1 + 5);
});

test('--rounds prints the feedback loop, with the transformer too', () => {
  const { loops } = json('u.data --model ips --epochs 1 --factors 4 --rounds 2');
  expect(loops).toMatchObject([{ model: 'ips', rounds: [{ round: 1 }, { round: 2 }] }]);
});

test('--test ranks the rated test items, and two files without it are pooled with a warning', () => {
  writeFileSync(
    join(folder, 'random.txt'),
    rows
      .slice(0, 400)
      .map(([user], row) => `${user},i${row % 160},${1 + (row % 5)}`)
      .join('\n'),
  );
  writeFileSync(
    join(folder, 'chances.csv'),
    ['item,propensity', ...small.itemIds.map((_, item) => `i${item},0.5`)].join('\n'),
  );
  const { stdout, stderr } = run('u.data --test random.txt --propensities chances.csv --epochs 1 --json');
  expect(JSON.parse(stdout)).toMatchObject({
    metrics: { 'ndcg@5': expect.any(Number) },
    baseline: { 'ndcg@5': expect.any(Number) },
  });
  expect(stderr).toMatch(/Tested on random.txt[^]*given propensities/);
  expect(run('u.data u.data --epochs 1').stderr).toContain('are pooled');
});

test('the world is written, and its fit is part of the JSON', () => {
  const world = '--world semi-synthetic --world-factors 4 --window 5 --min-per-user 3 --save-world events.csv';
  const result = json(`u.data --model oracle --epochs 1 --factors 4 ${world}`);
  expect(Object.keys(result.world)).toEqual(['mse', 'mseOfMean', 'auc', 'aucOfPopularity']);
  expect(readFileSync(join(folder, 'events.csv'), 'utf8')).toMatch(/^user,item,time,true_exposure.*\nu0,i\d+,\d,0\./);
});

test('a saved hybrid model scores new items by their features', () => {
  writeFileSync(
    join(folder, 'items.csv'),
    ['item,kind', ...small.itemIds.map((_, item) => `i${item},k${item % 3}`)].join('\n'),
  );
  writeFileSync(join(folder, 'new.csv'), 'item,kind\nfresh,k1');
  run('u.data items.csv --model hybrid --epochs 10 --save hybrid.json');
  expect(json('--load hybrid.json new.csv --user u3').newItems).toEqual([
    { item: 'fresh', title: 'fresh', score: expect.any(Number) },
  ]);
});

test.each([
  ['--sample --test u.data', /--test cannot be combined with --sample/],
  ['u.data --save-world events.csv', /needs a Cloze model/],
  ['u.data --model ips --epoch-metric auc', /must be ndcg@N or recall@N/],
  ['u.data --model svd', /must be one of bpr/],
  ['u.data --model bpr,ips', /tested in different ways/],
  ['u.data --loss hinge', /--loss does not apply/],
  ['u.data --threshold 9', /threshold of 9/],
  ['u.data --runs u.data', /no valid JSON/],
  ['u.data --save u.data', /would replace a file/],
  ['u.data --csv u.data', /would replace a file/],
  ['u.data --columns user,item --threshold 4', /no ratings for the threshold/],
])('%s fails with one message', (args, message) => {
  const { status, stdout, stderr } = run(args);
  expect([status, stdout, stderr.trim().split('\n')]).toEqual([1, '', [expect.stringMatching(message)]]);
});
