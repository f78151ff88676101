import { sigmoid } from '../../../util/math.ts';
import type { Objective } from './objective.ts';

/**
 * P(click) = theta_k * sig(s). The ranker regresses on the posterior of relevance, and `theta` (changed in place)
 * moves by `emStep` towards the batch's mean posterior of examination.
 */
export function regressionEm(emStep: number, theta: Float64Array): Objective {
  return {
    keepsClickless: true,
    propensities: () => [...theta],
    loss(batch, scores, gradient) {
      const entries = batch.reduce((total, list) => total + list.length, 0);
      const examined = new Float64Array(theta.length);
      const shown = new Float64Array(theta.length);
      for (const { length, documents, ranks, clicks } of batch) {
        for (let k = 0; k < length; k++) {
          const examination = theta[ranks[k]];
          const relevance = sigmoid(scores[documents[k]]);
          const perSkip = (1 - clicks[k]) / Math.max(1 - examination * relevance, Number.EPSILON);
          gradient[documents[k]] += (relevance - clicks[k] - perSkip * (1 - examination) * relevance) / entries;
          examined[ranks[k]] += clicks[k] + perSkip * examination * (1 - relevance);
          shown[ranks[k]]++;
        }
      }
      shown.forEach((count, rank) => count && (theta[rank] += emStep * (examined[rank] / count - theta[rank])));
    },
  };
}
