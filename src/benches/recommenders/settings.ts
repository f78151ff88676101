import { checkNumber, InputError } from '../../util/errors.ts';
import type { Field, Fields, FieldValue } from '../../util/fields.ts';
import type { OptimiserId } from '../../fit/moments.ts';

/** The settings of any system, by key. */
export type Settings = Record<string, FieldValue>;

export type CommonSettings = {
  threshold: number | null;
  minPerUser: number;
  minPerItem: number;
  seed: number;
  cutoff: number;
  cutoffs: string;
  factors: number;
  epochs: number;
  batch: number;
  optimiser: OptimiserId;
  learningRate: number | null;
  momentum: number | null;
  smoothing: number | null;
  l2: number;
  evaluateEvery: number;
  patience: number | null;
};

export function choice(label: string, choices: Record<string, string>, help?: string): Field {
  return { kind: 'choice', label, help, choices: Object.entries(choices).map(([value, label]) => ({ value, label })) };
}

export function whole(label: string, min: number, max: number, help?: string): Field & { kind: 'number' } {
  return { kind: 'number', label, help, min, max, integer: true };
}

export function real(label: string, min: number, max: number, help?: string): Field & { kind: 'number' } {
  return { kind: 'number', label, help, min, max };
}

export function parseCutoffs(text: string): number[] {
  const cutoffs = text.split(/[\s,]+/).filter(Boolean);
  return cutoffs.map((cutoff) => checkNumber('A cut-off', cutoff, { min: 1, max: 100, integer: true }));
}

export const COMMON_FIELDS: Fields<CommonSettings> = {
  threshold: { ...real('Rating threshold', -1e9, 1e9, 'Ratings from here up count as liked.'), unset: 'automatic' },
  minPerUser: whole('Minimum per user', 1, 1e6, 'Users with fewer interactions are left out.'),
  minPerItem: whole('Minimum per item', 1, 1e6, 'Items with fewer interactions are left out.'),
  seed: whole('Seed', 0, 2 ** 31 - 1, 'Fixes the split and the training.'),
  cutoff: whole('List length', 1, 100, 'The 10 in NDCG@10.'),
  cutoffs: {
    kind: 'text',
    label: 'Further cut-offs',
    help: 'List lengths to report too, such as 1,5,20.',
    check: parseCutoffs,
  },
  factors: whole('Factors', 1, 1024, 'The length of the vector learned for each item.'),
  epochs: whole('Epochs', 1, 100_000, 'Passes over the training data.'),
  batch: whole('Batch size', 1, 1e6),
  optimiser: choice('Optimiser', {
    adam: 'Adam',
    momentum: 'SGD with momentum',
    rmsprop: 'RMSProp',
    adagrad: 'Adagrad',
  }),
  learningRate: {
    ...real('Learning rate', 1e-8, 100, 'By default, one that suits the optimiser.'),
    unset: 'automatic',
  },
  momentum: {
    ...real('Momentum', 0, 0.99, 'How much of the last step carries on: 0.9, or 0 for RMSProp. Adagrad has none.'),
    unset: 'automatic',
  },
  smoothing: {
    ...real('Smoothing', 0.5, 0.999, 'How much of the mean squared gradient is kept: 0.999 in Adam, 0.99 in RMSProp.'),
    unset: 'automatic',
  },
  l2: real('L2 penalty', 0, 100, 'Pulls the weights that a batch uses towards 0.'),
  evaluateEvery: whole('Epochs between evaluations', 1, 100_000),
  patience: {
    ...whole('Patience', 1, 100_000, 'Stop after this many evaluations with no gain on validation data.'),
    unset: 'never stop early',
  },
};

export const COMMON_DEFAULTS = {
  threshold: null,
  minPerUser: 1,
  minPerItem: 1,
  seed: 1,
  cutoff: 10,
  cutoffs: '',
  optimiser: 'adam',
  learningRate: null,
  momentum: null,
  smoothing: null,
  l2: 0,
  patience: null,
} satisfies Partial<CommonSettings>;

export const COMMON_PROTOCOL = ['threshold', 'minPerUser', 'minPerItem', 'seed', 'cutoff'];

export type Shares = { testShare: number; validationShare: number };

export const SHARE_DEFAULTS: Shares = { testShare: 0.2, validationShare: 0.1 };

export const SHARE_FIELDS: Fields<Shares> = {
  testShare: real('Test share', 0.01, 0.9, 'How much a split by shares holds out for testing.'),
  validationShare: real('Validation share', 0.01, 0.9, 'How much more it holds out to choose the epoch.'),
};

export function checkShares({ testShare, validationShare }: Shares): void {
  if (testShare + validationShare < 1) return;
  throw new InputError('The test and validation shares leave nothing to train on. Lower one of them.');
}

export const NEGATIVES_FIELD = whole(
  'Negatives',
  1,
  100_000,
  'How many other items a held-out item is ranked against.',
);

export const ROUNDS_FIELD = whole('Rounds', 2, 100, 'Each round trains the model again.');

export type SystemId = 'ebpr' | 'hybrid' | 'cloze';

/** A family of models with one protocol, declared as data for the page and the command line. */
export interface System {
  id: SystemId;
  label: string;
  about: string;
  models: { id: string; label: string; about: string }[];
  fields: Fields<Settings>;
  defaults: Settings;
  /** What a setting amounted to in the runs that were stored before it existed, where that is not its default. */
  former?: Settings;
  /** The settings that most users want; the rest are folded away. */
  main: string[];
  /** The settings that decide what is tested. Runs that differ in one of them cannot be compared. */
  protocol: string[];
  /** The automatic learning rates. */
  rates: Record<OptimiserId, number>;
  /** What a search tries unless told otherwise. */
  space: string;
}

export function learningRateOf({ rates }: System, { learningRate, optimiser }: CommonSettings): number {
  return learningRate ?? rates[optimiser];
}

/** The main one first. */
export function cutoffsOf({ cutoff, cutoffs }: CommonSettings): number[] {
  return [cutoff, ...parseCutoffs(cutoffs)];
}
