import { choice, COMMON_DEFAULTS, COMMON_FIELDS, COMMON_PROTOCOL, NEGATIVES_FIELD, real, whole } from '../settings.ts';
import { SHARE_DEFAULTS, SHARE_FIELDS, type CommonSettings, type Shares, type System } from '../settings.ts';

export type EbprSettings = CommonSettings &
  Shares & {
    split: 'leave-one-out' | 'random';
    validation: boolean;
    negatives: number;
    clip: number;
    neighbours: number;
    neighbourhoodPropensity: 'sum' | 'mean';
  };

const defaults: EbprSettings = {
  ...COMMON_DEFAULTS,
  ...SHARE_DEFAULTS,
  split: 'leave-one-out',
  validation: false,
  negatives: 100,
  clip: 0,
  neighbours: 20,
  neighbourhoodPropensity: 'sum',
  factors: 50,
  epochs: 50,
  batch: 100,
  evaluateEvery: 5,
};

export const EBPR: System = {
  id: 'ebpr',
  label: 'Explainable BPR',
  about:
    'Bayesian personalised ranking (BPR) learns to put what a user chose above what they did not. ' +
    'Its variants weight each such pair, to undo exposure or to favour items that can be explained.',
  models: [
    { id: 'bpr', label: 'BPR', about: 'Every pair counts the same.' },
    { id: 'ubpr', label: 'UBPR', about: 'Unbiased: a rarely shown item counts for more.' },
    { id: 'ebpr', label: 'EBPR', about: 'Explainable: an item like those the user already has counts for more.' },
    { id: 'puebpr', label: 'pUEBPR', about: 'Partly unbiased and explainable: both weights together.' },
    { id: 'uebpr', label: 'UEBPR', about: 'Unbiased and explainable: also corrects the explanations for exposure.' },
  ],
  fields: {
    split: choice(
      'Split',
      { 'leave-one-out': 'Leave one out', random: 'Random share' },
      'Test on each user’s latest item, or on a random share of their items.',
    ),
    validation: {
      kind: 'switch',
      label: 'Keep the best epoch',
      help: 'Holds out validation data to choose it. A search always does.',
    },
    ...SHARE_FIELDS,
    negatives: NEGATIVES_FIELD,
    ...COMMON_FIELDS,
    clip: real('Clip', 0, 1, 'The smallest propensity that is divided by.'),
    neighbours: whole('Neighbours', 1, 500, 'How many similar items can explain an item.'),
    neighbourhoodPropensity: choice(
      'Neighbourhood propensity',
      { sum: 'Sum', mean: 'Mean, floored' },
      'For UEBPR: the sum matches the published figures, the mean the theory.',
    ),
  },
  defaults,
  main: ['split', 'factors', 'epochs', 'optimiser'],
  protocol: [...COMMON_PROTOCOL, 'split', 'validation', 'negatives', ...Object.keys(SHARE_FIELDS)],
  rates: { adam: 0.001, momentum: 0.005, rmsprop: 0.001, adagrad: 0.05 },
  space: 'factors=5,10,20,50,100 batch=50,100,500 l2=0,0.00001,0.001',
};
