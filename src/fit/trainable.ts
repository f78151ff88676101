import type { Scalar, Tensor, Tensor1D, Variable } from '@tensorflow/tfjs';
import { CERTAIN_LOGIT } from '../engine/engine.ts';
import type { Segment } from '../engine/layout.ts';
import { isNetwork, isPairwise } from '../models/model.ts';
import { filled } from '../models/tables.ts';
import { clamp, logit, sigmoid } from '../util/math.ts';
import type { HeldPrior } from './ranker/for-gradient.ts';
import { startingValue } from './start.ts';
import { trainableNetwork } from './trainable-network.ts';
import type { Trainable, Trainer } from './trainer.ts';

/** Pulls each pair's offset toward the shared baseline, as a prior does. */
const OFFSET_DECAY = 0.15;
const HIGHEST_START = 0.99;

/** `held` is the table's prior, or the values that it starts from. */
export function trainableTable(
  trainer: Trainer,
  { table, size }: Segment,
  held?: HeldPrior | Float64Array | null,
): Trainable {
  const { tf, model, options, own } = trainer;
  if (isNetwork(table.by)) return trainableNetwork(trainer, table, table.by);
  if (held && 'means' in held) return trainableUnder(trainer, held);
  if (table.fixed) {
    const values = filled(size, table.fixed);
    const logits = own(
      tf.tensor1d(Float32Array.from(values, (value) => clamp(logit(value), -CERTAIN_LOGIT, CERTAIN_LOGIT))),
    );
    return {
      weights: [],
      on: () => () => logits,
      read: async () => ({ values, prior: { mean: values[0], strength: 2 } }),
    };
  }

  const variable = (shape: number[], value: number): Variable => own(tf.tidy(() => tf.variable(tf.fill(shape, value))));
  const hasBaseline = isPairwise(table.by);
  const base = variable([hasBaseline ? 1 : size], logit(startingValue(model, table, false)));
  if (held && !hasBaseline)
    tf.tidy(() => base.assign(tf.tensor1d(Float32Array.from(held, (value) => logit(Math.min(value, HIGHEST_START))))));
  // Pair number n is row n / divisor and column n % divisor of a grid, built by broadcasting: `gather` has no
  // gradient on the wasm back end.
  const divisor = Math.min(Math.round(options.compression), size);
  const shapes =
    table.by === 'quotient'
      ? [
          [Math.ceil(size / divisor), 1],
          [1, divisor],
        ]
      : hasBaseline
        ? [[size]]
        : [];
  const offsets = shapes.map((shape) => variable(shape, 0));
  const logits = (): Tensor1D => {
    const total = tf.reshape(
      offsets.reduce<Tensor>((partial, offset) => tf.add(partial, offset), base),
      [-1],
    ) as Tensor1D;
    return total.size === size ? total : tf.slice(total, 0, size);
  };
  return {
    weights: [{ variable: base, decay: 0 }, ...offsets.map((offset) => ({ variable: offset, decay: OFFSET_DECAY }))],
    on: () => logits,
    async read() {
      const values = await probabilitiesOf(tf.tidy(logits));
      return { values, prior: { mean: hasBaseline ? sigmoid((await base.data())[0]) : 0.5, strength: 2 } };
    },
  };
}

/** Logits that start at the prior's, and that its trials pull back there. */
function trainableUnder({ tf, own }: Trainer, { means, trials, table }: HeldPrior): Trainable {
  const [centre, weight] = [new Float32Array(means), trials].map((values) => own(tf.tensor1d(values)));
  const logits = own(tf.tidy(() => tf.variable(tf.tensor1d(new Float32Array(means.map(logit))))));
  return {
    weights: [{ variable: logits, decay: 0 }],
    on: () => () => logits,
    penalty: () =>
      tf.customGrad((input) => ({
        value: tf.scalar(0),
        gradFunc: (upstream: Scalar) => tf.mul(upstream, tf.mul(weight, tf.sub(tf.sigmoid(input as Tensor), centre))),
      }))(logits) as Scalar,
    async read() {
      const values = await probabilitiesOf(tf.clone(logits));
      return { ...table, values };
    },
  };
}

/** Disposes of the tensor. */
async function probabilitiesOf(logits: Tensor): Promise<Float64Array> {
  const values = await logits.data().finally(() => logits.dispose());
  return new Float64Array(values).map((value) => sigmoid(clamp(value, -30, 30)));
}
