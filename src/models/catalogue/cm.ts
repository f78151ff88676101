import type { Declaration } from '../model.ts';

export const cm: Declaration = {
  id: 'cm',
  label: 'CM',
  name: 'Cascade model',
  story:
    'The user reads from the top, clicks the first result that attracts, and leaves. There is never a second click.',
  paper: 'Craswell et al. 2008',
  family: 'chain',
  tables: { attraction: { by: 'pair' } },
  roles: { attraction: 'attraction', satisfaction: 1, afterSkip: 1, afterUnsatisfied: 0, afterSatisfied: 0 },
  counted: true,
};
