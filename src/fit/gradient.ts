import type { Scalar, Tensor, Tensor1D, Variable } from '@tensorflow/tfjs';
import { CERTAIN_LOGIT, type TensorPass } from '../engine/engine.ts';
import { problemOf } from '../engine/problem.ts';
import type { TensorFlow } from '../engine/tensorflow.ts';
import type { Sessions } from '../log/click-log.ts';
import { deal, select, take } from '../log/selection.ts';
import type { FittedModel } from '../models/fitted.ts';
import { usesFeatures, type Model } from '../models/model.ts';
import { clamp, logit, sum } from '../util/math.ts';
import { pause } from '../util/pause.ts';
import { seeded, shuffle, type Random } from '../util/random.ts';
import { TOLERANCE } from './iterate.ts';
import type { FitContext, FitOptions, Outcome } from './options.ts';
import { hasRankerPrior } from './ranker/em.ts';
import { countingFor } from './ranker/examination.ts';
import { heldPriors } from './ranker/for-gradient.ts';
import { layoutFor } from './start.ts';
import { trainableTable } from './trainable.ts';
import type { Trainable } from './trainer.ts';

const MAX_EPOCHS = 200;
const PATIENCE = 5;
const VALIDATION_SHARE = 0.1;
/** Gradients are in clicks. With Adam's usual tiny epsilon, rounding noise in one near 0 would make a full step. */
const EPSILON = 0.01;
const GRADIENT_STREAM = 2;

interface Batch {
  pass: TensorPass;
  results: number;
  logits(isTraining: boolean): Tensor1D;
}

/** The log-likelihood of a fused pass as a function that TensorFlow.js can differentiate: successes - trials p. */
function differentiable(tf: TensorFlow, pass: TensorPass): (logits: Tensor1D) => Scalar {
  return tf.customGrad((input, save) => {
    const logits = input as Tensor1D;
    const [counts, last] = tf.split(pass.run(logits), [logits.size, 1]);
    const [trials, successes] = tf.unstack(counts, 1);
    (save as (tensors: Tensor[]) => void)([
      tf.sub(successes, tf.mul(trials, tf.sigmoid(tf.clipByValue(logits, -30, 30)))),
    ]);
    const value = tf.reshape(tf.slice(last, [0, 0], [1, 1]), []) as Scalar;
    return { value, gradFunc: (upstream: Scalar, [gradient]: Tensor[]) => tf.mul(upstream, gradient) };
  });
}

