import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { strToU8, unzipSync, zipSync } from 'fflate';
import { downloaded, drop, expect, expectAccessible, test } from './fixtures.ts';
import { field } from './lab.ts';

const FIXTURES = fileURLToPath(new URL('../test/fixtures/formats/', import.meta.url));
const fixture = (name) => readFileSync(FIXTURES + name);
const fact = (page, name) =>
  page
    .locator('dt', { hasText: new RegExp(`^${name}$`) })
    .locator('+ dd')
    .first();
const apply = (page) => page.getByRole('button', { name: 'Read with these choices' });

async function expectCounts(page, counts) {
  for (const [name, count] of Object.entries(counts)) await expect(fact(page, name)).toHaveText(String(count));
}

test.beforeEach(({ page }) => page.goto('./#view=log&models=pbm&backend=cpu'));

test('every kind of container is read under the content security policy', async ({ page }) => {
  // A part this big is where a library would start a worker from a blob.
  const parts = unzipSync(fixture('results.xlsx'));
  const padding = Array.from({ length: 100_000 }, (_, at) => Math.sin(at).toFixed(6)).join(' ');
  parts['xl/styles.xml'] = strToU8(`${Buffer.from(parts['xl/styles.xml'])}<!-- ${padding} -->`);
  const names = readdirSync(FIXTURES).filter((name) => /parquet|zip|relevance|ubi/.test(name));
  const files = [
    ...names.map((name) => ({ name, content: fixture(name) })),
    { name: 'results.csv.zst', content: fixture('../packed/results.csv.zst') },
    { name: 'big.xlsx', content: zipSync(parts) },
    { name: 'legacy.gz', content: gzipSync(Buffer.from(String(fixture('clickmodels.tsv')), 'latin1')) },
    { name: 'utf16.csv', content: Buffer.from(`\ufeff${fixture('sessions.csv')}`, 'utf16le') },
  ];
  await drop(page, ...files);
  await expectCounts(page, { Sessions: 4 * files.length, Clicks: 4 * files.length });
  // Two queries, in the region "0" and in none.
  await expectCounts(page, { Queries: 4 });
  await page.getByLabel('Regions').selectOption('Pool');
  await apply(page).click();
  await expectCounts(page, { Queries: 2, 'Query–document pairs': 6 });
});

