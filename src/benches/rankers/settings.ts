import { checkNumber, InputError } from '../../util/errors.ts';
import type { Field, Fields } from '../../util/fields.ts';
import { listed } from './contenders.ts';
import { ACTIVATIONS, type Activation } from './network/architecture.ts';

export const DEFAULTS = {
  user: 'pbm' as 'pbm' | 'cascade' | 'ubm' | 'fitted',
  bias: 1,
  noise: 0.1,
  bestClick: 1,
  drift: 0,
  depth: null as number | null,
  propensities: 'randomized' as 'randomized' | 'oracle' | 'fitted',
  experiment: 1_000_000,
  logging: 'auto' as 'auto' | 'svm' | 'file',
  loggingShare: 0.01,

  ranker: 'linear' as 'linear' | 'deep',
  hidden: '32,16',
  activation: 'elu' as Activation,
  layerNorm: 'auto' as 'auto' | 'on' | 'off',
  scaling: 'linear' as 'linear' | 'log',
  ignore: '',
  backend: 'auto' as 'auto' | 'webgpu' | 'wasm',

  regime: 'auto' as 'auto' | 'offline' | 'deterministic' | 'stochastic',
  loss: 'softmax' as 'softmax' | 'pairwise' | 'sigmoid',
  steps: null as number | null,
  batch: 256,
  seed: 1,
  seeds: 5,
  keep: 'best' as 'best' | 'last',
  learningRate: null as number | null,
  clip: null as number | null,
  l2: null as number | null,
  onGrades: false,

  maxWeight: null as number | null,
  dlaRatio: 'softmax' as 'softmax' | 'sigmoid',
  examinationRate: 0.2,
  emStep: 0.05,
  biasNorm: 1,
  tau: 1,
  interleaving: true,
  credit: 'win' as 'win' | 'share',
  candidates: 4,
  exploration: null as number | null,
};

export type Settings = typeof DEFAULTS;

/** What has no effect on a log of real clicks. */
export const SIMULATION_ONLY: (keyof Settings)[] = [
  'user',
  'bias',
  'noise',
  'regime',
  'onGrades',
  'bestClick',
  'drift',
  'experiment',
  'logging',
  'loggingShare',
  'tau',
  'interleaving',
  'credit',
  'candidates',
  'exploration',
];

export function stepsOf({ steps, ranker }: Settings): number {
  return steps ?? (ranker === 'deep' ? 250 : 2000);
}

export function parseHidden(text: string): number[] {
  const sizes = listed(text).map((size) => checkNumber('A layer size', size, { min: 2, max: 2048, integer: true }));
  if (!sizes.length || sizes.length > 8) throw new InputError('Give 1 to 8 layer sizes, such as 512,256,128.');
  return sizes;
}

const choice = (label: string, choices: Record<string, string>, help?: string): Field => ({
  kind: 'choice',
  label,
  help,
  choices: Object.entries(choices).map(([value, text]) => ({ value, label: text })),
});
const number = (label: string, min: number, max: number, help?: string, unset?: string): Field => ({
  kind: 'number',
  ...{ label, min, max, help, unset },
});
const whole = (...given: Parameters<typeof number>): Field => ({ ...number(...given), integer: true }) as Field;
const toggle = (label: string, help: string): Field => ({ kind: 'switch', label, help });
const OWN = 'each algorithm’s own';

