import { sigmoid } from '../../../util/math.ts';
import type { Impression } from '../impression.ts';
import { adagrad } from '../network/adagrad.ts';
import type { Settings } from '../settings.ts';
import { naive } from './ipw.ts';
import { LOSSES } from './losses.ts';
import type { Objective } from './objective.ts';

type Options = Pick<Settings, 'loss' | 'maxWeight' | 'dlaRatio' | 'examinationRate' | 'clip'>;

/** Keeps a ratio finite while the scores are far off. */
const MAX_EXPONENT = 30;

/**
 * The dual learning algorithm: the ranker learns from clicks weighted by inverse examination, and one logit of
 * examination per rank (`phi`, changed in place) learns from the same clicks weighted by inverse relevance.
 */
export function dla(options: Options, phi: Float64Array): Objective {
  const cap = options.maxWeight ?? Infinity;
  const update = adagrad(phi, { learningRate: options.examinationRate, clip: options.clip ?? 5, l2: 0 });
  const phiGradient = new Float64Array(phi.length);

  /** The chance at logit `first` over the chance at logit `own`, where the logits average `centre`. */
  const ratio = (first: number, own: number, centre: number): number =>
    options.dlaRatio === 'softmax'
      ? Math.exp(Math.min(first - own, MAX_EXPONENT))
      : sigmoid(first - centre) / sigmoid(Math.max(own - centre, -MAX_EXPONENT));
  const inverseExamination = (): Float64Array => {
    const centre = phi.reduce((a, b) => a + b) / phi.length;
    return phi.map((own) => ratio(phi[0], own, centre));
  };
  const weighByInverseRelevance = ({ length, documents, clicks, weights }: Impression, scores: Float64Array): void => {
    let centre = 0;
    for (let k = 0; k < length; k++) centre += scores[documents[k]] / length;
    for (let k = 0; k < length; k++) {
      if (clicks[k]) weights[k] = Math.min(cap, ratio(scores[documents[0]], scores[documents[k]], centre));
    }
  };

  return {
    ...naive(options),
    propensities: () => Array.from(inverseExamination(), (weight) => 1 / weight),
    loss(batch, scores, gradient) {
      const byRank = inverseExamination();
      for (const { length, ranks, weights } of batch) {
        for (let k = 0; k < length; k++) weights[k] = Math.min(cap, byRank[ranks[k]]);
      }
      LOSSES[options.loss](batch, scores, gradient);

      for (const list of batch) weighByInverseRelevance(list, scores);
      // To the loss, each rank is now a document whose score is its logit.
      const dual = batch.map((list) => ({ ...list, documents: list.ranks }));
      LOSSES.softmax(dual, phi, phiGradient.fill(0));
      update(phiGradient);
    },
  };
}
