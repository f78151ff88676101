import { drop, expect, test } from './fixtures.ts';
import { field, finished, view } from './lab.ts';

test('a link holds what was chosen within a view, and none of the log’s text', async ({ page }) => {
  await page.goto('#sample=verticals&models=gctr,pbm');
  await finished(page);
  const chart = (name) => page.getByRole('region', { name });
  await chart('Perplexity by rank').getByRole('button', { name: 'Table' }).click();
  await chart('Gain over the click rate').getByRole('button', { name: 'PBM' }).click();
  await view(page, 'Build a model');
  await page.getByLabel('Family').selectOption('position');
  await page.getByLabel('Examination').selectOption('constant');
  await view(page, 'What if');
  await page.getByLabel('Search queries').fill('lisbon wea');
  const trial = page.getByRole('region', { name: 'lisbon weather' });
  await trial.getByRole('listitem').first().getByRole('button').press('ArrowDown');
  const clicks = page.getByRole('table', { name: 'Expected clicks' });
  await expect(clicks).toContainText(/[+−-]\d+\.\d+%/);
  await expect(page).toHaveURL(/order=2,1,3/);
  const before = await trial.getByRole('listitem').allTextContents();
  expect(page.url()).not.toContain('lisbon');

  await page.reload();
  await expect(trial.getByRole('listitem')).toHaveText(before);
  await view(page, 'Build a model');
  await expect(page.locator('code')).toHaveText('position:examination=0.5:name=My model');
  await view(page, 'What did we find?');
  await expect(chart('Perplexity by rank').getByRole('table')).toBeVisible();
  await expect(chart('Gain over the click rate').getByRole('button', { name: 'PBM' })).toHaveAttribute(
    'aria-pressed',
    'false',
  );
});

test('every bad value in a link is named', async ({ page }) => {
  const notice = page.getByRole('note').filter({ hasText: 'In the link' });
  for (const [good, bad] of [
    ['', 'bench=x&theme=x&present=x&controls=x&seed=x&view=x'],
    ['', 'conditional=x'],
    ['view=export', 'export-model=x'],
    ['view=segments', 'by=x'],
    ['view=documents', 'beside=dbn&lower-bound=x&query=99999'],
    ['view=what-if', 'order=1,1'],
    ['view=judgments', 'judge-model=x&judge-region=99&judge-grades=x'],
    ['view=simulate', 'simulation-model=x&simulation-seed=x&simulation-example=0'],
    ['view=build', 'build-family=x&build-bindings=x:rank'],
    ['bench=learn', 'learn=x&play-model=x&play-order=00&play-clicks=9&play-values=a:7'],
    ['bench=learn&learn=lessons', 'lesson=x'],
    [
      'bench=rankers&rank-steps=10&rank-seeds=1&rank-algorithms=naive',
      'rank-lesson=99&rank-cutoff=x&rank-after=x&rank-query=99999',
    ],
    [
      'bench=recommenders&rec-view=recommend&rec-ebpr-epochs=1&rec-ebpr-models=bpr',
      'rec-model=x&rec-user=0&rec-ebpr-factors=x',
    ],
  ]) {
    await page.goto(`#sample=verticals&models=pbm&${good}&${bad}`);
    for (const [name, value] of new URLSearchParams(bad))
      await expect(notice, `${name}=${value}`).toContainText(name === 'query' ? value : new RegExp(`(: |of )${name} `));
    await notice.getByRole('button', { name: 'Dismiss' }).click();
    await expect(notice).toBeHidden();
  }
});

test('an alarm about the log stands once in each view', async ({ page }) => {
  await page.goto('#models=pbm');
  await drop(page, field('ubi-internal-ids.jsonl'));
  const alarm = await page.getByRole('note').filter({ hasText: 'The figures may be wrong.' }).first().innerText();
  const said = page.getByText(alarm.replace('The figures may be wrong.', '').trim().slice(0, 40));
  await view(page, 'Judgments');
  await Promise.all([page.waitForEvent('download'), page.getByRole('button', { name: 'Quepid' }).click()]);
  await expect(said).toHaveCount(1);
  const warnings = (await page.locator('.notice').allInnerTexts()).flatMap((text) => text.split('\n'));
  expect(warnings).toEqual([...new Set(warnings)]);
  await view(page, 'Report and files');
  await expect(page.getByRole('button', { name: 'Download the report' })).toBeVisible();
  await expect(said).toHaveCount(1);
});
