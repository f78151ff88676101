import { fileURLToPath } from 'node:url';
import { expect } from './fixtures.ts';

export { view } from './views.ts';

export const field = (name) => fileURLToPath(new URL(`../test/fixtures/field/${name}`, import.meta.url));

export const finished = (page) => expect(page.getByTestId('verdict')).toContainText(/ best|only model/);

/** The cells of a table, by the text that heads each row. */
export async function rowsOf(page, name = 'Model comparison') {
  const rows = await page
    .getByRole('table', { name, exact: true })
    .locator('tbody tr')
    .evaluateAll((all) => all.map((row) => [...row.children].map((cell) => cell.textContent.trim())));
  return new Map(rows.map(([head, ...cells]) => [head, cells]));
}

export const line = (query, clicks) => `1\t${query}\t0\t0\t["a","b"]\t[false,false]\t[${clicks}]\n`;

/** Runs code in a worker before its own, to bring about a fault there. */
export function tamper(page, worker, code, options = {}) {
  return page.context().route(
    `**/assets/${worker}-*.js`,
    async (route) => {
      const response = await route.fetch();
      await route.fulfill({ response, body: `(${code})();\n${await response.text()}` });
    },
    options,
  );
}

export async function sessionsShown(page) {
  const [text] = await page.locator('.log-header dd').allTextContents();
  return text && Number(text.replaceAll(',', ''));
}
