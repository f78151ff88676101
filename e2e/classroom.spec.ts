import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname } from 'node:path';
import { test as plain } from '@playwright/test';
import { expect, test } from './fixtures.ts';
import { finished } from './lab.ts';

test('presenting enlarges the type and can hide the controls, also in an iframe', async ({ page, baseURL }) => {
  await page.goto('#bench=learn');
  const size = () =>
    page.getByRole('heading', { level: 1 }).evaluate((heading) => parseFloat(getComputedStyle(heading).fontSize));
  const usual = await size();
  await page.getByRole('button', { name: 'Present' }).click();
  await page.getByRole('button', { name: 'Hide controls' }).click();
  expect(await size()).toBeGreaterThan(1.3 * usual);
  const link = page.url();
  await page.route('**/slide', (route) =>
    route.fulfill({ contentType: 'text/html', body: `<iframe src="${link}" width="1200" height="700"></iframe>` }),
  );
  await page.goto(`${baseURL}slide`);
  const frame = page.frameLocator('iframe');
  await expect(frame.getByRole('list', { name: 'Results' })).toBeVisible();
  await expect(frame.getByRole('navigation')).toHaveCount(0);
});

plain.describe(() => {
  plain.use({ serviceWorkers: 'allow' });

  plain('after one visit the lab works offline, and a new release replaces the cached one', async ({ page }) => {
    const [, build] = /BUILD = '(\w+)'/.exec(readFileSync('dist/site/service-worker.js', 'utf8'));
    const types = {
      '': 'text/html',
      '.js': 'text/javascript',
      '.css': 'text/css',
      '.svg': 'image/svg+xml',
      '.wasm': 'application/wasm',
    };
    let release = build;
    const server = createServer(({ url }, response) => {
      const file = url.replace('/lab/', '');
      const content = readFileSync(`dist/site/${file || 'index.html'}`, 'latin1')
        .replaceAll(build, release)
        .replace('<title>', `<title>${release} `);
      response.writeHead(200, { 'Content-Type': types[extname(file)] ?? 'text/plain' }).end(content, 'latin1');
    });
    const start = (port) => once(server.listen(port, '127.0.0.1'), 'listening');
    const stop = () => (server.close(), server.closeAllConnections());
    await start(0);
    const { port } = server.address();
    const cached = () =>
      page.evaluate(async () =>
        navigator.serviceWorker.controller ? (await caches.keys()).map((name) => name.split(' ').at(-1)) : [],
      );
    const expectToWorkOffline = async () => {
      stop();
      await page.goto('about:blank');
      await page.goto(`http://127.0.0.1:${port}/lab/#sample=verticals&models=pbm,dbn`);
      await finished(page);
      await expect(page).toHaveTitle(`${release} Click Lab`);
    };
    try {
      await page.goto(`http://127.0.0.1:${port}/lab/`);
      await expect.poll(cached).toEqual([build]);
      await expectToWorkOffline();

      release = 'nextrelease';
      await start(port);
      await page.evaluate(async () => void (await (await navigator.serviceWorker.ready).update()));
      await expect(page.getByText('A new release of Click Lab is ready')).toBeVisible();
      expect(await cached()).toEqual([release]);
      await expectToWorkOffline();
    } finally {
      stop();
    }
  });
});
