import type { Declaration } from '../model.ts';

/** The same model for users with web and with vertical intent, who also react to how a result looks. */
export function intentAware(base: Declaration): Declaration {
  const [name, layout] =
    base.family === 'position' ? (['examination', 'own'] as const) : (['continuation', 'next'] as const);
  return {
    ...base,
    id: `${base.id}-ia`,
    label: `${base.label}-IA`,
    name: `Intent-aware ${base.label}`,
    story: `The user wants either web pages or vertical results, such as images or news. Each kind of user behaves as in ${base.label} with parameters of their own, and vertical results draw the eye differently.`,
    paper: 'Chuklin, Serdyukov and de Rijke, ECIR 2013',
    tables: { ...base.tables, [name]: { ...base.tables[name], layout } },
    intents: true,
    counted: false,
  };
}