/** AdamW on the logits, in minibatches, keeping the epoch that does best on a validation part of the training data. */
export async function fitByGradient(
  model: Model,
  train: Sessions,
  options: FitOptions,
  context: FitContext,
): Promise<Outcome> {
  const priors = hasRankerPrior(model, options) ? await heldPriors(model, train, options) : undefined;
  const counting = priors && !usesFeatures(model) ? countingFor(model) : 'exact';
  const { tf, open } = await context.backend.tensors();
  const random = seeded(options.seed, GRADIENT_STREAM);
  const rate = options.learningRate ?? (usesFeatures(model) ? 0.01 : 0.05);
  const owned: { dispose(): void }[] = [];
  const own = <T extends { dispose(): void }>(resource: T): T => (owned.push(resource), resource);
  let best: Tensor[] = [];
  try {
    const { constants, segments } = layoutFor(model, train, options.compression);
    const tables = segments.map((segment, index) =>
      trainableTable({ tf, model, train, options, random, own }, segment, priors?.held[index]),
    );
    const weights = tables.flatMap((table) => table.weights);
    const variables = weights.map(({ variable }) => variable);
    const constantLogits = own(
      tf.tensor1d(constants.map((value) => clamp(logit(value), -CERTAIN_LOGIT, CERTAIN_LOGIT))),
    );
    const batchOf = (sessions: Sessions): Batch => {
      const problem = problemOf(layoutFor(model, sessions, options.compression), sessions, counting);
      const parts = tables.map((table) => table.on(sessions));
      const logits = (isTraining: boolean): Tensor1D =>
        tf.concat([constantLogits, ...parts.map((part) => part(isTraining))]);
      return { pass: own(open(problem)), results: problem.results, logits };
    };
    const { fitting, validation } = divide(train, model, options, random);
    const batches = fitting.map(batchOf);
    const validationBatches = validation.map(batchOf);
    const optimiser = own(tf.train.adam(rate, 0.9, 0.999, EPSILON));

    const meanOver = async (list: Batch[], evaluate: (batch: Batch) => Scalar): Promise<number> => {
      const values: Scalar[] = [];
      let total: Tensor;
      try {
        for (const batch of list) {
          values.push(tf.tidy(() => evaluate(batch)));
          await pause();
        }
        total = tf.tidy(() => tf.sum(tf.stack(values)));
      } finally {
        tf.dispose(values);
      }
      const [value] = await total.data().finally(() => total.dispose());
      if (!Number.isFinite(value)) throw new Error('The log-likelihood is not finite. Try a smaller learning rate.');
      return value / sum(list.map(({ results }) => results));
    };
    const descend = ({ pass, logits }: Batch): Scalar => {
      const costOf = (): Scalar =>
        tables.reduce<Scalar>(
          (total, { penalty }) => (penalty ? tf.add(total, tf.div(penalty(), batches.length)) : total),
          tf.neg(differentiable(tf, pass)(logits(true))),
        );
      const cost = optimiser.minimize(costOf, true, variables)!;
      for (const { variable, decay } of weights) if (decay) variable.assign(tf.mul(variable, 1 - rate * decay));
      return tf.neg(cost);
    };

    let [epoch, bestEpoch, bestScore, previous, converged] = [0, 0, -Infinity, -Infinity, false];
    while (epoch < (options.iterations ?? MAX_EPOCHS) && !(converged && !options.iterations)) {
      const point = { iteration: ++epoch, logLikelihood: await meanOver(shuffle(batches, random), descend) };
      context.onProgress?.(point);
      context.onSnapshot?.(await read(model, tables, train), point);
      converged = Math.abs(point.logLikelihood - previous) < TOLERANCE;
      previous = point.logLikelihood;
      if (!validationBatches.length) continue;
      const score = await meanOver(validationBatches, ({ pass, logits }) => differentiable(tf, pass)(logits(false)));
      if (score > bestScore + TOLERANCE) {
        tf.dispose(best);
        [best, bestEpoch, bestScore] = [variables.map((variable) => tf.clone(variable)), epoch, score];
      }
      converged = epoch - bestEpoch >= PATIENCE;
    }
    best.forEach((values, index) => variables[index].assign(values));
    const fitted = await read(model, tables, train);
    const parameterCount = sum(variables.map(({ size }: Variable) => size));
    return { fitted, iterations: epoch, converged, parameterCount, learned: priors?.learned };
  } finally {
    tf.dispose(best);
    for (const resource of owned) resource.dispose();
  }
}

/** Random minibatches, each in query order. Every step touches every parameter, so there are few of them. */
function divide(
  train: Sessions,
  model: Model,
  options: FitOptions,
  random: Random,
): Record<'fitting' | 'validation', Sessions[]> {
  const held = options.iterations ? 0 : Math.floor(VALIDATION_SHARE * sum(train.count));
  const parts = deal(train, select(train.count), held, random);
  const [fitting, validation] = parts.map((part, isValidation) => {
    const sessions = sum(part.count);
    // A network's activations take memory for each result of a batch.
    const fewest = usesFeatures(model) ? Math.ceil((part.rows.length * train.pair.length) / train.rows / 50_000) : 1;
    const batches = Math.min(sessions, Math.max(fewest, isValidation ? 1 : clamp(Math.floor(sessions / 64), 1, 12)));
    let rest = part;
    return Array.from({ length: batches }, (_, index) => {
      const [left, drawn] = deal(train, rest, Math.round(sum(rest.count) / (batches - index)), random);
      rest = left;
      return take(train, drawn, { features: usesFeatures(model) });
    });
  });
  return { fitting, validation };
}

async function read(model: Model, tables: Trainable[], train: Sessions): Promise<FittedModel> {
  return { model, tables: await Promise.all(tables.map((table) => table.read())), depth: train.vocabulary.depth };
}
