import type { Affine } from './architecture.ts';

/** The two passes through folded layers. Scores and their gradients are indexed by document. */
export interface Passes {
  /** With `remember`, `backward` may follow. */
  forward(layers: Affine[], documents: Int32Array, scores: Float64Array, remember: boolean): Promise<void>;
  backward(scoreGradient: Float64Array): Promise<Affine[]>;
}

/** One dot product per document: plain loops need no TensorFlow.js and no copy of the rows. */
export function linearPasses(rows: Float32Array, width: number): Passes {
  let remembered: Int32Array = new Int32Array(0);
  return {
    async forward([{ weights, bias }], documents, scores, remember) {
      dotRows(rows, weights, bias[0], documents, scores);
      if (remember) remembered = documents;
    },
    async backward(scoreGradient) {
      return [sumRows(rows, width, remembered, scoreGradient)];
    },
  };
}

function dotRows(
  rows: Float32Array,
  weights: Float32Array,
  bias: number,
  documents: Int32Array,
  scores: Float64Array,
): void {
  const width = weights.length;
  for (let n = 0; n < documents.length; n++) {
    let score = bias;
    for (let i = 0, at = documents[n] * width; i < width; i++) score += weights[i] * rows[at++];
    scores[documents[n]] = score;
  }
}

function sumRows(rows: Float32Array, width: number, documents: Int32Array, factors: Float64Array): Affine {
  const weights = new Float64Array(width);
  let bias = 0;
  for (let n = 0; n < documents.length; n++) {
    const factor = factors[documents[n]];
    if (factor === 0) continue;
    bias += factor;
    for (let i = 0, at = documents[n] * width; i < width; i++) weights[i] += factor * rows[at++];
  }
  return { weights: new Float32Array(weights), bias: Float32Array.of(bias) };
}
