import { choice, COMMON_DEFAULTS, COMMON_FIELDS, COMMON_PROTOCOL, real, whole } from '../settings.ts';
import type { CommonSettings, System } from '../settings.ts';

export type ClozeEvaluation = 'standard' | 'popularity' | 'unbiased';

export type ClozeSettings = CommonSettings & {
  world: 'real' | 'semi-synthetic';
  bias: number;
  evaluation: ClozeEvaluation | 'auto';
  window: number;
  blocks: number;
  heads: number;
  dropout: number;
  maskRate: number;
  skew: number;
  clip: number;
  worldFactors: number;
  worldEpochs: number;
  backend: 'auto' | 'webgpu' | 'wasm';
};

const defaults: ClozeSettings = {
  ...COMMON_DEFAULTS,
  minPerUser: 5,
  minPerItem: 5,
  world: 'real',
  bias: 1,
  evaluation: 'auto',
  window: 20,
  factors: 32,
  blocks: 1,
  heads: 2,
  dropout: 0.1,
  maskRate: 0.2,
  skew: 0.01,
  clip: 0.2,
  worldFactors: 50,
  worldEpochs: 100,
  epochs: 60,
  batch: 32,
  evaluateEvery: 5,
  backend: 'auto',
};

export const CLOZE: System = {
  id: 'cloze',
  label: 'Debiased Cloze',
  about:
    'BERT4Rec, a transformer, learns to fill in hidden items of each user’s history (a Cloze task) and so predicts ' +
    'the next one. Its variants weight each hidden item by how unlikely it was to be shown.',
  models: [
    { id: 'bert4rec', label: 'BERT4Rec', about: 'Every hidden item counts the same.' },
    { id: 'ips', label: 'IPS', about: 'Inverse propensity scoring: a rarely shown item counts for more.' },
    { id: 'itps', label: 'ITPS', about: 'As IPS, with a propensity for each step in time.' },
    {
      id: 'oracle',
      label: 'Oracle',
      about: 'Learns from the true relevance, which only the semi-synthetic world has.',
    },
  ],
  fields: {
    world: choice(
      'World',
      { real: 'The data as it is', 'semi-synthetic': 'Semi-synthetic' },
      'Semi-synthetic: simulated from a fit to the data, so that the truth is known.',
    ),
    bias: real(
      'Exposure bias',
      0,
      10,
      'In the semi-synthetic world, the power that exposure is raised to. Try 1 to 4.',
    ),
    evaluation: choice(
      'Evaluation',
      { auto: 'Automatic', standard: 'Standard', popularity: 'Popularity-sampled', unbiased: 'Unbiased' },
      'Automatic is popularity-sampled, or unbiased in the semi-synthetic world.',
    ),
    ...COMMON_FIELDS,
    window: whole('Window', 3, 500, 'How many of a user’s latest items the model reads.'),
    blocks: whole('Blocks', 1, 12),
    heads: whole('Attention heads', 1, 64, 'Must divide the factors.'),
    dropout: real('Dropout', 0, 0.9),
    maskRate: real('Mask rate', 0.01, 1, 'The chance that an item is hidden in an epoch.'),
    skew: real('Skew', 0, 2, 'On the data as it is, IPS and ITPS weight by popularity to the power of minus this.'),
    clip: real('Clip', 1e-6, 1, 'In the semi-synthetic world, the smallest propensity that is divided by.'),
    worldFactors: whole('Factors of the world', 1, 200),
    worldEpochs: whole('Epochs of the world', 1, 1000),
    backend: choice('Back end', { auto: 'Automatic', webgpu: 'WebGPU', wasm: 'WebAssembly' }),
  },
  defaults,
  main: ['world', 'bias', 'evaluation', 'epochs'],
  protocol: [...COMMON_PROTOCOL, 'world', 'evaluation'],
  rates: { adam: 0.01, momentum: 0.1, rmsprop: 0.005, adagrad: 0.1 },
  space:
    'factors=8,16,32,64 blocks=1,2 heads=1,2 batch=8,16,32 dropout=0,0.1,0.2,0.4 mask-rate=0.1,0.15,0.2,0.4,0.6 ' +
    'skew=0.0001,0.001,0.01,0.1,0.2,0.5,1',
};

/** These shape the semi-synthetic world, and so join the protocol there. */
export const WORLD_SETTINGS = ['bias', 'window', 'worldFactors', 'worldEpochs'] as const;
