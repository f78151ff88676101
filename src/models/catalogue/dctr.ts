import type { Declaration } from '../model.ts';

export const dctr: Declaration = {
  id: 'dctr',
  label: 'DCTR',
  name: 'Click-through rate by document',
  story: 'The user reads every result and clicks those that attract. Rank plays no part.',
  family: 'position',
  tables: { attraction: { by: 'pair' } },
  roles: { attraction: 'attraction', examination: 1 },
  counted: true,
};
