import { choice, COMMON_DEFAULTS, COMMON_FIELDS, COMMON_PROTOCOL, real } from '../settings.ts';
import { SHARE_DEFAULTS, SHARE_FIELDS, type CommonSettings, type Shares, type System } from '../settings.ts';
import type { LossId } from './losses.ts';

export type FeatureMode = 'indicator' | 'metadata' | 'both';

export type HybridSettings = CommonSettings &
  Shares & {
    split: 'warm' | 'cold' | 'cold-random' | 'cold-users';
    loss: LossId;
    margin: number;
    scale: number;
    implicitNegatives: boolean;
    userFeatures: FeatureMode;
    negativeRatio: number;
    initialSpread: number;
  };

const defaults: HybridSettings = {
  ...COMMON_DEFAULTS,
  ...SHARE_DEFAULTS,
  split: 'warm',
  loss: 'bpr',
  margin: 1,
  scale: 1,
  implicitNegatives: false,
  userFeatures: 'indicator',
  negativeRatio: 1,
  initialSpread: 0.01,
  factors: 64,
  epochs: 2000,
  batch: 20_000,
  optimiser: 'adagrad',
  evaluateEvery: 10,
  patience: 30,
};

export const HYBRID: System = {
  id: 'hybrid',
  label: 'Hybrid BPR',
  about:
    'Builds each item’s vector from its features, such as genres, so that it can also rank cold items: ' +
    'those that nobody in the training data was shown.',
  models: [
    {
      id: 'hybrid-indicator',
      label: 'BPR on indicators',
      about: 'Each item has a vector of its own, and no features.',
    },
    { id: 'hybrid-metadata', label: 'BPR on metadata', about: 'An item is the sum of its features.' },
    { id: 'hybrid', label: 'BPR on both', about: 'An item is its own vector plus its features.' },
  ],
  fields: {
    split: choice(
      'Split',
      {
        warm: 'Warm',
        'cold-random': 'Cold items, at random',
        cold: 'Cold items, the rarest',
        'cold-users': 'Cold users',
      },
      'Test on random interactions, or on whole items or users that training never sees.',
    ),
    loss: choice('Loss', {
      bpr: 'BPR',
      bpr_v2: 'Pointwise logistic',
      hinge: 'Hinge',
      warp: 'WARP, weighted per batch',
    }),
    implicitNegatives: {
      kind: 'switch',
      label: 'Implicit negatives',
      help: 'Learn against items that were seen but not liked, not against random ones.',
    },
    userFeatures: choice('User features', { indicator: 'Indicators', metadata: 'Metadata', both: 'Both' }),
    ...SHARE_FIELDS,
    ...COMMON_FIELDS,
    margin: real('Margin', 1e-6, 1000, 'The lead that the hinge and WARP losses ask of a liked item.'),
    scale: real('BPR’s scale', 1e-6, 1000, 'The BPR loss multiplies the lead by this.'),
    negativeRatio: real('Negatives per test positive', 0, 1000, 'Random items fill each test list up to this.'),
    initialSpread: real('Initial spread', 1e-6, 10, 'The standard deviation of the first weights.'),
  },
  defaults,
  main: ['split', 'loss', 'implicitNegatives', 'optimiser'],
  protocol: [...COMMON_PROTOCOL, 'split', 'negativeRatio', ...Object.keys(SHARE_FIELDS)],
  rates: { adam: 0.01, momentum: 1, rmsprop: 0.01, adagrad: 0.05 },
  space: 'factors=32,64,128 learning-rate=0.01,0.05 loss=bpr,hinge',
};
