import type { Declaration } from '../model.ts';

export const ubm: Declaration = {
  id: 'ubm',
  label: 'UBM',
  name: 'User browsing model',
  story:
    'The user looks at a result with a chance that depends on its rank and on where the latest click was, and clicks it if it attracts.',
  paper: 'Dupret and Piwowarski 2008',
  family: 'position',
  tables: { attraction: { by: 'pair' }, examination: { by: 'last-click' } },
  roles: { attraction: 'attraction', examination: 'examination' },
};
