import { InputError, quoted } from '../../../util/errors.ts';
import { choice, COMMON_DEFAULTS, COMMON_FIELDS, COMMON_PROTOCOL, NEGATIVES_FIELD, real, whole } from '../settings.ts';
import type { CommonSettings, System } from '../settings.ts';
import { parseSpace } from '../space.ts';

export type ClozeEvaluation = 'standard' | 'popularity' | 'unbiased';

export type ClozeSettings = CommonSettings & {
  world: 'real' | 'semi-synthetic';
  bias: number;
  drift: number;
  evaluation: ClozeEvaluation | 'auto';
  negatives: number;
  epochMetric: string;
  decay: number;
  decayEvery: number;
  window: number;
  blocks: number;
  heads: number;
  dropout: number;
  maskRate: number;
  skew: number;
  clip: number;
  worldFactors: number;
  worldEpochs: number;
  worldSpace: string;
  backend: 'auto' | 'webgpu' | 'wasm';
};

/** What a search of the world's factorisations may vary. */
export const FACTORISATION_FIELDS = {
  factors: whole('Factors of the world', 1, 200),
  learningRate: COMMON_FIELDS.learningRate,
  l2: COMMON_FIELDS.l2,
  batch: COMMON_FIELDS.batch,
};

export function parseEpochMetric(text: string): { name: string; k: number } {
  const [, name, k] = /^(ndcg|recall)@([1-9]\d?|100)$/.exec(text.trim().toLowerCase()) ?? [];
  if (name) return { name, k: Number(k) };
  throw new InputError(`The epoch’s metric must be ndcg@N or recall@N, with N up to 100, not ${quoted(text)}.`);
}

const defaults: ClozeSettings = {
  ...COMMON_DEFAULTS,
  minPerUser: 5,
  minPerItem: 5,
  world: 'real',
  bias: 1,
  drift: 1,
  evaluation: 'auto',
  negatives: 100,
  cutoffs: '5',
  epochMetric: '',
  decay: 0.1,
  decayEvery: 50,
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
  worldSpace: '',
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
    drift: real('Drift', 0, 1, 'In the semi-synthetic world, how far tastes and promotions move over the steps.'),
    evaluation: choice(
      'Evaluation',
      { auto: 'Automatic', standard: 'Standard', popularity: 'Popularity-sampled', unbiased: 'Unbiased' },
      'Automatic is popularity-sampled, or unbiased in the semi-synthetic world.',
    ),
    negatives: NEGATIVES_FIELD,
    ...COMMON_FIELDS,
    epochMetric: {
      kind: 'text',
      label: 'Metric that picks the epoch',
      placeholder: 'the main NDCG',
      help: 'On validation data, such as recall@5 or ndcg@20. By default, the main NDCG.',
      check: (text) => text && parseEpochMetric(text),
    },
    decay: real('Decay', 0.001, 1, 'The learning rate is multiplied by this from time to time.'),
    decayEvery: whole('Epochs between decays', 1, 100_000),
    window: whole('Window', 3, 500, 'How many of a user’s latest items the model reads.'),
    blocks: whole('Blocks', 1, 12),
    heads: whole('Attention heads', 1, 64, 'Must divide the factors.'),
    dropout: real('Dropout', 0, 0.9),
    maskRate: real('Mask rate', 0.01, 1, 'The chance that an item is hidden in an epoch.'),
    skew: real('Skew', 0, 2, 'On the data as it is, IPS and ITPS weight by popularity to the power of minus this.'),
    clip: real('Clip', 1e-6, 1, 'In the semi-synthetic world, the smallest propensity that is divided by.'),
    worldFactors: FACTORISATION_FIELDS.factors,
    worldEpochs: whole('Epochs of the world', 1, 1000),
    worldSpace: {
      kind: 'text',
      label: 'Tuning of the world',
      placeholder: 'none',
      help: 'Values to try in its two fits, such as factors=10,50 l2=0,0.001. Also learning-rate and batch.',
      check: (text) => parseSpace(text, FACTORISATION_FIELDS),
    },
    backend: choice('Back end', { auto: 'Automatic', webgpu: 'WebGPU', wasm: 'WebAssembly' }),
  },
  defaults,
  former: { drift: 0 },
  main: ['world', 'bias', 'drift', 'evaluation', 'epochs'],
  protocol: [...COMMON_PROTOCOL, 'world', 'evaluation', 'negatives'],
  rates: { adam: 0.01, momentum: 0.1, rmsprop: 0.005, adagrad: 0.1 },
  space:
    'factors=8,16,32,64 blocks=1,2 heads=1,2 batch=8,16,32 dropout=0,0.1,0.2,0.4 mask-rate=0.1,0.15,0.2,0.4,0.6 ' +
    'skew=0.0001,0.001,0.01,0.1,0.2,0.5,1',
};

/** These shape the semi-synthetic world, and so join the protocol there. */
export const WORLD_SETTINGS = ['bias', 'drift', 'window', 'worldFactors', 'worldEpochs', 'worldSpace'] as const;
