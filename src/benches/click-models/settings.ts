import type { BackendWish } from '../../engine/choose.ts';
import { FIT_DEFAULTS, type FitOptions } from '../../fit/options.ts';
import { LIMITS } from '../../log/limits.ts';
import { slotsIn } from '../../log/slots.ts';
import { SPLIT_DEFAULTS, type SplitOptions } from '../../log/split.ts';
import { CLASSICS } from '../../models/catalogue/index.ts';
import type { Model } from '../../models/model.ts';
import { hiddenSizes } from '../../models/network.ts';
import { declarationOf, fixedOption, parseModel, splitList } from '../../models/parse.ts';
import { checkKeys, InputError, quoted } from '../../util/errors.ts';
import { readFields, type Fields } from '../../util/fields.ts';

/** Everything that decides an experiment's outcome, given its log. */
export interface Settings extends SplitOptions, FitOptions {
  /** Model ids, separated by commas. */
  models: string;
  /** Entries such as `dbn.continuation=0.9`, separated by commas. */
  fixed: string;
  pageSize: number;
  backend: BackendWish;
}

export const DEFAULT_SETTINGS: Settings = {
  models: CLASSICS.map(({ id }) => id).join(','),
  backend: 'auto',
  ...SPLIT_DEFAULTS,
  fixed: '',
  pageSize: 10,
  ...FIT_DEFAULTS,
};

const whole = (min: number, max: number) => ({ kind: 'number', min, max, integer: true }) as const;
const choices = (labels: Record<string, string>) =>
  ({ kind: 'choice', choices: Object.entries(labels).map(([value, label]) => ({ value, label })) }) as const;

