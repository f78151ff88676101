import type { Declaration } from '../model.ts';

export const gctr: Declaration = {
  id: 'gctr',
  label: 'GCTR',
  name: 'Global click-through rate',
  story: 'The user clicks every result with the same chance, whatever it is and wherever it stands.',
  family: 'position',
  tables: { attraction: { by: 'global' } },
  roles: { attraction: 'attraction', examination: 1 },
  counted: true,
};
