import { sigmoid } from '../../../util/math.ts';
import type { Objective } from './objective.ts';

/** Keeps every Plackett-Luce weight above 0. */
const MIN_EXPONENT = -300;

/**
 * rho = P(R*) / (P(R) + P(R*)), where R* is the Plackett-Luce order R with the ranks `upper` < `lower` swapped.
 * `weights` are e_k, and `below[t]` is the sum of e over rank t and all candidates under it.
 */
export function swapWeight(weights: ArrayLike<number>, below: ArrayLike<number>, upper: number, lower: number): number {
  // Summed afresh: taking e_lower out of below[t] would cancel where it dominates.
  let swapped = below[lower + 1] + weights[upper];
  let odds = 1;
  for (let t = lower; t > upper; t--) {
    odds *= swapped / below[t];
    swapped += weights[t - 1];
  }
  return 1 / (1 + Math.min(odds, Math.exp(20)));
}

/** Pairwise differentiable gradient descent: a click beats each skip above it and the one just below, weighted by rho. */
export function pdgd(tau: number, start: Int32Array, depth: number): Objective {
  const weights = new Float64Array(depth);
  const below = new Float64Array(depth + 1);
  const isShown = new Uint8Array(start[start.length - 1]);
  return {
    readsCandidates: true,
    loss(batch, scores, gradient) {
      for (const { query, length, documents, clicks } of batch) {
        let best = -Infinity;
        for (let doc = start[query]; doc < start[query + 1]; doc++) best = Math.max(best, scores[doc]);
        const weightOf = (doc: number): number => Math.exp(Math.max(tau * (scores[doc] - best), MIN_EXPONENT));
        for (let k = 0; k < length; k++) isShown[documents[k]] = 1;
        below[length] = 0;
        for (let doc = start[query]; doc < start[query + 1]; doc++) {
          if (!isShown[doc]) below[length] += weightOf(doc);
          isShown[doc] = 0;
        }
        for (let k = length - 1; k >= 0; k--) below[k] = below[k + 1] + (weights[k] = weightOf(documents[k]));

        for (let l = 0; l < length; l++) {
          for (let k = 0; clicks[l] > 0 && k <= l + 1 && k < length; k++) {
            if (clicks[l] <= clicks[k]) continue;
            const chance = sigmoid(scores[documents[l]] - scores[documents[k]]);
            const slope = swapWeight(weights, below, Math.min(k, l), Math.max(k, l)) * chance * (1 - chance);
            gradient[documents[l]] -= slope;
            gradient[documents[k]] += slope;
          }
        }
      }
    },
  };
}
