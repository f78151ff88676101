import type { Tensor1D, Tensor2D } from '@tensorflow/tfjs';
import type { Allocate } from '../util/arrays.ts';
import type { Problem } from './problem.ts';
import type { TensorFlow } from './tensorflow.ts';

/** An EM step gives p = (successes + strength × mean) / (trials + strength). */
export interface Prior {
  /** Null to learn it, as the mean of the table's estimates. */
  mean: number | null;
  strength: number;
}

/** Keeps a learned mean off 0 and 1 when a table has no successes, or no trials. */
export const MEAN_GUARD = 0.01;

/** What the objective needs to know of one table, over its entries that have trials. */
export interface TableSums {
  mean: number;
  entries: number;
  logSuccess: number;
  logFailure: number;
}

/** Describes the parameters that a step started from. Fixed tables have null. */
export interface StepReport {
  logLikelihood: number;
  tables: (TableSums | null)[];
}

export interface Counted {
  logLikelihood: number;
  /** Trials and successes, side by side for each slot. */
  counts: Float64Array;
}

/**
 * EM on one problem. A `Vector` holds the probabilities where the back end works, and stays there until it is read.
 * Vectors must be released.
 */
export interface Stepper<Vector = unknown> {
  upload(probabilities: Float64Array): Vector;
  download(vector: Vector): Promise<Float64Array>;
  release(...vectors: Vector[]): void;
  /** One pass and one maximisation, with a prior for each table. */
  step(from: Vector, priors: readonly Prior[]): Vector;
  /** How many steps are worth taking before their reports are read. */
  stepsPerRead: number;
  /** Of the steps since the last call; a few sums each, and all that a step needs to read back. */
  reports(): Promise<StepReport[]>;
  /** One pass, for a maximisation that is done elsewhere. The counts are valid until the next pass. */
  count(probabilities: Float64Array): Promise<Counted>;
  /** SQUAREM's leap from three successive EM iterates, with a step length of at most `maxStep`. */
  extrapolate(first: Vector, second: Vector, third: Vector, maxStep: number): Vector;
  dispose(): void;
}

/** A pass for TensorFlow.js. */
export interface TensorPass {
  /** One row of (trials, successes) per slot, and a last row that starts with the log-likelihood. */
  run(logits: Tensor1D): Tensor2D;
  dispose(): void;
}

/** Stands for the logit of a constant 0 or 1. */
export const CERTAIN_LOGIT = 1e4;

/** How far toward 0 or 1 a leap may carry a probability, as a share of its distance from there. */
export const LEAP_GUARD = 0.05;

export type BackendName = 'cpu' | 'webgpu';

export interface Backend {
  name: BackendName;
  /** `allocate` gives the arrays that it works in on the CPU, such as the counts. */
  stepper(problem: Problem, allocate?: Allocate): Stepper;
  /** TensorFlow.js on the matching back end, and a way to open passes for it. */
  tensors(): Promise<{ tf: TensorFlow; open(problem: Problem): TensorPass }>;
}
