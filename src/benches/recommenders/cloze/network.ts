import type { Tensor, Tensor2D } from '@tensorflow/tfjs';
import { loadTensorFlow, type TensorFlow } from '../../../engine/tensorflow.ts';
import { InputError } from '../../../util/errors.ts';
import { range } from '../../../util/math.ts';
import type { ClozeSettings } from './settings.ts';

export type Architecture = Pick<ClozeSettings, 'factors' | 'window' | 'blocks' | 'heads'>;

/** Item i is the token i + 1, and the mask is the token after the last item's. */
export const PADDING = 0;

/** `onBackend` settles `auto` before a job starts. */
export function tensorFlowFor(backend: ClozeSettings['backend']): Promise<TensorFlow> {
  return loadTensorFlow(backend === 'webgpu' ? 'webgpu' : 'wasm');
}

/** The rows and columns of every parameter. */
export function shapesOf({ factors: d, window, blocks, heads }: Architecture, items: number): Map<string, number[]> {
  if (d % heads) throw new InputError(`The factors (${d}) must be a multiple of the attention heads (${heads}).`);
  const shapes = new Map([
    ['tokens', [items + 2, d]],
    ['positions', [window, d]],
  ]);
  const affine = (name: string, from: number, to: number): unknown =>
    shapes.set(`${name}.matrix`, [from, to]).set(`${name}.shift`, [1, to]);
  for (const block of range(blocks)) {
    for (const name of ['norm1', 'norm2'])
      shapes.set(`${block}.${name}.gain`, [1, d]).set(`${block}.${name}.shift`, [1, d]);
    for (const name of ['query', 'key', 'value', 'join']) affine(`${block}.${name}`, d, d);
    affine(`${block}.expand`, d, 4 * d);
    affine(`${block}.shrink`, 4 * d, d);
  }
  affine('output', d, items);
  return shapes;
}

/** Windows of tokens one after another, and the places in them whose items are asked for. */
export interface Windows {
  tokens: Int32Array;
  asked: Int32Array;
}

/**
 * Token plus position vectors. They are looked up outside TensorFlow.js, whose gradient of `gather` is missing on
 * the wasm back end and would be dense anyway.
 */
export function embedded(tokens: Int32Array, vectors: Float32Array, positions: Float32Array, d: number): Float32Array {
  const input = new Float32Array(tokens.length * d);
  for (let place = 0; place < tokens.length; place++) {
    const [to, from, position] = [place * d, tokens[place] * d, (place * d) % positions.length];
    for (let k = 0; k < d; k++) input[to + k] = vectors[from + k] + positions[position + k];
  }
  return input;
}

/** x W + b. The wasm back end has a fast product only without transposition, so the gradient transposes first. */
function affineMap(tf: TensorFlow, x: Tensor, matrix: Tensor, shift: Tensor): Tensor {
  return tf.customGrad((...args) => {
    const [x, matrix, shift, save] = args as [Tensor, Tensor, Tensor, (kept: Tensor[]) => void];
    save([x, matrix]);
    return {
      value: tf.add(tf.matMul(x, matrix), shift),
      gradFunc: (dy: Tensor, [x, matrix]: Tensor[]) => [
        tf.matMul(dy, tf.transpose(matrix)),
        tf.matMul(tf.transpose(x), dy),
        tf.matMul(tf.ones([1, dy.shape[0]]), dy),
      ],
    };
  })(x, matrix, shift);
}

/** `gather` of different rows, with a gradient that every back end has. */
function rowsOf(tf: TensorFlow, x: Tensor, rows: Int32Array): Tensor {
  const { shape } = x;
  return tf.customGrad((x) => ({
    value: tf.gather(x as Tensor, tf.tensor1d(rows, 'int32')),
    gradFunc: (dy: Tensor) => tf.scatterND(tf.tensor2d(rows, [rows.length, 1], 'int32'), dy, shape),
  }))(x);
}

