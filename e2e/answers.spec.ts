import { fileURLToPath } from 'node:url';
import { downloaded, drop, expect, test } from './fixtures.ts';
import { field, finished, rowsOf, view } from './lab.ts';

test('position bias leads with the measured curve, and names a model that leaves its band', async ({ page }) => {
  await page.goto('#sample=shop&models=pbm,ubm,dbn');
  await expect(page.getByTestId('verdict')).toContainText('Use PBM.');
  await view(page, 'Position bias');
  await expect(page.getByTestId('position-bias')).toContainText(/there are 5\d at rank 2/);
  await expect(page.getByRole('region', { name: 'Position bias' }).locator('.recharts-area')).toHaveCount(1);
  await expect(page.getByText('PBM disagrees')).toHaveCount(0);
  const clickRate = (await rowsOf(page, 'Cross-checks')).get('10').at(-1);

  await view(page, 'Report and files');
  const csv = String(await downloaded(page, page.getByRole('button', { name: 'Propensities as CSV' })));
  const [, , , low, high] = csv.trim().split('\n').at(-1).split(',').map(Number);
  // The sample's users look at rank 10 with chance 10^-0.8.
  expect([Number(clickRate) < low, low < 10 ** -0.8, 10 ** -0.8 < high]).toEqual([true, true, true]);

  await page.goto('#sample=shop&models=pbm&fixed=pbm.examination=1/0.9&view=behaviour');
  await expect(page.getByText('PBM disagrees with the measured curve at ranks 2 to 10')).toBeVisible();
});

test('the checks stand beside the answers, and the user can keep a robot', async ({ page }) => {
  const checks = page.getByRole('region', { name: 'Can this log be believed?' });
  await page.goto('#sample=feedback&models=pbm&view=behaviour');
  await expect(checks.locator('[data-check=feedback]')).toContainText(/^corrected.*within one day/);
  // The sample's users look at rank 10 with chance 10^-0.8.
  await expect(page.getByTestId('position-bias')).toContainText(/1[3-8] at rank 10/);
  await expect(page.getByRole('region', { name: 'Examination by rank' })).toHaveCount(0);

  await drop(page, field('habits/one-busy-user.csv'));
  await expect(checks).toContainText('"u5000"');
  await view(page, 'Is my log sound?');
  await expect(page.getByRole('table', { name: 'Robots' })).toContainText(/u5000.*200/);
  await checks.getByRole('button', { name: 'Keep them' }).click();
  await expect(checks).toContainText('kept, as you chose');
  await expect(page).toHaveURL(/keep-robots=true/);
});

test('a ranking that never changes gives no position bias, and every export says so once', async ({ page }) => {
  await page.goto('#models=pbm,dbn');
  await drop(page, fileURLToPath(new URL('../test/fixtures/field/sparse-fixed-order.csv', import.meta.url)));
  await finished(page);
  const warning = page.getByText('Position bias cannot be identified at ranks 2 to 5');
  await view(page, 'Position bias');
  await expect(page.getByTestId('position-bias')).toHaveText('Position bias is not identified in this log.');
  expect((await rowsOf(page, 'Cross-checks')).get('2')[0]).toBe('not identified');
  await view(page, 'Report and files');
  await expect(page.getByRole('button', { name: 'Save the experiment' })).toBeVisible();
  await expect(warning).toHaveCount(1);
  await view(page, 'Simulate');
  await downloaded(page, page.getByRole('button', { name: 'Download clickmodels TSV' }));
  await expect(warning).toHaveCount(1);
  await view(page, 'Judgments');
  await expect(page.locator('.verdict')).toContainText('0% of the ratings rest mostly on');
  await downloaded(page, page.getByRole('button', { name: 'Quepid' }));
  await expect(warning).toHaveCount(1);
});

test('judgments come from the model that suits the log, even if it is not being compared', async ({ page }) => {
  await page.goto('#sample=web&models=gctr&view=judgments');
  await expect(page.locator('.verdict')).toContainText(/are rated by DBN\./);
  await page.getByLabel('Least own share').fill('0.5');
  await page.getByLabel('Least own share').press('Enter');
  await expect(page.locator('.verdict')).toContainText(/left out\. 100% of the ratings/);
});

test('judgments can turn from the automatic model to one with features', async ({ page }) => {
  await page.goto('#sample=shop&models=pbm:linear&iterations=2&view=judgments');
  await expect(page.locator('.verdict')).toContainText('are rated by PBM.');
  await page.getByLabel('From', { exact: true }).selectOption('pbm:linear');
  await expect(page.locator('.verdict')).toContainText('are rated by PBM (linear).');
});
