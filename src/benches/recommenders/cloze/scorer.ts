import type { Tensor } from '@tensorflow/tfjs';
import type { TensorFlow } from '../../../engine/tensorflow.ts';
import type { Scorer } from '../evaluation.ts';
import { listOf } from '../lists.ts';
import type { Weights } from '../task.ts';
import { embedded, logitsOf, shapesOf, tensorFlowFor, type Architecture } from './network.ts';
import type { ClozeSettings } from './settings.ts';

const USERS_AT_ONCE = 128;

/** What `logitsOf` reads: the embedded tokens as `input`, and every parameter but the embeddings. */
export function tensorsOf(
  tf: TensorFlow,
  weights: Weights,
  tokens: Int32Array,
  architecture: Architecture,
): Record<string, Tensor> {
  const { factors } = architecture;
  const input = tf.tensor(embedded(tokens, weights.tokens, weights.positions, factors), [tokens.length, factors]);
  const dense = [...shapesOf(architecture, weights['output.shift'].length)].filter(([name]) => name.includes('.'));
  return { input, ...Object.fromEntries(dense.map(([name, shape]) => [name, tf.tensor(weights[name], shape)])) };
}

/** Scores the item that follows a history: its latest items, padded on the left, and then a mask. */
export function clozeScorer(weights: Weights, settings: ClozeSettings): Scorer {
  const { window } = settings;
  const items = weights['output.shift'].length;
  return async (users, known, visit) => {
    const tf = await tensorFlowFor(settings.backend);
    for (let from = 0; from < users.length; from += USERS_AT_ONCE) {
      const some = users.subarray(from, from + USERS_AT_ONCE);
      const asked = some.map((_, row) => (row + 1) * window - 1);
      const tokens = new Int32Array(some.length * window);
      some.forEach((user, row) => {
        const latest = listOf(known, user).subarray(1 - window);
        tokens.set([...latest.map((item) => item + 1), items + 1], asked[row] - latest.length);
      });
      const logits = tf.tidy(() => logitsOf(tf, tensorsOf(tf, weights, tokens, settings), { tokens, asked }, settings));
      const scores = await logits.data().finally(() => logits.dispose());
      some.forEach((_, row) => visit(from + row, (item) => scores[row * items + item]));
    }
  };
}