/** BERT4Rec's logits at the asked places. `parameters.input` holds the embedded tokens. */
export function logitsOf(
  tf: TensorFlow,
  parameters: Record<string, Tensor>,
  { tokens, asked }: Windows,
  { factors: d, window, blocks, heads }: Architecture,
  drop: (x: Tensor) => Tensor = (x) => x,
): Tensor2D {
  const count = tokens.length / window;
  const affine = (name: string, x: Tensor): Tensor =>
    affineMap(tf, x, parameters[`${name}.matrix`], parameters[`${name}.shift`]);
  const norm = (name: string, x: Tensor): Tensor => {
    const centred = tf.sub(x, tf.mean(x, 1, true));
    // Dropout can zero a whole row, where the root alone has no derivative.
    const spread = tf.sqrt(tf.add(tf.mean(tf.mul(centred, centred), 1, true), 1e-12));
    const scaled = tf.div(centred, tf.add(spread, 1e-6));
    return tf.add(tf.mul(scaled, parameters[`${name}.gain`]), parameters[`${name}.shift`]);
  };
  // (1 + tanh z) / 2 = σ(2z)
  const gelu = (x: Tensor): Tensor =>
    tf.mul(x, tf.sigmoid(tf.mul(tf.mul(x, 2 * Math.sqrt(2 / Math.PI)), tf.add(tf.mul(tf.mul(x, x), 0.044715), 1))));
  const keyMask = tf.tensor(
    Float32Array.from(tokens, (token) => (token === PADDING ? -1e9 : 0)),
    [count, 1, 1, window],
  );
  const attend = (block: number, x: Tensor): Tensor => {
    const [query, key, value] = ['query', 'key', 'value'].map((name) =>
      tf.transpose(tf.reshape(affine(`${block}.${name}`, x), [count, window, heads, d / heads]), [0, 2, 1, 3]),
    );
    const scores = tf.add(tf.matMul(tf.mul(query, Math.sqrt(heads / d)), key, false, true), keyMask);
    const mixed = tf.matMul(drop(tf.softmax(scores)), value);
    return affine(`${block}.join`, tf.reshape(tf.transpose(mixed, [0, 2, 1, 3]), [count * window, d]));
  };

  let h = drop(parameters.input);
  for (const block of range(blocks)) {
    h = tf.add(h, drop(attend(block, norm(`${block}.norm1`, h))));
    // After the last attention no place looks at another, so only the asked ones go on.
    if (block === blocks - 1) h = rowsOf(tf, h, asked);
    const inner = drop(gelu(affine(`${block}.expand`, norm(`${block}.norm2`, h))));
    h = drop(tf.add(h, drop(affine(`${block}.shrink`, inner))));
  }
  return affine('output', h) as Tensor2D;
}

/** The mean over the rows of -w ln softmax(logits)[target]. */
export function clozeLoss(tf: TensorFlow, logits: Tensor2D, targets: Int32Array, weights: Float32Array): Tensor {
  const [rows, items] = logits.shape;
  const cells = targets.map((target, row) => row * items + target);
  const shares = weights.map((weight) => weight / rows);
  return tf.customGrad((...args) => {
    const [logits, save] = args as [Tensor, (kept: Tensor[]) => void];
    const chances = tf.softmax(logits);
    save([chances]);
    const ofTargets = tf.gather(tf.reshape(chances, [-1]), tf.tensor1d(cells, 'int32'));
    return {
      value: tf.neg(tf.sum(tf.mul(tf.log(tf.add(ofTargets, 1e-30)), tf.tensor1d(shares)))),
      gradFunc: (dy: Tensor, [chances]: Tensor[]) => {
        const oneHot = tf.oneHot(tf.tensor1d(targets, 'int32'), items, 1, 0, 'int32');
        return tf.mul(tf.sub(chances, tf.cast(oneHot, 'float32')), tf.mul(tf.tensor2d(shares, [rows, 1]), dy));
      },
    };
  })(logits);
}
