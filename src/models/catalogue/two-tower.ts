import type { Declaration } from '../model.ts';
import { pbm } from './pbm.ts';

export const twoTower: Declaration = {
  ...pbm,
  id: 'two-tower',
  label: 'Two-tower',
  name: 'Position-based model with two networks',
  story:
    'The user behaves as in PBM. One network computes attraction from the features of a result and another examination from its place, so results never seen before get a prediction too.',
  paper: undefined,
  tables: { attraction: { by: 'deep' }, examination: { by: 'deep' } },
};
