import type { Robot } from '../../log/robots.ts';
import type { Split } from '../../log/split.ts';
import { sum } from '../../util/math.ts';
import { DAY } from '../../util/text.ts';
import type { Check } from '../checks/check.ts';
import { checksOf } from '../checks/checks.ts';
import { measure, type Measurement } from '../checks/measure.ts';
import { swapPlanFor, type SwapPlan } from '../checks/swaps.ts';
import { Z_95 } from '../gain.ts';
import { crossChecksOf, type CrossChecks } from './cross-checks.ts';

/**
 * Relative to the top rank, with a 95% interval. All three are null where the log cannot tell, and the bounds alone
 * where it cannot be believed.
 */
export interface RankExamination {
  /** From 1. */
  rank: number;
  value: number | null;
  low: number | null;
  high: number | null;
}

/** How much less the lower ranks are looked at, from results that the log shows at several ranks. It needs no model. */
export interface PositionBias {
  examination: RankExamination[];
  /** False if a check failed. */
  reliable: boolean;
  checks: Check[];
  /** The users whose searches, or some of them, are no person's: the first thousand. */
  robots: Robot[];
  /** If results were logged on scroll: the share of the searches that get to each rank. Examination includes it. */
  reach?: number[];
  /** If the log has original ranks: whether the curve rests on its swaps, or they are too few, or they are not random. */
  swaps?: Measurement['swaps'];
  /** If the curve is not reliable, or not identified: the experiment that would measure it. */
  swapPlan?: SwapPlan;
  /** Deep ranks with too few clicks for a value of their own. Their intervals assume a smooth curve. */
  interpolatedRanks: number[];
  crossChecks: CrossChecks;
  impressionsByRank: number[];
  /** The share of the pairs that were shown at more than one rank. */
  movedShare: number;
}

const MOST_ROBOTS = 1000;

/** Nothing is predicted here, so the test sessions count too. */
export function positionBiasOf(split: Pick<Split, 'train' | 'test' | 'screening'>): PositionBias {
  return biasFrom(measure(split));
}

export function biasFrom(measurement: Measurement): PositionBias {
  const { curve, top, shown, clicks, scrolling, failure, designEffect, screening } = measurement;
  const { estimates } = curve.examination;
  const reach = scrolling.kind === 'scrolled' ? scrolling.reach : undefined;
  const reached = (k: number): number => (reach ? reach.share[k] / reach.share[top] : 1);
  const examination = estimates.map((estimate, k): RankExamination => {
    if (!estimate) return { rank: k + 1, value: null, low: null, high: null };
    const value = estimate.value * reached(k);
    const variance = designEffect * (Math.log(estimate.high / estimate.value) / Z_95) ** 2 + (reach?.variance[k] ?? 0);
    const factor = Math.exp(Z_95 * Math.sqrt(variance));
    return { rank: k + 1, value, low: failure ? null : value / factor, high: failure ? null : value * factor };
  });
  const rates = Array.from(clicks, (own, k) => own / shown[k]);
  const crossChecks = crossChecksOf(curve.moves, top, estimates.map(Boolean), rates);
  for (const values of Object.values(crossChecks))
    values.forEach((value, k) => (values[k] = value && value * reached(k)));
  const needsSwaps = failure || estimates.some((estimate, k) => !estimate && shown[k] > 0);
  const swapPlan = needsSwaps ? swapPlanOf(measurement) : undefined;
  const { users = [], repeaters = [] } = screening?.robots ?? {};
  return {
    examination,
    reliable: !failure,
    checks: checksOf(measurement),
    robots: [...users, ...repeaters].slice(0, MOST_ROBOTS),
    ...(reach && { reach: reach.share }),
    ...(measurement.swaps && { swaps: measurement.swaps }),
    ...(swapPlan && { swapPlan }),
    interpolatedRanks: estimates.flatMap((estimate, k) => (estimate && curve.knots.share[k] ? k + 1 : [])),
    crossChecks,
    impressionsByRank: [...shown],
    movedShare: measurement.movedShare,
  };
}

function swapPlanOf({ impressions: { period, parts }, shown, clicks, top }: Measurement): SwapPlan | undefined {
  const searches = parts[0].vocabulary.isTotals ? shown[top] : sum(parts.map(({ count }) => sum(count)));
  // A log of dates also has all of its last day. Less than a day says too little of the traffic.
  const days = period ? (period.last - period.first) / DAY + Number(period.hasDatesAlone) : 0;
  const rates = Array.from(clicks, (own) => own / searches).filter((_, k) => shown[k] > 0);
  return swapPlanFor(rates, searches, days > 0.9 ? days : null);
}
