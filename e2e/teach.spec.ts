import { expect, expectAccessible, test } from './fixtures.ts';
import { finished, rowsOf, view } from './lab.ts';

const titles = (page) => page.locator('.result-title').allTextContents();

test('the playground follows sliders, clicks, keys and drags, and a link restores it', async ({ page }) => {
  await page.goto('#bench=learn&play-model=pbm');
  const first = page.getByRole('list', { name: 'Results' }).getByRole('listitem').first();
  await first.getByLabel('Attraction').fill('0.8');
  await page.getByLabel('Looks at rank 1').fill('0.5');
  await expect(first.locator('.unconditional')).toContainText('40%');
  await expect(first.locator('.posterior')).toContainText('17%');
  await first.locator('.result-title').click();
  await expect(first.locator('.posterior')).toContainText('100%');

  const [a, b, c, ...rest] = await titles(page);
  await first.getByRole('button', { name: /^Move/ }).press('ArrowDown');
  await page.keyboard.press('ArrowDown');
  expect(await titles(page)).toEqual([b, c, a, ...rest]);
  await page
    .locator('.handle')
    .nth(1)
    .dragTo(page.locator('.handle').first(), { targetPosition: { x: 5, y: 2 } });
  expect(await titles(page)).toEqual([c, b, a, ...rest]);
  await expect(page).toHaveURL(/play-order=21034/);
  const expected = await page.getByTestId('expected-clicks').textContent();
  await page.reload();
  await expect(page.getByTestId('expected-clicks')).toHaveText(expected);
});

test('one user steps down the list, and with reduced motion a thousand arrive at once', async ({ page }) => {
  await page.emulateMedia({ reducedMotion: 'reduce' });
  await page.goto('#bench=learn');
  const user = page.getByRole('region', { name: 'One user' });
  await user.getByRole('button', { name: 'Step' }).click();
  await expect(user.locator('.states:visible')).toHaveText([/^examined/]);
  await page.getByRole('button', { name: 'Run a thousand' }).click();
  expect(await page.getByText('so far').textContent()).toBe('1,000 users so far');
  await page.getByRole('region', { name: 'A thousand users' }).getByRole('button', { name: 'Table' }).click();
  const rows = [...(await rowsOf(page, 'A thousand users')).values()];
  expect(rows.map(([probability, rate]) => Math.abs(probability - rate) < 0.06)).toEqual([
    true,
    true,
    true,
    true,
    true,
  ]);
});

test('a lesson shows its effect, and a fit can be stepped and played', async ({ page }) => {
  await page.goto('#bench=learn&learn=lessons');
  await expect(page.getByTestId('outcome')).toContainText('Click rate picks E');
  await page.getByRole('button', { name: 'Next step' }).click();
  await page.getByRole('slider', { name: 'Position bias' }).fill('1.2');
  await expect(page.getByTestId('outcome')).toContainText('Click rate picks A, and PBM picks E');

  await page.getByRole('link', { name: 'Watch a fit' }).click();
  await page.getByRole('button', { name: 'Step', exact: true }).click();
  await expect(page.getByLabel('Step of the fit')).toHaveValue('1');
  await page.getByRole('button', { name: 'Play' }).click();
  await expect(page.getByLabel('Step of the fit')).not.toHaveValue(/^[12]$/);
  await page.getByRole('button', { name: 'Pause' }).click();
});

test('a model built without code is fitted beside the others, and what-if changes the expected clicks', async ({
  page,
}) => {
  await page.goto('#sample=verticals&models=dbn&view=build');
  await page.getByLabel('Reads on if unsatisfied').selectOption('afterSkip');
  await page.getByLabel('Reads on if satisfied').selectOption('constant');
  await page.getByLabel('Its value').fill('0');
  await page.getByRole('button', { name: 'Fit it beside the others' }).click();
  await view(page, 'What did we find?');
  await expect(page.getByTestId('verdict')).toContainText('My model');
  await finished(page);
  // Those choices spell out DBN.
  const rows = await rowsOf(page);
  expect(rows.get('My model').slice(0, 3)).toEqual(rows.get('DBN').slice(0, 3));

  await view(page, 'What if');
  const change = async () => (await rowsOf(page, 'Expected clicks')).get('DBN')?.[2];
  await expect.poll(change).toBe('0.0%');
  await page.getByRole('button', { name: /^Move/ }).first().press('ArrowDown');
  await expect.poll(change).not.toBe('0.0%');
});

for (const [colorScheme, width] of [
  ['dark', 1440],
  ['light', 390],
]) {
  test(
    `the teaching screens are accessible and fit the page, ${colorScheme} at ${width} pixels`,
    { tag: '@slow' },
    async ({ page }) => {
      await page.emulateMedia({ colorScheme });
      await page.setViewportSize({ width, height: 900 });
      for (const screen of ['playground', 'lessons', 'watch', 'worlds', 'lists']) {
        await page.goto(`#bench=learn&learn=${screen}&world-sessions=1000&play-model=dbn-ia&play-clicks=1`);
        await expect(page.locator('.plot svg').first()).toBeVisible();
        await expect(page.locator('progress')).toHaveCount(0);
        await expectAccessible(page);
        expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(width);
      }
    },
  );
}
