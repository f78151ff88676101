import type { Backend } from '../engine/engine.ts';
import type { FittedModel } from '../models/fitted.ts';
import type { LearnedPrior } from './ranker/table.ts';

export const METHODS = ['em', 'classic', 'gradient'] as const;
export type Method = (typeof METHODS)[number];

export interface FitOptions {
  method: Method;
  /** Exactly this many passes or epochs; null to stop by the method's own rule. */
  iterations: number | null;
  seed: number;
  /** What a pair is expected to be before its own clicks: by its logged rank, query and document, or one mean for all. */
  prior: 'ranker' | 'shared';
  /** Of by-pair tables, in trials; null to learn it. */
  priorStrength: number | null;
  /** The value of pairs that training never showed; null for the prior's mean. */
  defaultRelevance: number | null;
  /** Pairs per entry of a hashed or quotient-remainder table. */
  compression: number;
  learningRate: number | null;
  /** Comma-separated lists: a network's hidden layers, and the columns of attraction and satisfaction, and of the rest. */
  hiddenLayers: string;
  documentFeatures: string;
  biasFeatures: string;
  crossLayers: number;
  dropout: number;
}

export const FIT_DEFAULTS: FitOptions = {
  method: 'em',
  iterations: null,
  seed: 1,
  prior: 'ranker',
  priorStrength: null,
  defaultRelevance: null,
  compression: 10,
  learningRate: null,
  hiddenLayers: '32,16',
  documentFeatures: '',
  biasFeatures: 'rank,vertical',
  crossLayers: 2,
  dropout: 0.1,
};

export interface CurvePoint {
  iteration: number;
  /** Per result, on the training data. */
  logLikelihood: number;
}

export interface FitContext {
  backend: Backend;
  /** False saves the pass that finds the evidence behind each estimate. */
  intervals?: boolean;
  onProgress?(point: CurvePoint): void;
  /** Gets the parameters at each point of the curve. It costs a read-back each time, so it is for small logs. */
  onSnapshot?(fitted: FittedModel, point: CurvePoint): void;
}

/** What a method returns. */
export interface Outcome {
  fitted: FittedModel;
  iterations: number;
  converged: boolean;
  /** How many numbers were learned. */
  parameterCount: number;
  /** By table, where the prior knows the ranker. */
  learned?: (LearnedPrior | null)[];
}
