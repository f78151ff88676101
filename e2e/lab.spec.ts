import { readFileSync } from 'node:fs';
import { hasShared, NO_SHARED, shared } from '../test/shared.ts';
import { downloaded, drop, expect, expectAccessible, test } from './fixtures.ts';
import { finished, line, rowsOf, view } from './lab.ts';
import { VIEWS } from './views.ts';

const TRAIN = { name: 'shoes.train.tsv', content: `${line('q', '1,0').repeat(6)}oops\n${line('q', '0,0').repeat(2)}` };
const TEST = { name: 'shoes.test.tsv', content: line('q', '1,0') };

test('a dropped log is fitted with no further click, on the CPU where there is no WebGPU', async ({ page }) => {
  await page.goto('#method=classic&backend=webgpu');
  await drop(page, TRAIN, TEST);
  await finished(page);
  await expect(page.getByTestId('backend')).toHaveText('Back end: CPU. No WebGPU adapter is available.');
  const rows = await rowsOf(page);
  expect([...rows.keys()].sort()).toEqual(['CCM', 'CM', 'DBN', 'DCM', 'DCTR', 'GCTR', 'PBM', 'RCTR', 'SDBN', 'UBM']);
  // RCTR learns (6 + 1) / (8 + 2) and (0 + 1) / (8 + 2).
  expect(rows.get('RCTR').slice(0, 2)).toEqual([
    (Math.log(0.7 * 0.9) / 2).toFixed(5),
    ((1 / 0.7 + 1 / 0.9) / 2).toFixed(5),
  ]);

  await page.getByRole('table', { name: 'Model comparison' }).getByRole('button', { name: 'Model' }).press('Enter');
  expect([...(await rowsOf(page)).keys()][0]).toBe('CCM');
  await view(page, 'Is my log sound?');
  await expect(page.getByRole('region', { name: 'Import report' })).toContainText('shoes.train.tsv line 7');

  await drop(page, { name: 'notes.txt', content: 'Dear diary,\nnothing was clicked today.\n' });
  await expect(page.getByRole('alert').or(page.getByRole('region', { name: /Which column/ }))).toContainText(
    'notes.txt',
  );
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('shoes.train.tsv');
});

test("a real log gives PyClick's figures on the page, and labels dropped later join it", async ({ page }) => {
  test.skip(!hasShared, NO_SHARED);
  await page.goto('#method=classic&models=pbm,ubm,sdbn');
  await drop(page, ...['train', 'test'].map((part) => shared(`data/clicks/clara2.${part}.tsv`)));
  await finished(page);
  const { classic } = JSON.parse(readFileSync(shared('data/expected.json'), 'utf8')).clara2;
  const rows = await rowsOf(page);
  for (const id of ['pbm', 'ubm', 'sdbn']) {
    expect(rows.get(id.toUpperCase()).slice(0, 3)).toEqual(
      Object.values(classic[id]).map((figure) => figure.toFixed(5)),
    );
  }
  await drop(page, shared('data/clicks/clara2.labels.tsv'));
  await expect(page.getByRole('table', { name: 'Agreement with the grades' }).getByRole('row')).toHaveCount(7);
  const agreement = await rowsOf(page, 'Agreement with the grades');
  for (const [name, figure] of Object.entries({ 'Logged order': 0.92, 'Raw click rate': 0.807, 'All tied': 0.662 }))
    expect(Number(agreement.get(name)[0])).toBeCloseTo(figure, 2);
});

