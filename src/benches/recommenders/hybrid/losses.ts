import { sigmoid, softplus } from '../../../util/math.ts';

/** Of one triple: the loss, and its derivatives in the scores of the positive and of the negative item. */
type TripleLoss = (positive: number, negative: number) => [number, number, number];

const hinge: TripleLoss = (positive, negative) =>
  positive - negative < 1 ? [1 - positive + negative, -1, 1] : [0, 0, 0];

const LOSSES = {
  bpr: (positive, negative) => {
    const slope = sigmoid(negative - positive);
    return [softplus(negative - positive), -slope, slope];
  },
  bpr_v2: (positive, negative) => [softplus(-positive) + softplus(negative), -sigmoid(-positive), sigmoid(negative)],
  hinge,
  warp: hinge,
} satisfies Record<string, TripleLoss>;

export type LossId = keyof typeof LOSSES;

/**
 * The mean loss of a batch. Overwrites each score with the loss's derivative in it.
 * `warp` is the hinge times ln(2 + triples in the wrong order) / ln(items), not the WARP that draws until a violation.
 */
export function batchLoss(id: LossId, positives: Float64Array, negatives: Float64Array, items: number): number {
  let scale = 1 / positives.length;
  if (id === 'warp') {
    scale *= Math.log(2 + positives.filter((score, index) => score < negatives[index]).length) / Math.log(items);
  }
  let total = 0;
  for (let index = 0; index < positives.length; index++) {
    const [loss, positive, negative] = LOSSES[id](positives[index], negatives[index]);
    total += loss;
    positives[index] = scale * positive;
    negatives[index] = scale * negative;
  }
  return scale * total;
}
