import { downloaded, drop, expect, expectAccessible, test } from './fixtures.ts';

const QUICK = '#bench=recommenders&rec-ebpr-epochs=5&rec-ebpr-factors=8&rec-ebpr-models=bpr,ebpr';
const comparison = (page) => page.getByRole('table', { name: 'Recommender comparison' });
const view = (page, name) => page.getByRole('link', { name, exact: true }).click();
const button = (page, name) => page.getByRole('button', { name });

const TITLE = '<img src=x onerror=alert(1)>';
const ratings = Array.from({ length: 360 }, (_, row) => {
  const [user, step] = [Math.floor(row / 6), row % 6];
  return `${user},${(user + step * step) % 40},${1 + (row % 5)},${step}`;
});
const RATINGS = { name: 'ratings.csv', content: ['userId,movieId,rating,timestamp', ...ratings].join('\n') };
const movies = Array.from({ length: 40 }, (_, item) => `${item},${TITLE} ${item},${item % 2 ? 'Drama' : 'Comedy'}`);
const MOVIES = { name: 'movies.csv', content: ['movieId,title,genres', ...movies].join('\n') };

test('the bench opens on the sample with an answer, and keeps its runs over a reload', async ({ page }) => {
  await page.goto(QUICK);
  await expect(page.locator('.verdict')).toContainText('ranks held-out items best');
  await expect(comparison(page).getByRole('rowheader')).toHaveText(['EBPR', 'BPR', 'Most popular first']);
  await expectAccessible(page);

  await page.getByText('Search and repeats').click();
  await page.getByLabel('Search', { exact: true }).selectOption('grid');
  await page.getByLabel('Search space').fill('factors=2,8');
  await page.keyboard.press('Enter');
  await expect(page.getByText('The results are for earlier settings.')).toBeVisible();
  await button(page, 'Train 4 models').click();
  await expect(page.locator('.verdict')).toContainText('(factors=8) ranks');
  await expect(comparison(page).getByText('chosen')).toHaveCount(2);

  await view(page, 'Runs');
  await page.reload();
  const ticks = page.getByRole('table', { name: 'Kept runs' }).getByRole('checkbox');
  await expect(ticks).toHaveCount(6);
  const exported = await downloaded(page, button(page, 'Export all as JSON'));
  await ticks.first().check();
  await expect(page.getByRole('region', { name: 'NDCG during training' })).toBeVisible();
  page.once('dialog', (dialog) => dialog.accept());
  await button(page, 'Delete 1 run').click();
  await expect(ticks).toHaveCount(5);
  await drop(page, { name: 'runs.json', content: exported });
  await expect(ticks).toHaveCount(6);
});

test('dropped files give recommendations by title, and a saved model gives them again', async ({ page }) => {
  await page.goto(`${QUICK}&rec-view=recommend`);
  await drop(page, RATINGS);
  const data = page.getByRole('region', { name: 'Data' });
  await expect(data).toContainText('360 interactions, 60 users, 40 items');
  await drop(page, { name: 'notes.csv', content: 'user,item,rating\n1,2,good\n' });
  await expect(page.getByRole('alert')).toContainText('In line 2 the rating "good" is no number');
  await drop(page, MOVIES);
  await expect(data).toContainText('360 interactions, 60 users, 40 items, 2 item features');
  await expect(page.getByLabel('Model', { exact: true }).getByRole('option')).toHaveCount(2);
  await page.getByLabel('Model', { exact: true }).selectOption('EBPR');
  await expect(page.locator('[aria-busy=false]')).toBeVisible();
  const table = page.getByRole('table', { name: 'Recommendations' });
  await expect(table.getByRole('rowheader').first()).toContainText(TITLE);
  const listed = await table.getByRole('rowheader').allTextContents();
  const saved = await downloaded(page, button(page, 'Save the model'));

  await page.reload();
  await drop(page, { name: 'model.json', content: saved });
  await expect(page.getByLabel('Model', { exact: true })).toHaveValue('saved');
  await expect(page.getByText('are kept in this browser')).toBeVisible();
  await page.reload();
  await expect(page.getByLabel('Model', { exact: true })).toHaveValue('saved');
  await expect(table.getByRole('rowheader')).toHaveText(listed);
});

test('a long run tells the time left, and can be cancelled', async ({ page }) => {
  await page.goto('#bench=recommenders&rec-ebpr-epochs=100000&rec-ebpr-models=bpr');
  await expect(page.getByText(/about \d+ min left/)).toBeVisible();
  await button(page, 'Cancel').click();
  await expect(page.getByText('Cancelled.')).toBeVisible();
  await expect.poll(() => page.workers().length).toBe(0);
});

test('the transformer trains in a worker', async ({ page }) => {
  const settings = 'rec-cloze-models=itps&rec-cloze-epochs=1&rec-cloze-factors=8&rec-cloze-window=6';
  await page.goto(`#bench=recommenders&rec-system=cloze&${settings}`);
  await expect(comparison(page).getByRole('row', { name: /^ITPS 0\.\d+/ })).toBeVisible();
});

test('the log of the first bench becomes interactions with implicit negatives', async ({ page }) => {
  await page.goto('#sample=shop&models=gctr&rec-system=hybrid&rec-hybrid-epochs=10&rec-hybrid-implicit-negatives=true');
  await expect(page.getByRole('table', { name: 'Model comparison' })).toBeVisible();
  await view(page, 'Recommenders');
  await button(page, 'Use the click log').click();
  await expect(page.getByRole('region', { name: 'Data' })).toContainText('implicit negatives');
  await expect(page.locator('.verdict')).toContainText('BPR on indicators');
  await expect(page.getByText('there are no implicit negatives')).toHaveCount(0);
});

