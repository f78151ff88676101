import { loadTensorFlow, type TensorBackend } from '../../../engine/tensorflow.ts';
import { fold, LAYER_NORM_EPSILON, layersOf, unfold, type Architecture } from './architecture.ts';
import { deepPasses } from './deep.ts';
import { linearPasses } from './passes.ts';

/** Scores the documents of one data set under any parameters. Scores and their gradients are indexed by document. */
export interface Network {
  architecture: Architecture;
  score(parameters: Float32Array, documents: Int32Array, scores: Float64Array): Promise<void>;
  /** Scores the documents, lets `loss` write the gradient of their scores, and returns that of the parameters. */
  gradient(
    parameters: Float32Array,
    documents: Int32Array,
    scores: Float64Array,
    loss: (scoreGradient: Float64Array) => void,
  ): Promise<Float32Array>;
}

/** Takes over `rows`, the scaled features of all documents. */
export async function createNetwork(
  architecture: Architecture,
  rows: Float32Array,
  backend: TensorBackend,
): Promise<Network> {
  const { inputs, hidden, layerNorm } = architecture;
  if (layerNorm) standardiseRows(rows, inputs);
  const passes = hidden.length
    ? deepPasses(await loadTensorFlow(backend), architecture, rows)
    : linearPasses(rows, inputs);
  const scoreGradient = new Float64Array(rows.length / inputs);
  return {
    architecture,
    score: (parameters, documents, scores) =>
      passes.forward(layersOf(architecture, parameters).map(fold), documents, scores, false),
    async gradient(parameters, documents, scores, loss) {
      const layers = layersOf(architecture, parameters);
      await passes.forward(layers.map(fold), documents, scores, true);
      for (let n = 0; n < documents.length; n++) scoreGradient[documents[n]] = 0;
      loss(scoreGradient);
      const folded = await passes.backward(scoreGradient);
      const gradient = new Float32Array(parameters.length);
      layersOf(architecture, gradient).forEach((layer, l) => unfold(layers[l], folded[l], layer));
      return gradient;
    },
  };
}

/** The first layer's normalisation depends on no parameter, so it is done once. */
function standardiseRows(rows: Float32Array, width: number): void {
  for (let from = 0; from < rows.length; from += width) {
    let mean = 0;
    let variance = 0;
    for (let i = from; i < from + width; i++) mean += rows[i] / width;
    for (let i = from; i < from + width; i++) variance += (rows[i] - mean) ** 2 / width;
    const factor = 1 / Math.sqrt(variance + LAYER_NORM_EPSILON);
    for (let i = from; i < from + width; i++) rows[i] = (rows[i] - mean) * factor;
  }
}
