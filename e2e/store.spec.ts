import { fileURLToPath } from 'node:url';
import { hostileLog } from '../test/exports/hostile.ts';
import { drop, expect, expectAccessible, test } from './fixtures.ts';
import { finished, line, rowsOf, sessionsShown, view } from './lab.ts';

const LOG = { name: 'clicks.tsv', content: hostileLog() };
const QUICK = '#models=gctr&test-share=0';

/** Logs of one name and one size in bytes, whose sessions with a click number `clicks`. */
const namesake = (clicks) => ({
  name: 'log.tsv',
  content: Array.from({ length: 10 }, (_, n) => line(`q${n % 2}`, n < clicks ? '1,0' : '0,0')).join(''),
});

/** GCTR's log-likelihood is minus the entropy of the click rate, but for its prior. */
async function expectClicks(page, clicks) {
  const rate = clicks / 20;
  const expected = rate * Math.log(rate) + (1 - rate) * Math.log(1 - rate);
  await expect.poll(async () => Number((await rowsOf(page)).get('GCTR')?.[0])).toBeCloseTo(expected, 1.5);
}

const kept = (page) => expect(page.getByText('are kept in this browser')).toBeVisible();
const recent = (page) => page.getByRole('list', { name: 'Recent work' });

async function opened(page, clicks) {
  await page.goto(QUICK);
  await drop(page, namesake(clicks));
  await expectClicks(page, clicks);
  await kept(page);
}

test('a reload brings back the log, settings and fits, until the store is cleared', async ({ page }) => {
  await page.goto('#models=pbm,dbn&seed=7');
  await drop(page, LOG);
  await finished(page);
  const before = await rowsOf(page);
  await expect(page.getByText('are kept in this browser')).toBeVisible();
  let fitters = 0;
  page.on('worker', (worker) => (fitters += Number(worker.url().includes('fitter'))));
  for (const reopen of [() => page.reload(), () => page.goto('about:blank').then(() => page.goto(''))]) {
    await reopen();
    await finished(page);
    expect(await rowsOf(page)).toEqual(before);
  }
  expect(fitters).toBe(0);
  await page.getByText('Recent work').click();
  await page.getByRole('button', { name: 'Clear stored work' }).click();
  await expect(page.getByText('are kept in this browser')).toBeHidden();
  await page.reload();
  await expect(page.getByText('This link was made on the file clicks.tsv')).toBeVisible();
});

test('work stored in version 1 of the store opens', async ({ page }) => {
  await page.goto('#bench=learn');
  await page.evaluate(async (content) => {
    const request = indexedDB.open('click-lab', 1);
    request.onupgradeneeded = () => ['work', 'fits'].forEach((name) => request.result.createObjectStore(name));
    await new Promise((resolve) => (request.onsuccess = resolve));
    const transaction = request.result.transaction('work', 'readwrite');
    const source = { files: [new File([content], 'old.tsv')], testFiles: [], labelFiles: [], options: {} };
    transaction.objectStore('work').put({ version: 1, id: 'old', source }, 'files');
    transaction.objectStore('work').put('#file=old.tsv&models=pbm+dbn,cm', 'hash');
    await new Promise((resolve) => (transaction.oncomplete = resolve));
  }, LOG.content);
  await page.goto('about:blank');
  await page.goto('');
  await finished(page);
  expect([...(await rowsOf(page)).keys()]).toEqual(['PBM + DBN', 'CM']);

  // It is now kept by its content, once, and the link that version 1 wrote still finds it.
  await kept(page);
  await page.getByText('Recent work').click();
  await expect(recent(page).getByRole('link')).toHaveText(['old.tsv']);
  await page.goto('about:blank');
  await page.goto('#file=old.tsv&models=gctr');
  await finished(page);
  await expect(page.getByText('This link gives only the name old.tsv')).toBeVisible();
});

for (const [fault, message, cause] of [
  [
    'full',
    'its store is full',
    () =>
      (IDBObjectStore.prototype.put = () => {
        throw new DOMException('', 'QuotaExceededError');
      }),
  ],
  [
    'unavailable',
    'access is denied',
    () =>
      (IDBFactory.prototype.open = () => {
        throw new DOMException('access is denied', 'SecurityError');
      }),
  ],
]) {
  test(`a store that is ${fault} gives a notice, not a failure`, async ({ page }) => {
    await page.addInitScript(cause);
    await page.goto('#models=pbm,dbn');
    await drop(page, LOG);
    await finished(page);
    await expect(page.getByText(message)).toBeVisible();
  });
}

