import type { Declaration } from '../model.ts';

export const sdbn: Declaration = {
  id: 'sdbn',
  label: 'SDBN',
  name: 'Simplified dynamic Bayesian network',
  story: 'The user reads from the top and clicks what attracts, and never gives up until a click satisfies.',
  paper: 'Chapelle and Zhang 2009',
  family: 'chain',
  tables: { attraction: { by: 'pair' }, satisfaction: { by: 'pair' } },
  roles: {
    attraction: 'attraction',
    satisfaction: 'satisfaction',
    afterSkip: 1,
    afterUnsatisfied: 1,
    afterSatisfied: 0,
  },
  counted: true,
};
