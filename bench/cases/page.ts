import { view, VIEWS } from '../../e2e/views.ts';
import { gzipSync } from 'node:zlib';
import { fitInPage, watchLongTasks, withLab } from '../measure.ts';
import { workload } from '../workload.ts';

const path = await workload(1_000_000);
await withLab(async (page, address) => {
  const scripts = [];
  page.on('response', (response) => response.url().endsWith('.js') && scripts.push(response.body()));
  await page.goto(address);
  await page.getByText('Choose files').waitFor();
  const bytes = (await Promise.all(scripts)).reduce((total, body) => total + gzipSync(body).length, 0);
  page.removeAllListeners('response');
  console.log(`JavaScript before the first screen is usable: ${(bytes / 1000).toFixed(0)} kB gzipped`);

  const longTasks = await watchLongTasks(page);
  await fitInPage(page, path);
  await longTasks();
  for (const name of VIEWS) {
    await view(page, name);
    await page.waitForTimeout(500);
    await page.waitForFunction(() => !document.querySelector('progress'), null, { polling: 200 });
    // Charts out of sight are drawn late.
    await page.waitForTimeout(3000);
  }
  const tasks = await longTasks();
  const longest = tasks.length ? `${Math.max(...tasks).toFixed(0)} ms` : 'under 50 ms';
  console.log(`Longest main-thread task while opening each view: ${longest}`);

  await page.evaluate(() => (location.hash += '&iterations=1000'));
  await page.getByRole('link', { name: 'What did we find?' }).click();
  await page
    .getByText(/Fitting, step [1-9]/)
    .first()
    .waitFor();
  const closed = page
    .workers()
    .filter((worker) => worker.url().includes('fitter'))
    .map((worker) => worker.waitForEvent('close'));
  const began = performance.now();
  await page.getByRole('button', { name: 'Cancel' }).click();
  await Promise.all(closed);
  console.log(`From Cancel until the fitting workers are gone: ${(performance.now() - began).toFixed(0)} ms`);
});
