import type { Declaration } from '../model.ts';

export const dcm: Declaration = {
  id: 'dcm',
  label: 'DCM',
  name: 'Dependent click model',
  story:
    'The user reads from the top and clicks what attracts. After a click they come back for more with a chance that depends on its rank.',
  paper: 'Guo, Liu and Wang 2009',
  family: 'chain',
  tables: { attraction: { by: 'pair' }, continuation: { by: 'rank' } },
  roles: {
    attraction: 'attraction',
    satisfaction: 0,
    afterSkip: 1,
    afterUnsatisfied: 'continuation',
    afterSatisfied: 0,
  },
  counted: true,
};
