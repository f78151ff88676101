import type { Declaration } from '../model.ts';

export const dbn: Declaration = {
  id: 'dbn',
  label: 'DBN',
  name: 'Dynamic Bayesian network',
  story:
    'The user reads from the top and clicks what attracts. If the page behind the click satisfies, the search is over. Otherwise they read on, unless their patience runs out.',
  paper: 'Chapelle and Zhang 2009',
  family: 'chain',
  tables: { attraction: { by: 'pair' }, satisfaction: { by: 'pair' }, continuation: { by: 'global' } },
  roles: {
    attraction: 'attraction',
    satisfaction: 'satisfaction',
    afterSkip: 'continuation',
    afterUnsatisfied: 'continuation',
    afterSatisfied: 0,
  },
};
