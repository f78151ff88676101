import { unzipSync } from 'fflate';
import { downloaded, drop, expect, expectAccessible, test } from './fixtures.ts';
import { finished, rowsOf, view } from './lab.ts';

const EXAMPLE = 'public/example/';
const button = (page, name) => page.getByRole('button', { name, exact: true });

test('a fix leads to its documents and its What if, by their titles', async ({ page }) => {
  await page.goto('#models=pbm,dbn,rctr,dctr,gctr');
  await drop(page, `${EXAMPLE}searches.csv.gz`);
  await expect(page.getByRole('region', { name: 'How your users browse' })).toContainText('They glance over the list');
  await expect(page.getByTestId('fixes')).toContainText('Reorder “linen chair” first');
  const chart = page.getByRole('region', { name: 'Gain over the click rate by rank' });
  await chart.scrollIntoViewIfNeeded();
  await expect(chart.locator('.recharts-line')).toHaveCount(3);
  await chart.getByRole('button', { name: 'GCTR' }).click();
  await expect(chart.locator('.recharts-line')).toHaveCount(4);

  await drop(page, `${EXAMPLE}products.csv`);
  await view(page, 'Fix first');
  await expect(page.getByRole('row', { name: /^linen chair/ })).toContainText('Heath linen chair (P1027): 5 → 1');
  await expect(page.getByRole('table', { name: 'Queries where nothing attracts' })).toContainText('ceramic mirror');
  await page.getByRole('link', { name: 'linen chair', exact: true }).click();
  await expect(page.getByRole('region', { name: 'linen chair' }).getByRole('rowheader').first()).toContainText(
    'Heath linen chair',
  );
  await view(page, 'What if');
  await button(page, 'Try the better order').click();
  await expect(page.locator('.what-if').first()).toContainText('Heath linen chair');
  await expect.poll(async () => parseFloat((await rowsOf(page, 'Expected clicks')).get('PBM')[2])).toBeGreaterThan(15);
});

test('a dropped ranking is tested, survives a reload, and goes into the report', async ({ page }) => {
  await page.goto('#models=pbm');
  await drop(page, `${EXAMPLE}searches.csv.gz`);
  await finished(page);
  await drop(page, `${EXAMPLE}new-ranking.csv`);
  await expect(page.getByTestId('evaluation')).toContainText('more clicks than the logged one: +20');
  await expectAccessible(page);
  await page.reload();
  await expect(page.getByTestId('evaluation')).toContainText('+20');
  await view(page, 'Report and files');
  await page.getByLabel('With a section by').selectOption('week');
  expect(String(await downloaded(page, button(page, 'Download the report')))).toMatch(
    /logged one: \+20.*By week.*clicklab report searches.csv.gz --ranking new-ranking.csv --by week --models pbm/s,
  );
  const files = unzipSync(await downloaded(page, button(page, 'Clicks for LightGBM')));
  expect(Object.keys(files)).toEqual(
    ['', '.query', '.position', '.features'].map((ending) => `clicks.lightgbm.txt${ending}`),
  );

  await view(page, 'Is my ranking better?');
  await drop(page, { name: 'scores.csv', content: 'query,doc,score\nbowl,P1,0.5\n' });
  await expect(page.getByRole('alert')).toContainText('None of the ranking\'s queries is in the log: it has "bowl"');
  await expect(page.getByTestId('evaluation')).toHaveCount(0);
});

test('on a phone the first finding is in sight; segments, grids and outcomes follow from the example', async ({
  page,
}) => {
  await page.setViewportSize({ width: 375, height: 640 });
  await page.goto('#models=pbm,dbn');
  await page.getByRole('button', { name: 'A shop’s export' }).click();
  await finished(page);
  await expect(page.getByRole('region', { name: 'How your users browse' })).toBeInViewport({ ratio: 1 });
  const tabs = page.getByRole('navigation', { name: 'Views' }).getByRole('link');
  expect(new Set(await tabs.evaluateAll((all) => all.map((tab) => tab.offsetTop))).size).toBe(1);
  await expect(tabs).toHaveCount(6);

  await view(page, 'Segments and time');
  await expect.poll(async () => [...(await rowsOf(page, 'Segments')).keys()]).toEqual(['mobile', 'desktop']);
  await expectAccessible(page);
  await view(page, 'Position bias');
  await page.getByLabel('Results side by side').fill('4');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('img', { name: 'Examination in the grid of 4 columns' }).locator('rect')).toHaveCount(8);
  await view(page, 'Judgments');
  await button(page, 'Rate by basket').click();
  await expect(page.getByText('rated by PBM and the outcome basket')).toBeVisible();
  await page.getByLabel('From', { exact: true }).selectOption('preset:mjolnir');
  await expect(page.getByText('rated by DBN and the outcome basket')).toBeVisible();
});
