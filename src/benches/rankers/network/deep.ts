import type { Tensor } from '@tensorflow/tfjs';
import type { TensorFlow } from '../../../engine/tensorflow.ts';
import { LAYER_NORM_EPSILON, type Activation, type Architecture } from './architecture.ts';
import type { Passes } from './passes.ts';

/** Documents per pass when only scores are wanted. */
const CHUNK = 4096;
const SELU = { scale: 1.0507009873554805, floor: 1.7580993408473768 };

/** The derivative of each activation, from its output. */
const SLOPES: Record<Activation, (tf: TensorFlow, y: Tensor) => Tensor> = {
  elu: (tf, y) => tf.clipByValue(y.add(1), 0, 1),
  relu: (tf, y) => tf.step(y),
  selu: (tf, y) =>
    tf
      .minimum(y, 0)
      .add(SELU.floor)
      .add(tf.step(y).mul(SELU.scale - SELU.floor)),
  tanh: (tf, y) => tf.sub(1, y.mul(y)),
  sigmoid: (tf, y) => y.mul(tf.sub(1, y)),
};

/** What the backward pass needs of one layer: its input before and after normalisation, and the factor between. */
type Trace = { weights: Tensor; raw: Tensor; input: Tensor; inverseDeviation?: Tensor };

/**
 * The backward pass is written out, because the losses run on the CPU between the two passes and automatic
 * differentiation would repeat the forward one. Transposes are explicit, as `wasm` has no fast product with them.
 */
export function deepPasses(tf: TensorFlow, architecture: Architecture, rows: Float32Array): Passes {
  const { inputs, activation, layerNorm } = architecture;
  let remembered: { documents: Int32Array; traces: Trace[] } | undefined;
  const rowMean = (x: Tensor): Tensor => x.mean(1, true);

  /** Padded to few distinct sizes, so that the WebGPU back end can reuse its buffers. */
  const gathered = (source: Float32Array | Float64Array, width: number, documents: Int32Array): Tensor => {
    const padded = 64 * Math.ceil(documents.length / 64);
    const values = new Float32Array(padded * width);
    for (let n = 0, next = 0; n < documents.length; n++) {
      for (let i = 0, at = documents[n] * width; i < width; i++) values[next++] = source[at++];
    }
    return tf.tensor2d(values, [padded, width]);
  };

  return {
    async forward(layers, documents, scores, remember) {
      const chunk = remember ? documents.length : CHUNK;
      for (let from = 0; from < documents.length; from += chunk) {
        const some = documents.subarray(from, from + chunk);
        const { output, traces } = tf.tidy(() => {
          let output = gathered(rows, inputs, some);
          const traces = layers.map(({ weights: values, bias }, l) => {
            const weights = tf.tensor2d(values, [values.length / bias.length, bias.length]);
            const raw = l ? tf[activation](output) : output;
            const trace: Trace = { weights, raw, input: raw };
            // The rows come normalised.
            if (l && layerNorm) {
              const centred = raw.sub(rowMean(raw));
              trace.inverseDeviation = rowMean(centred.mul(centred)).add(LAYER_NORM_EPSILON).rsqrt();
              trace.input = centred.mul(trace.inverseDeviation);
            }
            output = trace.input.matMul(weights).add(tf.tensor1d(bias));
            return trace;
          });
          return { output, traces: remember ? traces : [] };
        });
        if (remember) remembered = { documents, traces };
        const values = await output.data();
        output.dispose();
        for (let n = 0; n < some.length; n++) scores[some[n]] = values[n];
      }
    },

    async backward(scoreGradient) {
      const { documents, traces } = remembered!;
      const gradients = tf.tidy(() => {
        let upstream = gathered(scoreGradient, 1, documents);
        const ones = tf.ones([1, upstream.shape[0]]);
        return traces.toReversed().map(({ weights, raw, input, inverseDeviation }, fromLast) => {
          const own = [input.transpose().matMul(upstream), ones.matMul(upstream)];
          if (fromLast === traces.length - 1) return own;
          let g = upstream.matMul(weights.transpose());
          if (inverseDeviation) {
            const alongInput = input.mul(rowMean(g.mul(input)));
            g = g.sub(rowMean(g)).sub(alongInput).mul(inverseDeviation);
          }
          upstream = g.mul(SLOPES[activation](tf, raw));
          return own;
        });
      });
      const values = await Promise.all(
        gradients.toReversed().map((pair) => Promise.all(pair.map((tensor) => tensor.data<'float32'>()))),
      );
      tf.dispose([gradients, traces]);
      return values.map(([weights, bias]) => ({ weights, bias }));
    },
  };
}
