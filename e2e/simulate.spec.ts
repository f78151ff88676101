import { downloaded, drop, expect, expectAccessible, test } from './fixtures.ts';

const linesOf = async (page, name) =>
  String(await downloaded(page, page.getByRole('button', { name })))
    .trim()
    .split('\n');

test('clicks are simulated on a dropped table of lists, with no log', async ({ page }) => {
  await page.goto('');
  await page.getByRole('link', { name: 'Simulate clicks on your own lists' }).click();
  await expect(page.getByText('In 200 simulated sessions on 2 lists')).toBeVisible();
  await expectAccessible(page);

  await drop(page, { name: 'bad.csv', content: 'query,document,grade\nq,a,1\nq,b,good\n' });
  await expect(page.getByText('bad.csv: Line 3: the grade "good" is no number')).toBeVisible();

  // Users who always click the second result, and are satisfied by it.
  await drop(page, { name: 'mine.csv', content: 'query,document,grade\nq,a,0\nq,b,1\nq,c,1\n' });
  await page.getByLabel('Users follow').selectOption('sdbn');
  await page.getByText('Change the users').click();
  for (const label of ['Attraction by grade', 'Satisfaction by grade']) {
    await page.getByLabel(label).fill('0/1');
    await page.getByLabel(label).press('Enter');
  }
  await expect(page.getByText('Satisfaction by grade: 0 → 0, 1 → 1')).toBeVisible();
  await expect(
    page.getByText('In 100 simulated sessions on 1 list, SDBN’s users click 1.000 results each'),
  ).toBeVisible();
  expect((await linesOf(page, 'Download CSV with hidden states')).slice(0, 4)).toEqual([
    'session,query,document,rank,click,grade,hidden_examined,hidden_attracted,hidden_satisfied',
    '0,q,a,1,0,0,1,0,0',
    '0,q,b,2,1,1,1,1,1',
    '0,q,c,3,0,1,0,1,0',
  ]);
});

test('a fitted model’s hidden states come with the same clicks', async ({ page }) => {
  await page.goto('#sample=web&models=pbm&view=simulate&simulation-sessions=50');
  const plain = await linesOf(page, 'Download CSV, a row per result');
  const states = await linesOf(page, 'Download CSV with hidden states');
  expect(states[0]).toBe(`${plain[0]},hidden_examined,hidden_attracted`);
  expect(states.map((line) => line.split(',').slice(0, -2).join())).toEqual(plain);
});