test('two tabs with different files of one name each get their own back, and either can be deleted', async ({
  page,
  context,
}) => {
  const other = await context.newPage();
  await opened(page, 2);
  await opened(other, 8);
  await page.reload();
  await expectClicks(page, 2);
  await other.reload();
  await expectClicks(other, 8);

  await page.getByText('Recent work').click();
  await expect(recent(page).getByRole('link')).toHaveText(['log.tsv', 'log.tsv']);
  await expectAccessible(page);
  await recent(page).locator('li:not(:has([aria-current]))').getByRole('button').click();
  await expect(recent(page).getByRole('link')).toHaveCount(1);
  await other.reload();
  await expect(other.getByText('This link was made on the file log.tsv')).toBeVisible();
  await drop(other, namesake(2));
  await expect(other.getByText('This is not the log.tsv that the link was made on')).toBeVisible();
});

test('a file that the store had no room for is asked for, and no older one of its name opens', async ({ page }) => {
  await opened(page, 2);
  await page.evaluate(() => {
    IDBObjectStore.prototype.put = () => {
      throw new DOMException('', 'QuotaExceededError');
    };
  });
  await drop(page, namesake(8));
  await expect(page.getByText('its store is full')).toBeVisible();
  await expect(page.getByText('are kept in this browser')).toBeHidden();
  await page.reload();
  await expect(page.getByText('This link was made on the file log.tsv')).toBeVisible();
  await recent(page).getByRole('link').click();
  await expectClicks(page, 2);
});

test('a file that is picked in a new tab wins over the stored log, whenever that arrives', async ({
  page,
  context,
}) => {
  await opened(page, 2);
  const tab = await context.newPage();
  let release;
  const held = new Promise((resolve) => (release = resolve));
  await context.route('**/assets/workbench-*.js', (route) => held.then(() => route.continue()));
  await tab.goto('');
  const [dialog] = await Promise.all([tab.waitForEvent('filechooser'), tab.getByText('Choose files').click()]);
  release();
  await expectClicks(tab, 2);
  const { name, content } = namesake(8);
  await dialog.setFiles({ name, mimeType: 'text/plain', buffer: Buffer.from(content) });
  await expectClicks(tab, 8);

  // Here the store answers only after the picked file is shown.
  await page.addInitScript(() => {
    const { getAll } = IDBObjectStore.prototype;
    const shown = new Promise((resolve) => (window.answer = resolve));
    IDBObjectStore.prototype.getAll = function () {
      const request = getAll.call(this);
      if (this.transaction.mode === 'readonly')
        request.addEventListener = (type, listener) =>
          EventTarget.prototype.addEventListener.call(request, type, () => shown.then(listener));
      return request;
    };
  });
  await page.reload();
  await drop(page, namesake(5));
  await expectClicks(page, 5);
  await page.evaluate(() => window.answer());
  await kept(page);
  await view(page, 'Is my log sound?');
  await view(page, 'What did we find?');
  await expectClicks(page, 5);
});

test('a simulated log leaves the real one in the list, with its settings', async ({ page }) => {
  await opened(page, 8);
  await page.goto(`${page.url()}&view=simulate&simulation-sessions=77`);
  await page.getByRole('button', { name: /as the (current )?log/ }).click();
  await expect.poll(() => sessionsShown(page)).toBe(77);
  await page.goto(page.url().replace('gctr', 'rctr'));
  await page.getByText('Recent work').click();
  await recent(page).getByRole('link', { name: 'log.tsv' }).click();
  await expect.poll(() => sessionsShown(page)).toBe(10);
  await view(page, 'What did we find?');
  await expectClicks(page, 8);
});

test('an opened experiment survives a reload, with no log and beside a sample', async ({ page }) => {
  await page.goto('#models=gctr');
  await drop(page, fileURLToPath(new URL('../test/fixtures/saved/version-1.clicklab.jsonl', import.meta.url)));
  await expect(recent(page)).toContainText('version-1.clicklab.jsonl');
  await page.reload();
  await expect(page.getByRole('table', { name: 'Saved scores' })).toBeVisible();
  await page.locator('.samples button').first().click();
  await kept(page);
  await page.reload();
  await finished(page);
  await expect(page.getByRole('region', { name: 'Saved: version-1.clicklab.jsonl' })).toBeVisible();
});
