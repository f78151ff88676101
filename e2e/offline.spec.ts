import { readFileSync } from 'node:fs';
import { test as base, expect } from '@playwright/test';
import { cachedReleases, FAULTS, startHost } from './host.ts';
import { finished } from './lab.ts';

const test = base.extend({
  serviceWorkers: 'allow',
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  host: async ({}, use) => {
    const host = await startHost();
    await use(host);
    host.stop();
  },
});

const FIT = '#sample=verticals&models=rctr';
const notice = (page) => page.getByText('A new release of Click Lab is ready');
const expectCached = (page, ...releases) =>
  expect.poll(() => page.evaluate(cachedReleases), { intervals: [100] }).toEqual(releases);

async function open(context, url, release) {
  const page = await context.newPage();
  await page.goto(url);
  await expect(page).toHaveTitle(`${release} Click Lab`);
  return page;
}

/** Fits without a reload, so the tab has to load a worker and chunks that it has not used yet. */
async function expectToFit(page) {
  await page.evaluate((hash) => (location.hash = hash), FIT);
  await finished(page);
}

test('after one visit the lab opens whatever is wrong with the host, until the host has it no more', async ({
  context,
  host,
}) => {
  const page = await open(context, host.url, 'release1');
  await expectCached(page, 'release1');
  for (const [name, fault] of Object.entries(FAULTS)) {
    host.fault = fault;
    await page.goto(`${host.url}${name === 'stall' ? 'index.html' : ''}?from=${name}`);
    await expect(page.getByRole('navigation', { name: 'Benches' }), name).toBeVisible();
    host.hangUp();
  }
  await expectToFit(page);

  host.fault = (response) => response.writeHead(404, { 'Content-Type': 'text/html' }).end('<title>Gone</title>');
  // The visit that finds this out must run its course without registering again.
  await page.addInitScript(() => navigator.serviceWorker.addEventListener('message', () => (self.isAnswered = true)));
  await page.goto(host.url);
  await page.waitForFunction(() => self.isAnswered);
  await expect.poll(() => page.evaluate(async () => (await navigator.serviceWorker.getRegistrations()).length)).toBe(0);
  await page.goto(host.url);
  await expect(page).toHaveTitle('Gone');
});

test('a release reaches users once it is whole, and an older one is kept while a tab runs it', async ({
  context,
  host,
}) => {
  const old = await open(context, host.url, 'release1');
  await expectCached(old, 'release1');

  Object.assign(host, { release: 'release2', pageRelease: 'release1' });
  const outcome = await old.evaluate(async () => {
    const { installing } = await (await navigator.serviceWorker.ready).update();
    await new Promise((resolve) => (installing.onstatechange = resolve));
    return installing.state;
  });
  expect(outcome).toBe('redundant');

  Object.assign(host, { release: 'release3', pageRelease: undefined });
  const page = await open(context, host.url, 'release1');
  await notice(page).getByRole('button', { name: 'Reload' }).click();
  await expect(page).toHaveTitle('release3 Click Lab');
  await expectCached(page, 'release1', 'release3');
  await expect(notice(page)).toBeHidden();
  await expect(notice(old)).toBeVisible();
  await expectToFit(old);

  await old.close();
  host.fault = FAULTS['no connection'];
  await page.reload();
  await expect(page).toHaveTitle('release3 Click Lab');
  await expectCached(page, 'release3');
});

test('a tab of the first release, which holds no lock, outlives the upgrade', async ({ context, host }) => {
  host.worker = readFileSync('e2e/first-service-worker.js', 'utf8');
  const old = await context.newPage();
  await old.addInitScript(() => delete Navigator.prototype.locks);
  await old.goto(host.url);
  await expectCached(old, 'release1');

  Object.assign(host, { release: 'release2', worker: undefined });
  const page = await open(context, host.url, 'release2');
  await expect(notice(old)).toBeVisible();
  // A tab's report starts the pruning, and is answered.
  await page.evaluate(
    () =>
      new Promise((resolve) => {
        navigator.serviceWorker.addEventListener('message', resolve);
        navigator.serviceWorker.controller.postMessage('opened');
      }),
  );
  await expectToFit(old);
  await expectCached(page, 'release1', 'release2');

  await old.close();
  await page.reload();
  await expectCached(page, 'release2');
});
