import { hostileLog } from '../test/exports/hostile.ts';
import { drop, expect, test } from './fixtures.ts';
import { finished, line, rowsOf, tamper, view } from './lab.ts';

const fitters = (page) => page.workers().filter((worker) => worker.url().includes('fitter'));

test('cancel ends the workers of an endless fit, and the log stays', async ({ page }) => {
  await page.goto('#sample=web&models=dbn,ccm&method=classic&iterations=100000');
  await expect(page.getByText(/Fitting, step [1-9]/).first()).toBeVisible();
  expect(fitters(page).length).toBeGreaterThan(0);
  await page.getByRole('button', { name: 'Cancel' }).click();
  await expect(page.getByText('Cancelled, with 0 of 2 models fitted')).toBeVisible();
  await expect.poll(() => fitters(page).length).toBe(0);
  await page.evaluate(() => (location.hash = '#sample=web&models=dbn,ccm'));
  await finished(page);
});

test('cancelling an import keeps the log that was loaded', async ({ page }) => {
  await page.goto('#sample=verticals&models=pbm,dbn');
  await finished(page);
  await tamper(page, 'workbench', () => (Blob.prototype.arrayBuffer = () => new Promise(() => {})));
  await drop(page, { name: 'slow.tsv', content: hostileLog() });
  await page.getByRole('button', { name: 'Cancel' }).click();
  await expect.poll(() => page.workers().length).toBe(1);
  await view(page, 'Documents');
  await expect(page.getByRole('table', { name: 'Documents' })).toBeVisible();
});

test('labels that are dropped while a log is being read join it', async ({ page }) => {
  await page.goto('#models=pbm,dbn');
  await tamper(
    page,
    'workbench',
    () => {
      const read = Blob.prototype.arrayBuffer;
      const isLog = (bytes) => new TextDecoder().decode(bytes).includes('[false');
      let reads = 0;
      // The first looks tell a log from a saved experiment or mapping; the reading proper never ends.
      Blob.prototype.arrayBuffer = async function () {
        const bytes = await read.call(this);
        return isLog(bytes) && reads++ > 4 ? (console.log('stuck'), new Promise(() => {})) : bytes;
      };
    },
    { times: 1 },
  );
  const stuck = page.waitForEvent('console', (message) => message.text() === 'stuck');
  await drop(page, { name: 'log.tsv', content: (line('q', '1,0') + line('q', '0,1')).repeat(20) });
  await stuck;
  await drop(page, { name: 'labels.csv', content: 'query,document,grade\nq,a,2\nq,b,0\n' });
  await finished(page);
  await expect(page.getByRole('heading', { name: 'Agreement with the grades' })).toBeVisible();
});

for (const [fault, message, cause] of [
  [
    'a crashed worker',
    'A worker crashed',
    () =>
      addEventListener('message', () => {
        throw new Error('boom');
      }),
  ],
  [
    'a failed allocation',
    'There is not enough memory',
    () =>
      (WebAssembly.Memory = function () {
        throw new RangeError('WebAssembly.Memory(): could not allocate memory');
      }),
  ],
]) {
  test(`${fault} gives a message, and the fit can be tried again`, async ({ page }) => {
    await tamper(page, 'fitter', cause, { times: 1 });
    await page.goto('#sample=verticals&models=dbn');
    await expect(page.getByRole('alert')).toContainText(`DBN could not be fitted. ${message}`);
    await page.getByRole('button', { name: 'Try again' }).click();
    await finished(page);
  });
}

test('when the worker that holds the log crashes, the log is read again', async ({ page }) => {
  await page.goto('#sample=verticals&models=pbm,dbn');
  await finished(page);
  const before = (await rowsOf(page)).get('DBN')[0];
  const holder = page.workers().find((worker) => worker.url().includes('workbench'));
  const replaced = page.waitForEvent('worker', (worker) => worker.url().includes('fitter'));
  await holder.evaluate(
    () =>
      void setTimeout(() => {
        throw new Error('boom');
      }, 50),
  );
  await expect(page.getByText('The log was read again')).toBeVisible();
  await replaced;
  await finished(page);
  expect((await rowsOf(page)).get('DBN')[0]).toBe(before);
});
