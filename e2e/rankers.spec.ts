import { mkdirSync, writeFileSync } from 'node:fs';
import { launchOptions } from './browser.mjs';
import { downloaded, drop, expect, expectAccessible, test } from './fixtures.ts';

const QUICK = '#bench=rankers&rank-steps=300&rank-seeds=2&rank-algorithms=naive,ipw&rank-experiment=50000';

const comparison = (page) => page.getByRole('table', { name: 'Ranker comparison' });
const rowOf = (page, name) => comparison(page).getByRole('row', { name: new RegExp(`^${name} `) });
const ndcgOf = async (page, name) => parseFloat(await rowOf(page, name).getByRole('cell').first().innerText());
const trained = (page, text) => expect(page.getByText(`Trained ${text}`)).toBeVisible();

/** Feature 1 is the grade. */
const graded = (queries) =>
  Array.from(
    { length: 3 * queries },
    (_, n) => `${n % 3} qid:${Math.floor(n / 3)} 1:${n % 3} 2:${n % 5} # <img src=x onerror=alert(1)>\n`,
  ).join('');

test('the sample is compared at once, and a saved ranker opens again with the same figures', async ({ page }) => {
  await page.goto(QUICK);
  await trained(page, '8 rankers on simulated clicks.');
  await expect(page.locator('.verdict')).toContainText('IPW does best');
  expect(await ndcgOf(page, 'IPW')).toBeGreaterThan((await ndcgOf(page, 'Naive')) + 0.05);
  await expect(rowOf(page, 'Naive')).toContainText('±');
  await expect(page.getByRole('region', { name: 'Learning curves' }).locator('.recharts-line-curve')).toHaveCount(5);
  expect(await ndcgOf(page, 'Random order')).toBeLessThan(await ndcgOf(page, 'Logging ranker'));
  await expect(page.getByRole('region', { name: 'Propensities' }).locator('.legend')).toHaveText('IPWTruth');
  await page.getByText('More settings').click();
  await expectAccessible(page);

  const save = (name) => downloaded(page, page.getByRole('button', { name }));
  const [ranker, scores] = [await save('Save ranker'), await save('Save scores')];
  await drop(page, { name: 'mine.json', content: ranker });
  await expect(rowOf(page, 'mine.json')).toBeVisible();
  await page.getByLabel('Learned ranker').selectOption('mine.json');
  expect(String(await save('Save scores'))).toBe(String(scores));
});

test('dropped files are trained on, bad lines are named, and a failed drop loses nothing', async ({ page }, info) => {
  await page.goto(`${QUICK}&rank-seeds=1`.replace('rank-seeds=2&', ''));
  await drop(page, { name: 'train.txt', content: `${graded(20)}oops\n` }, { name: 'test.txt', content: graded(3) });
  await expect(page.getByText('train.txt line 61')).toBeVisible();
  await expect(page.getByRole('table', { name: 'After' })).toContainText('<img src=x onerror=alert(1)>');
  await trained(page, '4 rankers');
  await drop(page, { name: 'rank.train', content: '1 1:1\n' });
  await expect(page.getByRole('alert')).toContainText('Give rank.train.query along with it');
  expect(await ndcgOf(page, 'IPW')).toBe(1);

  for (const split of ['train', 'valid', 'test']) {
    mkdirSync(info.outputPath('ultra', split), { recursive: true });
    writeFileSync(info.outputPath('ultra', split, `${split}.txt`), graded(5));
  }
  writeFileSync(info.outputPath('ultra', 'settings.json'), '{"max_label": 4}');
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files: [info.outputPath('ultra')], dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop'])
    await session.send('Input.dispatchDragEvent', { type, x: 400, y: 100, data });
  await expect(page.getByText('Graded documents in ULTRA’s format')).toBeVisible();
});

