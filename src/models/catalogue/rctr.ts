import type { Declaration } from '../model.ts';

export const rctr: Declaration = {
  id: 'rctr',
  label: 'RCTR',
  name: 'Click-through rate by rank',
  story: 'The user clicks by rank alone, and pays no heed to what the result is.',
  family: 'position',
  tables: { examination: { by: 'rank' } },
  roles: { attraction: 1, examination: 'examination' },
  counted: true,
};