test('settings refit the models and live in the link, and a bad one is named', async ({ page }) => {
  await page.goto('#sample=verticals&models=pbm,dbn&seed=x');
  await expect(page.getByText('seed must be a whole number')).toBeVisible();
  await finished(page);
  await page.getByRole('button', { name: 'Models and settings' }).click();
  await page.getByRole('checkbox', { name: 'DBN-IA' }).check();
  await expect(page.getByTestId('verdict')).toContainText(
    'DBN-IA predicts held-out clicks best, and its lead over DBN is significant',
  );
  await page.getByLabel('Depth').fill('0');
  await page.getByLabel('Depth').press('Enter');
  await expect(page.getByRole('alert')).toContainText('Depth must be a whole number from 1');
  await page.getByLabel('Fixed parameters').fill('dbn.continuation=0.9');
  await page.getByLabel('Fixed parameters').press('Enter');
  await expect(page).toHaveURL(/models=pbm,dbn,dbn-ia&.*fixed=dbn.continuation=0.9/);
  await view(page, 'Position bias');
  await expect(page.getByRole('row', { name: /continuation \(fixed\)/ })).toContainText('0.900');
  await view(page, 'Documents');
  await page.getByLabel('Search queries').fill('LISBON WEA');
  await expect(page.getByRole('region', { name: 'lisbon weather' }).getByText('vertical', { exact: true })).toHaveCount(
    3,
  );
  await expect(page.getByRole('columnheader', { name: 'DBN-IA relevance, vertical intent' })).toBeVisible();
});

test('a simulation shows hidden states, downloads, and becomes the current log', async ({ page }) => {
  await page.goto('#sample=web&models=dbn&view=simulate&simulation-sessions=500');
  await expect(page.getByText('In 500 simulated sessions')).toBeVisible();
  await expect(page.locator('.is-clicked').first()).toContainText('examinedattractedclicked');
  const text = String(await downloaded(page, page.getByRole('button', { name: 'Download clickmodels TSV' })));
  const clicks = text
    .trim()
    .split('\n')
    .flatMap((session) => JSON.parse(session.split('\t')[6]))
    .filter(Boolean).length;
  await page.getByRole('button', { name: 'Load as the current log' }).click();
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('simulated-dbn-seed-1.tsv Simulated data');
  await expect(page.locator('.log-header dd').last()).toHaveText(String(clicks));
});

test('results do not depend on the number of workers', async ({ browser }) => {
  const figures = [];
  for (const cores of [1, 4]) {
    const page = await browser.newPage();
    await page.addInitScript((value) => Object.defineProperty(navigator, 'hardwareConcurrency', { value }), cores);
    let fitters = 0;
    page.on('worker', (worker) => (fitters += Number(worker.url().includes('fitter'))));
    await page.goto('#sample=verticals&models=pbm,ubm,ccm,dbn');
    await finished(page);
    await view(page, 'Report and files');
    const { models } = JSON.parse(
      await downloaded(page, page.getByRole('button', { name: 'Metrics and parameters as JSON' })),
    );
    figures.push(models.map((model) => ({ ...model, fitSeconds: 0 })));
    expect(fitters).toBe(cores);
    await page.close();
  }
  expect(figures[1]).toEqual(figures[0]);
});

for (const [colorScheme, width] of [
  ['light', 1440],
  ['dark', 390],
]) {
  test(
    `every view is accessible and fits the page, ${colorScheme} at ${width} pixels`,
    { tag: '@slow' },
    async ({ page }) => {
      await page.emulateMedia({ colorScheme });
      await page.setViewportSize({ width, height: 900 });
      await page.goto('#models=ubm,dcm,dbn,pbm:grade');
      await expectAccessible(page);
      await page.getByRole('button', { name: 'Online shop' }).click();
      await finished(page);
      for (const name of VIEWS) {
        await view(page, name);
        await expect(page.getByRole('link', { name, exact: true })).toHaveAttribute('aria-current', 'page');
        await expect(page.locator('main :is(.card, .drop-zone, .notice)').first()).toBeVisible();
        await expect(page.locator('progress, .plot:empty')).toHaveCount(0);
        if (name === VIEWS.at(-1)) await page.getByRole('button', { name: 'Models and settings' }).click();
        await expectAccessible(page);
        expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(width);
      }
    },
  );
}
