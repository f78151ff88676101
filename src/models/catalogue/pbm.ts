import type { Declaration } from '../model.ts';

export const pbm: Declaration = {
  id: 'pbm',
  label: 'PBM',
  name: 'Position-based model',
  story:
    'The user looks at each result with a chance that depends on its rank alone, and clicks it if it attracts. One click has no bearing on another.',
  paper: 'Richardson et al. 2007; Craswell et al. 2008',
  family: 'position',
  tables: { attraction: { by: 'pair' }, examination: { by: 'rank' } },
  roles: { attraction: 'attraction', examination: 'examination' },
};
