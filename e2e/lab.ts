import { expect } from './fixtures.ts';

export const finished = (page) => expect(page.getByTestId('verdict')).toContainText(/ best|only model/);

const TAB_OF = {
  'How do users browse?': ['Position bias', 'Segments and time', 'Simulate', 'Build a model'],
  'What should I fix?': ['Fix first', 'Documents', 'What if'],
  'What can I export?': ['Judgments', 'Report and files'],
};

/** Opens a tab, or a view within one. */
export async function view(page, name) {
  const link = (bar, label) =>
    page.getByRole('navigation', { name: bar, exact: true }).getByRole('link', { name: label, exact: true });
  const tab = Object.keys(TAB_OF).find((label) => TAB_OF[label].includes(name));
  if (!(await link('Within this view', name).count())) await link('Views', tab ?? name).click();
  if (tab) await link('Within this view', name).click();
}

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
