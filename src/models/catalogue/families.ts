import type { Declaration } from '../model.ts';
import { pbm } from './pbm.ts';

/** The bare families, with one table per role: starting points for a user's own model. */
export const FAMILIES: Declaration[] = [
  {
    ...pbm,
    id: 'position',
    label: 'Position',
    name: 'Position family',
    paper: undefined,
    story: 'The user clicks a result if they look at it and it attracts.',
  },
  {
    id: 'chain',
    label: 'Chain',
    name: 'Chain family',
    story: 'The user reads from the top and may stop for good after any result.',
    family: 'chain',
    tables: {
      attraction: { by: 'pair' },
      satisfaction: { by: 'pair' },
      afterSkip: { by: 'global' },
      afterUnsatisfied: { by: 'global' },
      afterSatisfied: { by: 'global' },
    },
    roles: {
      attraction: 'attraction',
      satisfaction: 'satisfaction',
      afterSkip: 'afterSkip',
      afterUnsatisfied: 'afterUnsatisfied',
      afterSatisfied: 'afterSatisfied',
    },
  },
];