export const FIELDS: Required<Fields<Settings>> = {
  user: choice(
    'Simulated user',
    { pbm: 'Position-based', cascade: 'Cascade', ubm: 'User browsing', fitted: 'A fitted click model' },
    'Decides which results get looked at.',
  ),
  bias: {
    ...{ kind: 'slider', min: 0, max: 3, step: 0.25 },
    label: 'Position bias',
    help: 'The power of the examination chances. At 0, users look at every rank.',
  },
  noise: {
    ...{ kind: 'slider', min: 0, max: 0.5, step: 0.05 },
    label: 'Click noise',
    help: 'The chance of clicking an irrelevant result once it is seen.',
  },
  bestClick: number('Click chance of the best grade', 0.01, 1),
  drift: number('Drift of the bias', -3, 3, 'Added to the position bias every 1,000 steps.'),
  depth: whole('Results shown', 2, 1000, 'Lower results get no clicks.', '10, or all of a log’s'),
  propensities: choice(
    'Propensities for IPW',
    { randomized: 'Randomisation experiment', oracle: 'Oracle', fitted: 'A fitted click model' },
    'Where the chance that a rank is seen comes from. For a real log, by default its own position bias.',
  ),
  experiment: whole('Shuffled lists in the experiment', 100, 1e8),
  logging: choice(
    'Logging ranker',
    { auto: 'Automatic', svm: 'A weak ranking SVM', file: 'The order in the file' },
    'The old ranker. Automatic is the SVM for SVMlight files, else the order in the file.',
  ),
  loggingShare: number('Share of queries for the SVM', 0.0001, 1),

  ranker: choice('Ranker', { linear: 'Linear', deep: 'Deep' }, 'What turns a document’s features into a score.'),
  hidden: { kind: 'text', label: 'Hidden layers', help: 'Their sizes, for the deep ranker.', check: parseHidden },
  activation: choice('Activation', Object.fromEntries(ACTIVATIONS.map((name) => [name, name]))),
  layerNorm: choice(
    'Layer normalisation',
    { auto: 'With 40 features or more', on: 'On', off: 'Off' },
    'Standardises each layer’s inputs within a document.',
  ),
  scaling: choice('Feature scaling', { linear: 'Linear', log: 'Logarithmic' }, 'Logarithmic suits heavy tails.'),
  ignore: { kind: 'text', label: 'Features to leave out', help: 'Names or numbers, with commas.' },
  backend: choice(
    'Compute',
    { auto: 'Automatic', webgpu: 'WebGPU', wasm: 'WebAssembly' },
    'For deep rankers. Automatic is WebGPU on a graphics card, if a short timing finds it faster.',
  ),

  regime: choice(
    'Regime',
    {
      auto: 'Each algorithm’s own',
      offline: 'Offline',
      deterministic: 'Online, sorted',
      stochastic: 'Online, sampled',
    },
    'Offline, users see the logging ranker’s lists. Online, they see the learner’s.',
  ),
  loss: choice('Loss', { softmax: 'Softmax', pairwise: 'Pairwise', sigmoid: 'Sigmoid' }, 'For Naive, IPW and DLA.'),
  steps: whole('Steps', 1, 1e6, undefined, '2,000; deep: 250'),
  batch: whole('Lists per step', 1, 4096),
  seed: whole('First seed', 0, 1e9),
  seeds: whole('Seeds', 1, 20, 'Runs of each algorithm, which show how much of a lead is luck.'),
  keep: choice('Ranker to keep', { best: 'The best on validation', last: 'The last' }),
  learningRate: number('Learning rate', 1e-6, 100, undefined, OWN),
  clip: number('Longest gradient', 1e-6, 1e9, undefined, OWN),
  l2: number('L2 penalty', 0, 100, undefined, OWN),
  onGrades: toggle('Grades in place of clicks', 'Every algorithm sees the true grades of the shown results.'),

  maxWeight: number(
    'Largest weight of a click',
    1,
    1e9,
    'For IPW and DLA. Unless set, 3 to 10 on a real log, by how much bias it can measure, and no limit on simulated clicks.',
    'automatic',
  ),
  dlaRatio: choice('Ratios of DLA', { softmax: 'Softmax', sigmoid: 'Sigmoid' }),
  examinationRate: number('Learning rate of examination', 0, 100, 'For DLA.'),
  emStep: number('EM step', 0, 1, 'For RegressionEM and PairDebias.'),
  biasNorm: number('Norm of the bias penalty', 0, 100, 'For PairDebias. More pulls its biases towards 1.'),
  tau: number('Sharpness of sampling', 0.001, 1000, 'More keeps sampled lists closer to sorted.'),
  interleaving: toggle('Interleaving', 'DBGD, MGD and NSGD compare rankers within one merged list.'),
  credit: choice(
    'Credit for a try',
    { win: 'Only for a win', share: 'Its share of the clicks' },
    'For DBGD, MGD and NSGD with interleaving.',
  ),
  candidates: whole('Tries per step', 1, 20, 'For MGD and NSGD.'),
  exploration: number('Distance of a try', 1e-6, 100, 'For DBGD, MGD and NSGD.', 'the learning rate'),
};
