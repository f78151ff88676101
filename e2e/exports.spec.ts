import { fileURLToPath } from 'node:url';
import { HOSTILE, hostileLog } from '../test/exports/hostile.ts';
import { downloaded, drop, expect, test } from './fixtures.ts';
import { finished, line, rowsOf, view } from './lab.ts';

const LOG = { name: 'clicks.tsv', content: hostileLog() };
const fixture = (name) => fileURLToPath(new URL(`../test/fixtures/saved/${name}`, import.meta.url));

test('hostile text stays text in the page, charts, images, tables and judgments', async ({ page }) => {
  await page.goto(`#models=dbn,pbm:name=${encodeURIComponent(HOSTILE[0])},ubm:name==1`);
  await drop(page, LOG);
  await finished(page);
  const chart = page.getByRole('region', { name: 'Perplexity by rank' });
  await expect(chart.locator('.recharts-line')).toHaveCount(3);
  const save = (region, name) => downloaded(page, region.getByRole('button', { name, exact: true }));
  const svg = await page.evaluate(
    (text) => {
      const image = new DOMParser().parseFromString(text, 'image/svg+xml');
      return {
        foreign: image.querySelectorAll('img, parsererror').length,
        texts: [...image.querySelectorAll('text')].map((node) => node.textContent),
      };
    },
    String(await save(chart, 'SVG')),
  );
  expect(svg).toEqual({ foreign: 0, texts: expect.arrayContaining([HOSTILE[0], 'Rank', 'Perplexity by rank']) });
  expect((await save(chart, 'PNG')).subarray(1, 4).toString()).toBe('PNG');
  expect(String(await save(chart, 'CSV'))).toMatch(/^Rank,.*'=1.*\n1,1\.\d+/);

  await view(page, 'Documents');
  await page.getByLabel('Search queries').fill('__proto');
  await expect(page.getByRole('region', { name: '__proto__' }).getByRole('rowheader')).toHaveCount(4);
  expect([...(await rowsOf(page, 'Documents')).keys()].sort()).toEqual(HOSTILE.toSorted());
  await expect(page.locator('main img')).toHaveCount(0);

  await view(page, 'Report and files');
  expect(String(await save(page, 'Comparison as LaTeX'))).toContain('\\textless{}img src=x');
  await view(page, 'Judgments');
  await page.getByLabel('Ratings', { exact: true }).selectOption('quantiles');
  await expect(page.getByRole('region', { name: 'Pairs by grade' })).toBeVisible();
  const csv = String(await save(page, 'Quepid'));
  expect(csv).toMatch(/^query,docid,rating\n(.*,[0-3]\n){16}$/);
  expect(csv).toContain('\n"""best"" pizza",=1+1,');
  await expect(page.getByText('would read as a formula')).toBeVisible();
});

test('a saved experiment opens without a log, and scores another', async ({ page, browser }) => {
  await page.goto('#models=dctr&method=classic&test-share=0');
  await drop(page, { name: 'a.tsv', content: line('q', '1,0').repeat(6) + line('q', '0,0').repeat(2) });
  await finished(page);
  await view(page, 'Report and files');
  const content = await downloaded(page, page.getByRole('button', { name: 'Save the experiment' }));

  const other = await browser.newPage();
  await other.goto('#models=gctr&test-share=0');
  await drop(other, { name: 'saved.jsonl', content });
  await expect(other.getByRole('table', { name: 'Saved scores' })).toContainText('DCTR');
  await drop(other, { name: 'b.tsv', content: line('q', '1,0') });
  await finished(other);
  expect((await rowsOf(other)).get('DCTR (saved)')[0]).toBe((Math.log(0.7 * 0.9) / 2).toFixed(5));
  await drop(other, { name: 'cut.jsonl', content: content.subarray(0, -20) });
  await expect(other.getByRole('alert')).toContainText('"cut.jsonl" is damaged');
  await other.close();
});

test('a version 1 file opens in the page beside its log', async ({ page }) => {
  await page.goto('#models=gctr&test-share=0');
  await drop(page, fixture('version-1.clicklab.jsonl'), fixture('simulated.csv'));
  await finished(page);
  expect((await rowsOf(page)).size).toBe(11);
});
