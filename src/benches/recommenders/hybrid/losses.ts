import { sigmoid, softplus } from '../../../util/math.ts';

export interface LossSettings {
  loss: LossId;
  margin: number;
  scale: number;
}

/** Of one triple: the loss, and its derivatives in the scores of the positive and of the negative item. */
type TripleLoss = (
  positive: number,
  negative: number,
  shape: { margin: number; scale: number },
) => [number, number, number];

const hinge: TripleLoss = (positive, negative, { margin }) =>
  positive - negative < margin ? [margin - positive + negative, -1, 1] : [0, 0, 0];

const LOSSES = {
  bpr: (positive, negative, { scale }) => {
    const slope = scale * sigmoid(scale * (negative - positive));
    return [softplus(scale * (negative - positive)), -slope, slope];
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
export function batchLoss(
  settings: LossSettings,
  positives: Float64Array,
  negatives: Float64Array,
  items: number,
): number {
  const lossOf: TripleLoss = LOSSES[settings.loss];
  let share = 1 / positives.length;
  if (settings.loss === 'warp') {
    share *= Math.log(2 + positives.filter((score, index) => score < negatives[index]).length) / Math.log(items);
  }
  let total = 0;
  for (let index = 0; index < positives.length; index++) {
    const [loss, positive, negative] = lossOf(positives[index], negatives[index], settings);
    total += loss;
    positives[index] = share * positive;
    negatives[index] = share * negative;
  }
  return share * total;
}
