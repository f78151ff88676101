import type { Declaration } from '../model.ts';

export const baseline: Declaration = {
  id: 'baseline',
  label: 'Baseline',
  name: 'Coin flip',
  story: 'The user tosses a fair coin for every result. Nothing is learned, and the perplexity is 2.',
  family: 'position',
  tables: {},
  roles: { attraction: 0.5, examination: 1 },
  counted: true,
};