test('a log of real clicks trains the offline algorithms', async ({ page }) => {
  const rows = Array.from(
    { length: 200 },
    (_, n) => `${n >> 1},q${n >> 1},d${n},${1 + (n % 2)},${Number(n % 3 === 0)},${n % 3}`,
  );
  await page.goto('#bench=rankers&rank-steps=100&rank-seeds=1&rank-algorithms=dla,pdgd');
  await drop(page, { name: 'log.csv', content: `session,query,document,rank,click,price\n${rows.join('\n')}` });
  await trained(page, '2 rankers on real clicks.');
  await expect(page.locator('.verdict')).toContainText('DLA reaches nDCG@10 1.000 on held-out clicks');
  await expect(page.locator('.rank-notes')).toContainText(/Held-out clicks favour.*capped at 3/);
  await page.getByRole('button', { name: 'Next query' }).click();
  await expect(page.getByText('are kept in this browser')).toBeVisible();
  await page.reload();
  await trained(page, '2 rankers on real clicks.');
  await expect(page.getByLabel('Test query, of')).toHaveValue('2');
  await page.getByText('Recent work').click();
  await page.getByRole('button', { name: 'Delete log.csv' }).click();
  await expect(page.getByText('Recent work')).toBeHidden();
  await page.reload();
  await expect(page.getByText(/made on the file log.csv.*are for the sample/)).toBeVisible();
});

test('curves grow during training, which can be cancelled', async ({ page }) => {
  await page.goto('#bench=rankers&rank-steps=40000&rank-algorithms=dla');
  await expect(page.getByRole('region', { name: 'Learning curves' }).locator('.legend')).toContainText('DLA');
  await page.getByRole('button', { name: 'Cancel' }).click();
  await expect(page.getByText(/Stopped after \d of 15 rankers/)).toBeVisible();
  await expect.poll(() => page.workers().length).toBe(0);
});

test('a model of the click models bench is the user and gives the propensities', async ({ page }) => {
  await page.goto(
    '#bench=rankers&rank-steps=20&rank-seeds=1&rank-algorithms=ipw&rank-user=fitted&rank-propensities=fitted',
  );
  await expect(page.getByText('No click model is fitted yet')).toBeVisible();
  await page.evaluate(() => (location.hash += '&sample=web&models=pbm'));
  await trained(page, '3 rankers');
  const chart = page.getByRole('region', { name: 'Propensities' });
  const [, given, truth] = String(await downloaded(page, chart.getByRole('button', { name: 'CSV' })))
    .split('\n')[5]
    .split(',')
    .map(Number);
  expect(given).toBeCloseTo(truth, 6);
  expect(Math.abs(truth - 0.28 / 0.68)).toBeGreaterThan(0.01);
});

test('the lesson shows Naive copying the old ranking once users are biased', async ({ page }) => {
  await page.goto('#bench=rankers&rank-lesson=1');
  await expect(page.locator('.verdict')).toHaveText(/^Naive reaches nDCG@10 0\.9/);
  await page.getByRole('button', { name: 'Next step' }).click();
  await expect(page.locator('.verdict')).toHaveText(/^Naive reaches nDCG@10 0\.8/);
  const chart = page.getByRole('region', { name: 'Likeness to the old ranking' });
  await chart.getByRole('button', { name: 'Table' }).click();
  await expect(chart.getByRole('row', { name: /^Naive 0\.7/ })).toBeVisible();
});

test('a deep ranker learns the same on WebGPU as on WebAssembly', { tag: '@slow' }, async ({ playwright, baseURL }) => {
  const browser = await playwright.chromium.launch(await launchOptions({ webgpu: true }));
  const page = await browser.newPage({ baseURL });
  const settings = 'rank-ranker=deep&rank-hidden=8&rank-layer-norm=on&rank-steps=3&rank-batch=16&rank-keep=last';
  await page.goto(`#bench=rankers&rank-seeds=1&rank-algorithms=naive&${settings}`);
  const scores = async () => {
    const csv = String(await downloaded(page, page.getByRole('button', { name: 'Save scores' })));
    const values = csv
      .split('\n')
      .slice(1, 31)
      .map((line) => Number(line.split(',')[3]));
    // The softmax loss does not fix the level of the scores.
    return values.map((value) => value - values[0]);
  };
  // A software adapter is not chosen automatically.
  await trained(page, '3 rankers on simulated clicks, with WebAssembly.');
  const expected = await scores();
  await page.evaluate(() => (location.hash += '&rank-backend=webgpu'));
  await trained(page, '3 rankers on simulated clicks, with WebGPU.');
  (await scores()).forEach((score, n) => expect(score).toBeCloseTo(expected[n], 2));
  await browser.close();
});
