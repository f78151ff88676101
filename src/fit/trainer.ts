import type { Scalar, Tensor1D, Variable } from '@tensorflow/tfjs';
import type { TensorFlow } from '../engine/tensorflow.ts';
import type { Sessions } from '../log/click-log.ts';
import type { FittedTable } from '../models/fitted.ts';
import type { Model } from '../models/model.ts';
import type { Random } from '../util/random.ts';
import type { FitOptions } from './options.ts';

export interface Trainer {
  tf: TensorFlow;
  model: Model;
  train: Sessions;
  options: FitOptions;
  random: Random;
  /** Has a resource disposed of when the fit ends. */
  own<T extends { dispose(): void }>(resource: T): T;
}

/** A table as a function of TensorFlow.js variables. */
export interface Trainable {
  weights: { variable: Variable; decay: number }[];
  /** Its logits for a batch of sessions. */
  on(sessions: Sessions): (isTraining: boolean) => Tensor1D;
  /** If it has a prior: 0, with the gradient of minus the prior's logarithm. */
  penalty?(): Scalar;
  read(): Promise<FittedTable>;
}
