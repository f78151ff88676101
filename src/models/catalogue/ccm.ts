import type { Declaration } from '../model.ts';

export const ccm: Declaration = {
  id: 'ccm',
  label: 'CCM',
  name: 'Click chain model',
  story:
    'The user reads from the top and may give up after any result. A clicked result satisfies as often as it attracts, and a skip, a poor click and a good click each have their own chance of reading on.',
  paper: 'Guo et al. 2009',
  family: 'chain',
  tables: { attraction: { by: 'pair' }, tau1: { by: 'global' }, tau2: { by: 'global' }, tau3: { by: 'global' } },
  roles: {
    attraction: 'attraction',
    satisfaction: 'attraction',
    afterSkip: 'tau1',
    afterUnsatisfied: 'tau2',
    afterSatisfied: 'tau3',
  },
};
