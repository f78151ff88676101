// Propensities for a log of real clicks, which has no oracle and allows no experiment.
import { identified, WIDEST } from '../../evaluate/bias/words.ts';
import { clamp, range } from '../../util/math.ts';
import type { Dataset } from './data/dataset.ts';
import type { Settings } from './settings.ts';

/** The default cap: as high as the measured weights go, within these. Click rates alone justify only the lower. */
const CAP = { lowest: 3, highest: 10 };

/** Each total / weight, made non-increasing by pooling neighbours that are out of order. */
function pooled(points: readonly { total: number; weight: number }[]): number[] {
  const pools: { total: number; weight: number; width: number }[] = [];
  for (const [k, own] of points.entries()) {
    let pool = { ...own, width: 1 };
    // A last pool at 0 joins the one above too, or a click there would weigh without bound.
    for (let above; (above = pools.at(-1)); pools.pop()) {
      if ((pool.total || k < points.length - 1) && pool.total * above.weight < above.total * pool.weight) break;
      pool = { total: above.total + pool.total, weight: above.weight + pool.weight, width: above.width + pool.width };
    }
    pools.push(pool);
  }
  return pools.flatMap(({ total, weight, width }) => range(width).map(() => (total ? total / weight : 1)));
}

/** The click rate at each rank of the training lists, smoothed. */
export function clickRateExamination({ logged, start, parts }: Dataset, depth: number): number[] {
  const { rank, click, count } = logged!;
  const ranks = range(depth).map(() => ({ total: 0, weight: 0 }));
  for (const query of parts.train) {
    for (let doc = start[query]; doc < start[query + 1] && rank[doc] < depth; doc++) {
      ranks[rank[doc]].total += count[query] * click[doc];
      ranks[rank[doc]].weight += count[query];
    }
  }
  return pooled(ranks);
}

/**
 * The position-bias estimate down to the deepest rank that it is sure of, smoothed: surer ranks count more in a pool,
 * and unsure ones lie on a line in ln examination. Empty if it is sure of none below the top.
 */
export function measuredExamination({ logged }: Dataset): number[] {
  const [top, ...below] = identified({ examination: logged?.examination ?? [] });
  const sure = below.filter(({ low, high }) => high <= WIDEST * low);
  if (!sure.length) return [];
  const values = pooled(
    sure.map(({ value, low, high }) => {
      const weight = Math.max(Math.log(high / low), 1e-6) ** -2;
      return { total: weight * value, weight };
    }),
  );
  const curve = range(top.rank).fill(1);
  sure.forEach(({ rank }, at) => {
    const [from, to, steps] = [curve.at(-1)!, Math.min(1, values[at]), rank - curve.length];
    for (let step = 1; step <= steps; step++) curve.push(from * (to / from) ** (step / steps));
  });
  return curve;
}

/** The measured curve, and below its end the fall of the click rates, which is too steep under a ranker with any skill. */
export function logExamination(data: Dataset, depth: number): number[] {
  const [measured, rates] = [measuredExamination(data), clickRateExamination(data, depth)];
  const last = measured.length - 1;
  return rates.map((rate, k) => measured[k] ?? (last < 0 ? rate : (measured[last] * rate) / rates[last]));
}

/** The largest weight of a click in IPW and DLA. Simulated clicks are fresh at every step, so their noise averages out. */
export function capOf(data: Dataset, { maxWeight }: Pick<Settings, 'maxWeight'>): number | null {
  if (maxWeight !== null || !data.logged) return maxWeight;
  return clamp(Math.ceil(1 / (measuredExamination(data).at(-1) ?? 1)), CAP.lowest, CAP.highest);
}
