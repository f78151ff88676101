import { sigmoid } from '../../../util/math.ts';
import type { Impression } from '../impression.ts';

/** Adds dL/ds to `gradient`. Both it and `scores` are indexed by document; v = weight * click. */
export type Loss = (batch: readonly Impression[], scores: Float64Array, gradient: Float64Array) => void;

let shares = new Float64Array(0);

/** L = -sum v ln softmax(s) / Z, where Z is the sum of v over the batch. */
const softmax: Loss = (batch, scores, gradient) => {
  let batchWeight = 0;
  for (const { length, weights, clicks } of batch) {
    for (let k = 0; k < length; k++) batchWeight += weights[k] * clicks[k];
  }
  if (!batchWeight) return;
  for (const { length, documents, weights, clicks } of batch) {
    if (shares.length < length) shares = new Float64Array(length);
    let best = -Infinity;
    let listWeight = 0;
    let total = 0;
    for (let k = 0; k < length; k++) {
      best = Math.max(best, scores[documents[k]]);
      listWeight += weights[k] * clicks[k];
    }
    for (let k = 0; k < length; k++) total += shares[k] = Math.exp(scores[documents[k]] - best);
    for (let k = 0; k < length; k++) {
      gradient[documents[k]] += ((listWeight * shares[k]) / total - weights[k] * clicks[k]) / batchWeight;
    }
  }
};

/** L = -sum (v_i + v_j) sig(s_i - s_j) / B over the pairs with c_i > c_j. */
const pairwise: Loss = (batch, scores, gradient) => {
  for (const { length, documents, weights, clicks } of batch) {
    for (let i = 0; i < length; i++) {
      for (let j = 0; clicks[i] > 0 && j < length; j++) {
        if (clicks[i] <= clicks[j]) continue;
        const chance = sigmoid(scores[documents[i]] - scores[documents[j]]);
        const slope = ((weights[i] * clicks[i] + weights[j] * clicks[j]) * chance * (1 - chance)) / batch.length;
        gradient[documents[i]] -= slope;
        gradient[documents[j]] += slope;
      }
    }
  }
};

/** L = -sum [v ln sig(s) + (1 - v) ln(1 - sig(s))] / B. */
const pointwise: Loss = (batch, scores, gradient) => {
  for (const { length, documents, weights, clicks } of batch) {
    for (let k = 0; k < length; k++) {
      gradient[documents[k]] += (sigmoid(scores[documents[k]]) - weights[k] * clicks[k]) / batch.length;
    }
  }
};

export const LOSSES = { softmax, pairwise, sigmoid: pointwise };