export const SETTING_FIELDS: Required<Fields<Settings>> = {
  models: {
    kind: 'text',
    label: 'Model ids',
    help: 'With commas between. pbm+dbn is a mixture, dbn:hashed a variant.',
    check: (text) => splitList(text).map((id) => parseModel(id)),
  },
  method: {
    ...choices({ em: 'EM with a learned prior', classic: 'Classic (textbook)', gradient: 'Gradient descent' }),
    label: 'Method',
    help: 'EM usually predicts best; classic gives the textbook’s numbers.',
  },
  backend: {
    ...choices({ auto: 'Automatic', cpu: 'CPU', webgpu: 'WebGPU' }),
    label: 'Back end',
    help: 'Automatic takes WebGPU if there is a hardware GPU.',
  },
  iterations: {
    ...whole(1, 100_000),
    unset: 'automatic',
    label: 'Iterations',
    help: 'Exactly this many passes over the log.',
  },
  seed: { ...whole(0, 2 ** 31 - 1), label: 'Seed', help: 'The same seed gives the same results.' },
  fixed: {
    kind: 'text',
    label: 'Fixed parameters',
    placeholder: 'dbn.continuation=0.9',
    help: 'Held at a value, such as dbn.continuation=0.9.',
    check: (text) => splitList(text).map((entry) => fixedOption(entry, declarationOf('pbm'))),
  },
  split: {
    ...choices({
      random: 'Random sessions',
      order: 'The latest, or else the last in the file',
      time: 'The latest by time',
    }),
    label: 'Held out for testing',
    help: 'A separate test file overrides this.',
  },
  testShare: { kind: 'number', min: 0, max: 0.95, label: 'Test share', help: '0 trains and scores on all sessions.' },
  depth: {
    ...whole(1, LIMITS.resultsPerList),
    unset: 'whole lists',
    label: 'Depth',
    help: 'Longer lists are cut to this many ranks.',
  },
  minLength: {
    ...whole(1, LIMITS.resultsPerList),
    label: 'Shortest list',
    help: 'Sessions with fewer results are left out.',
  },
  minQuerySessions: { ...whole(1, 1e9), label: 'Fewest sessions per query', help: 'Rarer queries are left out.' },
  dropClickless: {
    kind: 'switch',
    label: 'Leave out sessions without clicks',
    help: 'This inflates every click rate.',
  },
  dropUnseenQueries: { kind: 'switch', label: 'Test only on queries seen in training' },
  keepRobots: {
    kind: 'switch',
    label: 'Keep robots',
    help: 'Keeps users who behave as no person does, and one user’s repeated clicks on a result.',
  },
  scrolling: {
    ...choices({ auto: 'Automatic', yes: 'Yes', no: 'No' }),
    label: 'Logged on scroll',
    help: 'Whether a result is logged only once it is scrolled into sight.',
  },
  fixedSlots: {
    kind: 'text',
    label: 'Fixed slots',
    help: 'The ranks that always hold ads or pinned results, such as 1,2; none; or auto to find them.',
    check: slotsIn,
  },
  prior: {
    ...choices({ ranker: 'Knows the ranker', shared: 'One shared mean' }),
    label: 'Prior',
    help: 'What is expected of a pair before its own clicks: by its logged rank, query and document, or the same for all.',
  },
  priorStrength: {
    kind: 'number',
    min: 0.01,
    max: 1e4,
    unset: 'learned',
    label: 'Prior strength',
    help: 'How many looks at a result EM’s prior is worth.',
  },
  defaultRelevance: {
    kind: 'number',
    min: 0.001,
    max: 0.999,
    unset: 'the prior’s mean',
    label: 'Default relevance',
    help: 'The value of pairs never seen in training.',
  },
  pageSize: {
    ...whole(1, LIMITS.resultsPerList),
    label: 'Page size',
    help: 'Results per page, for SDBN(P) and SDBN(P-Q).',
  },
  compression: {
    kind: 'number',
    min: 1,
    max: 1e6,
    label: 'Compression',
    help: 'Pairs per entry in hashed and quotient tables.',
  },
  learningRate: {
    kind: 'number',
    min: 1e-5,
    max: 1,
    unset: 'automatic',
    label: 'Learning rate',
    help: 'Of gradient descent.',
  },
  documentFeatures: {
    kind: 'text',
    label: 'Document features',
    placeholder: 'all',
    help: 'The columns behind attraction and satisfaction.',
  },
  biasFeatures: { kind: 'text', label: 'Bias features', help: 'The columns behind examination and continuation.' },
  hiddenLayers: {
    kind: 'text',
    label: 'Hidden layers',
    help: 'The sizes of a deep network’s layers.',
    check: hiddenSizes,
  },
  crossLayers: { ...whole(1, 8), label: 'Cross layers', help: 'Of a deep-cross network.' },
  dropout: {
    kind: 'number',
    min: 0,
    max: 0.9,
    label: 'Dropout',
    help: 'The share of hidden units left out of each step.',
  },
};

/** The defaults, overridden by checked values. */
export function checkSettings(given: Partial<Record<keyof Settings, unknown>>): Settings {
  checkKeys('setting', given, Object.keys(SETTING_FIELDS));
  return readFields(SETTING_FIELDS, DEFAULT_SETTINGS, (key) => given[key as keyof Settings]);
}

/** The chosen models, each once. */
export function modelsOf({ models, fixed, pageSize }: Settings): Model[] {
  const [ids, entries] = [splitList(models), splitList(fixed)];
  if (!ids.length) throw new InputError('Choose at least one model.');
  const parts = ids.flatMap((id) => id.split('+')).map(declarationOf);
  for (const entry of entries) {
    const applies = entry.startsWith('mixture=')
      ? parts.length > ids.length
      : parts.some((part) => fixedOption(entry, part));
    if (!applies) throw new InputError(`The fixed parameter ${quoted(entry)} belongs to none of the chosen models.`);
  }
  const parsed = ids.map((id) => parseModel(id, { pageSize, fixed: entries }));
  return [...new Map(parsed.map((model) => [model.id, model])).values()];
}
