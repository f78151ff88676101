import { expect, test } from './fixtures.ts';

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
