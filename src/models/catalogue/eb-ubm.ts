import type { Declaration } from '../model.ts';
import { ubm } from './ubm.ts';

export const ebUbm: Declaration = {
  ...ubm,
  id: 'eb-ubm',
  label: 'EB-UBM',
  name: 'User browsing model with exploration bias',
  story:
    'The user browses as in UBM, but after a click on a vertical result may pass over the ordinary results below it.',
  paper: 'Chen et al. 2012',
  tables: { ...ubm.tables, exploration: { by: 'first-vertical' } },
  roles: { ...ubm.roles, exploration: 'exploration' },
};
