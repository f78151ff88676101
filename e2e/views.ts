const TAB_OF = {
  'How do users browse?': ['Position bias', 'Segments and time', 'Simulate', 'Build a model'],
  'What should I fix?': ['Fix first', 'Documents', 'What if'],
  'What can I export?': ['Judgments', 'Report and files'],
};

export const VIEWS = [
  'What did we find?',
  ...Object.values(TAB_OF).flat(),
  'Is my ranking better?',
  'Is my log sound?',
];

/** Opens a tab, or a view within one. */
export async function view(page, name) {
  const link = (bar, label) =>
    page.getByRole('navigation', { name: bar, exact: true }).getByRole('link', { name: label, exact: true });
  const tab = Object.keys(TAB_OF).find((label) => TAB_OF[label].includes(name));
  if (!(await link('Within this view', name).count())) await link('Views', tab ?? name).click();
  if (tab) await link('Within this view', name).click();
}