test('in the lesson the popularity of BPR’s lists rises round by round', async ({ page }) => {
  await page.goto('#bench=recommenders&rec-view=lesson');
  await expect(page.locator('.verdict')).toContainText(/rose by [2-9]\d% for BPR/);
  const chart = page.getByRole('region', { name: 'Novelty of the lists' });
  const csv = String(await downloaded(page, chart.getByRole('button', { name: 'CSV' })));
  const novelty = csv
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => Number(line.split(',')[1]));
  expect(novelty).toHaveLength(10);
  expect(novelty[9]).toBeLessThan(novelty[0] - 0.25);
});

test('feature files add up and survive a reload, and a link made on own data asks for it', async ({ page }) => {
  await page.goto(`${QUICK}&rec-view=runs`);
  const data = page.getByRole('region', { name: 'Data' });
  await drop(page, RATINGS, MOVIES);
  await expect(data).toContainText('2 item features');
  await drop(page, { name: 'tags.csv', content: 'movieId,tag\n1,dark\n' });
  await expect(data).toContainText('3 item features');
  await expect(page.getByText('are kept in this browser')).toBeVisible();
  await page.reload();
  await expect(data).toContainText(/360 interactions.*3 item features/);
  // A setting that comes by the link is obeyed as one from the form is.
  await page.goto(`${page.url()}&rec-columns=user,skip,item`);
  await expect(data).toContainText(/60 users, 5 items/);
  await page.getByText('Recent work').click();
  await button(page, 'Clear stored work').click();
  await expect(page.getByText('Recent work')).toBeHidden();
  await page.reload();
  await expect(page.getByText('This link was made on the file ratings.csv')).toBeVisible();
  await drop(page, RATINGS);
  await expect(page.getByText('This link was made on')).toBeHidden();
});

test('with the controls hidden, the feedback loop starts by itself', async ({ page }) => {
  await page.goto(`${QUICK}&rec-view=loop&rec-rounds=2&controls=hidden`);
  await expect(page.locator('.verdict')).toContainText('From the first round to the last');
});

test('a test file is told by its name, can be given another use, and survives a reload', async ({ page }) => {
  const rows = Array.from({ length: 480 }, (_, row) => `${Math.floor(row / 8)},${(7 * row) % 40},${1 + (row % 5)}`);
  await page.goto(QUICK);
  await drop(page, RATINGS, { name: 'random.txt', content: rows.join('\n') });
  const data = page.getByRole('region', { name: 'Data' });
  await expect(data).toContainText('Tested on random.txt: 480 rows');
  await expect(comparison(page).getByRole('columnheader', { name: /^NDCG@5/ })).toBeVisible();
  await expect(page.getByText('are kept in this browser')).toBeVisible();
  await page.reload();
  await expect(data).toContainText('Tested on random.txt');
  await page.getByText('How it is read').click();
  await page.getByLabel('random.txt').selectOption('none');
  await expect(data).not.toContainText('Tested on');
  await page
    .getByLabel('Add a test file')
    .setInputFiles({ name: 'more.csv', mimeType: 'text/csv', buffer: Buffer.from(rows.slice(0, 80).join('\n')) });
  await expect(data).toContainText('Tested on more.csv: 80 rows');
  await page
    .getByLabel('Open files')
    .setInputFiles(
      ['a.csv', 'b.csv'].map((name) => ({ name, mimeType: 'text/csv', buffer: Buffer.from(RATINGS.content) })),
    );
  await expect(data).toContainText('a.csv and b.csv are pooled');
});

test('the semi-synthetic world tells its fit, and is exported', async ({ page }) => {
  const settings = 'models=oracle epochs=1 factors=4 window=6 world=semi-synthetic world-factors=4'.split(' ');
  await page.goto(`#bench=recommenders&rec-system=cloze&${settings.map((one) => `rec-cloze-${one}`).join('&')}`);
  await expect(page.getByText(/mean squared error of [\d.]+, against [\d.]+ for guessing the mean/)).toBeVisible();
  const [, events] = /simulated data: (\d+) events/.exec(
    await page.getByText('These results are on simulated').textContent(),
  );
  const csv = String(await downloaded(page, button(page, 'Export the world’s events')));
  expect(csv.trim().split('\n')).toHaveLength(1 + Number(events));
});

test('a hybrid model scores new items by their features', async ({ page }) => {
  await page.goto(
    '#bench=recommenders&rec-view=recommend&rec-system=hybrid&rec-hybrid-models=hybrid&rec-hybrid-epochs=10',
  );
  await drop(page, RATINGS, MOVIES);
  await expect(page.getByRole('table', { name: 'Recommendations' })).toContainText(TITLE);
  const add = (content) =>
    page
      .getByLabel('Add new users or items')
      .setInputFiles({ name: 'new.csv', mimeType: 'text/csv', buffer: Buffer.from(content) });
  await add('movieId,title,genres\n99,Unheard,Opera');
  await expect(page.getByRole('alert')).toContainText('No new item has a feature that the model knows');
  await add('movieId,title,genres\n99,Fresh,Drama');
  await expect(page.getByRole('table', { name: 'New items' }).getByRole('rowheader')).toHaveText(['Fresh']);
});
