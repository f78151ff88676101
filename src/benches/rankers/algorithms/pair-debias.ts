import { sigmoid, softplus } from '../../../util/math.ts';
import type { Settings } from '../settings.ts';
import type { Objective } from './objective.ts';

/**
 * The logistic loss of each pair of a click at rank i and a skip at rank j, over clickBias_i * skipBias_j. Both
 * vectors (changed in place) follow the loss that falls on each rank. They are no estimates of examination.
 */
export function pairDebias(
  { emStep, biasNorm }: Pick<Settings, 'emStep' | 'biasNorm'>,
  clickBias: Float64Array,
  skipBias: Float64Array,
): Objective {
  const follow = (bias: Float64Array, losses: Float64Array): void => {
    if (!losses[0]) return;
    losses.forEach((loss, rank) => (bias[rank] += emStep * ((loss / losses[0]) ** (1 / (biasNorm + 1)) - bias[rank])));
  };
  // A rank that goes unclicked for long decays towards 0, and its next click must not weigh without bound.
  const floored = (bias: number): number => Math.max(bias, 1e-6);
  return {
    loss(batch, scores, gradient) {
      const ofClicks = new Float64Array(clickBias.length);
      const ofSkips = new Float64Array(skipBias.length);
      for (const { length, documents, ranks, clicks } of batch) {
        for (let i = 0; i < length; i++) {
          for (let j = 0; clicks[i] > 0 && j < length; j++) {
            if (clicks[i] <= clicks[j]) continue;
            const deficit = scores[documents[j]] - scores[documents[i]];
            const ofClick = floored(clickBias[ranks[i]]);
            const ofSkip = floored(skipBias[ranks[j]]);
            const loss = softplus(deficit);
            ofClicks[ranks[i]] += loss / ofSkip;
            ofSkips[ranks[j]] += loss / ofClick;
            const slope = sigmoid(deficit) / (ofClick * ofSkip);
            gradient[documents[i]] -= slope;
            gradient[documents[j]] += slope;
          }
        }
      }
      follow(clickBias, ofClicks);
      follow(skipBias, ofSkips);
    },
  };
}
