import { hasRelevance, pairEstimator } from '../../../evaluate/relevance.ts';
import type { Sessions } from '../../../log/click-log.ts';
import { pairCounts } from '../../../log/statistics.ts';
import type { FittedModel } from '../../../models/fitted.ts';
import { mean, range } from '../../../util/math.ts';

export interface Xy {
  x: number;
  y: number;
}

/** For each pair that was shown: its true attraction as x, and the estimate as y. */
export function attractionPoints(fitted: FittedModel, truth: FittedModel, sessions: Sessions): Xy[] {
  if (!hasRelevance(fitted.model)) return [];
  const [found, known] = [fitted, truth].map((model) => pairEstimator(model, sessions));
  const { impressions } = pairCounts(sessions);
  return range(impressions.length)
    .filter((pair) => impressions[pair] > 0)
    .map((pair) => ({ x: known(pair).attraction.mean, y: found(pair).attraction.mean }));
}

export function meanError(points: readonly Xy[]): number {
  return mean(points.map(({ x, y }) => Math.abs(x - y)));
}