test('a dropped Delta folder gives its latest version', async ({ page }) => {
  await page.locator('input[type=file]').first().waitFor({ state: 'attached' });
  // Only the browser itself can drop a folder.
  const browser = await page.context().newCDPSession(page);
  const data = { items: [], files: [field('warehouses/delta-table')], dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop'])
    await browser.send('Input.dispatchDragEvent', { type, x: 400, y: 300, data });
  await expectCounts(page, { Sessions: 40, Clicks: 20 });
});

test('a table with unknown columns is mapped by hand, and its text stays text', async ({ page }) => {
  const hostile = '<img src=x onerror=alert(1)>';
  const queries = [hostile, '=1+1', '__proto__', '"best" pizza'];
  const rows = queries.flatMap((query, id) => [`${id}\t${query}\tx\t1\t0`, `${id}\t${query}\ty\t2\t1`]);
  await drop(page, { name: 'odd.txt', content: [`a\t${hostile}\t__proto__\td\te`, ...rows].join('\n') });
  const preview = page.getByRole('table', { name: 'First rows of odd.txt' });
  for (const query of queries) await expect(preview.getByRole('cell', { name: query })).toHaveCount(2);
  await expect(page.locator('main img[src=x]')).toHaveCount(0);
  await expect(apply(page)).toBeDisabled();
  await expectAccessible(page);

  const mapping = { Session: 'a', Query: hostile, Document: '__proto__', Rank: 'd', Click: 'e' };
  for (const [role, column] of Object.entries(mapping)) await page.getByLabel(`${role} column`).selectOption(column);
  await apply(page).press('Enter');
  await expectCounts(page, { Sessions: 4, Queries: 4, Clicks: 4 });
  await expect(page.getByText('Check the columns')).toHaveCount(0);
  await expect(page.getByLabel('Click column')).toHaveValue('e');
});

test('a doubtful guess is read at once, marked, and can be changed', async ({ page }) => {
  await drop(page, { name: 'log.csv', content: String(fixture('results.csv')).replace('query', 'destination') });
  await expectCounts(page, { Queries: 4 });
  await expect(page.getByRole('form', { name: 'How the files are read' })).toContainText('No column names the query');
  await page.getByLabel('Query column').selectOption('destination');
  await page.getByText('More columns').click();
  await page.getByRole('checkbox', { name: 'price' }).uncheck();
  await expect(page.getByText('Feature columns: price')).toBeVisible();
  await apply(page).click();
  await expectCounts(page, { Queries: 2 });
  await expect(page.getByText('Feature columns: price')).toHaveCount(0);
});

test('the user chooses the actions that count, and a file that is no log leaves the log in place', async ({ page }) => {
  await drop(page, { name: 'ubi', content: String(fixture('ubi.ndjson')).replace('"click"', '"add_to_cart"') });
  await expectCounts(page, { Clicks: 3 });
  await page.getByRole('group', { name: 'Actions that count as a click' }).getByLabel('add_to_cart (1)').check();
  await apply(page).click();
  await expectCounts(page, { Clicks: 4 });

  await drop(page, { name: 'cut.parquet', content: fixture('results.parquet').subarray(0, 500) });
  await expect(page.getByRole('alert')).toContainText('cut.parquet: The Parquet file is damaged');
  await expectCounts(page, { Clicks: 4 });
});

test('two tables are mapped with a preview, and the saved mapping reads the next export', async ({ page }) => {
  const clicks = {
    name: 'clicks.csv',
    content: readFileSync(field('two-tables.clicks.csv'), 'utf8').replace('doc_id', 'thing'),
  };
  await drop(page, field('two-tables.impressions.csv'), clicks);
  await expect(page.getByText('"thing" was taken as the document').first()).toBeVisible();
  await expect(page.getByLabel('Document of a click')).toHaveValue('thing');
  await page.getByLabel('Document of a click').selectOption('thing');
  const first = page.getByRole('region', { name: 'Searches as they will be read' }).getByRole('list').first();
  await expect(first.getByRole('listitem')).toHaveText(['1R5clicked', '2R1', '3R4', '4R2clicked', '5R3']);
  await expectAccessible(page);
  await apply(page).click();
  await expect(page.getByText('322 of 322 clicks found their list')).toBeVisible();
  const mapping = await downloaded(page, page.getByRole('button', { name: 'Save the mapping' }));

  await page.getByRole('button', { name: 'Close log' }).click();
  await drop(page, { name: 'mapping.json', content: mapping });
  await expect(page.getByText('will be read with the mapping')).toBeVisible();
  await drop(page, field('two-tables.impressions.csv'), {
    ...clicks,
    content: clicks.content.split('\n').slice(0, 101).join('\n'),
  });
  await expectCounts(page, { Sessions: 300, Clicks: 100 });
});

test('queries merge in one click, filters apply, totals say what they lack, and an alarm heads each view', async ({
  page,
}) => {
  await drop(page, field('mixed-case.csv'));
  await page.getByRole('button', { name: 'Merge 9 queries into 3' }).click();
  await expectCounts(page, { Queries: 3 });

  await drop(page, field('newest-first-segments.csv'));
  await page.getByLabel('is_bot', { exact: true }).first().selectOption('is_bot=false');
  await apply(page).click();
  await expectCounts(page, { Sessions: 300, Clicks: 322 });

  await page.goto('./#view=compare&models=pbm,dbn&backend=cpu');
  await drop(page, field('totals.csv'));
  await expectCounts(page, { Impressions: '1,500' });
  await expect(page.getByText('DBN needs sessions')).toBeVisible();
  await expect(page.getByTestId('verdict')).toContainText('PBM');

  await drop(page, field('ubi-internal-ids.jsonl'));
  await expect(page.getByText('object_id_field')).toBeVisible();
});

test('a file that is big enough is read by several workers', async ({ page }) => {
  const rows = Array.from(
    { length: 50_000 },
    (_, k) => `${k >> 1},q,${'document '.repeat(20)}${k % 2},${(k % 2) + 1},${k % 2}`,
  );
  const buffer = Buffer.from(['search_id,query,doc_id,position,clicked', ...rows].join('\n'));
  await page.locator('input[type=file]').first().setInputFiles({ name: 'big.csv', mimeType: 'text/csv', buffer });
  await expectCounts(page, { Sessions: '25,000', Clicks: '25,000' });
});

test('a search that was logged again counts once, until the user keeps the repeats', async ({ page }) => {
  await drop(page, field('habits/back-button.csv'));
  await expectCounts(page, { Sessions: 400 });
  await page.getByLabel('Count each search once').uncheck();
  await apply(page).click();
  await expectCounts(page, { Sessions: 838 });
});

test('the user says which of two lists holds the search results', async ({ page }) => {
  const text = readFileSync(field('vendors/ga4-carousel.jsonl'), 'utf8');
  const content = text.replaceAll('Search results', 'main').replaceAll('Recently viewed', 'strip');
  await drop(page, { name: 'ga4.jsonl', content });
  await page.getByLabel('List of search results').selectOption({ label: 'main' });
  await apply(page).click();
  await expectCounts(page, { Sessions: 40, Clicks: 20 });
});
