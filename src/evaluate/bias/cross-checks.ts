import { largest, range } from '../../util/math.ts';
import { zeroMatrix } from '../../util/matrix.ts';
import type { Moves } from './moves.ts';

/** The first three compare ranks two at a time (Agarwal et al., WSDM 2019). */
export const CROSS_CHECKS = {
  pivot: 'Pivot',
  adjacent: 'Adjacent chain',
  allPairs: 'AllPairs',
  clickRate: 'Raw click rate',
};

/** Examination by rank, relative to the top one; null where that estimator cannot tell. */
export type CrossChecks = Record<keyof typeof CROSS_CHECKS, (number | null)[]>;

/** Pairs of ranks grow with the square of the depth. */
const DEEPEST = 50;
const MAX_ROUNDS = 2000;

/** Over the pairs shown at both k and j, each weighted by n(k) n(j) / (n(k) + n(j)). */
interface Interventions {
  weight: Float64Array[];
  /** hit[k][j] = Σ weight × the pair's click rate at k. */
  hit: Float64Array[];
}

function interventionsOf({ strata, start, rank, impressions, clicks }: Moves, depth: number): Interventions {
  const [weight, hit] = [zeroMatrix(depth), zeroMatrix(depth)];
  for (let stratum = 0; stratum < strata; stratum++) {
    for (let a = start[stratum]; a < start[stratum + 1]; a++) {
      for (let b = start[stratum]; b < a && rank[a] < depth; b++) {
        if (rank[b] >= depth) continue;
        const scale = 1 / (impressions[a] + impressions[b]);
        weight[rank[a]][rank[b]] = weight[rank[b]][rank[a]] += impressions[a] * impressions[b] * scale;
        hit[rank[a]][rank[b]] += clicks[a] * impressions[b] * scale;
        hit[rank[b]][rank[a]] += clicks[b] * impressions[a] * scale;
      }
    }
  }
  return { weight, hit };
}

/**
 * A PBM without a prior, whose documents are the pairs of ranks. Each round takes a bounded Fisher step on every
 * relevance and then on every examination, in their logarithms.
 */
function allPairs({ weight, hit }: Interventions, ranks: number[]): Float64Array {
  const theta = new Float64Array(weight.length).fill(1);
  const sets = ranks.flatMap((k) =>
    ranks.filter((j) => j < k && hit[k][j] + hit[j][k] > 0).map((j) => ({ k, j, relevance: 0.01 })),
  );
  const [slopes, curvatures] = [theta.slice(), theta.slice()];
  const stepOf = (slope: number, curvature: number): number => Math.min(2, Math.max(0.5, 1 + slope / curvature || 1));
  const termsAt = (k: number, j: number, relevance: number): [number, number] => {
    const chance = Math.min(0.99, theta[k] * relevance);
    return [(hit[k][j] - weight[k][j] * chance) / (1 - chance), (weight[k][j] * chance) / (1 - chance)];
  };
  for (let round = 0, moved = 1; round < MAX_ROUNDS && moved > 1e-6; round++) {
    slopes.fill(0);
    curvatures.fill(0);
    for (const set of sets) {
      const { k, j } = set;
      const [[first, a], [second, b]] = [termsAt(k, j, set.relevance), termsAt(j, k, set.relevance)];
      set.relevance = Math.min(set.relevance * stepOf(first + second, a + b), 0.99 / Math.max(theta[k], theta[j]));
      for (const [own, other] of [
        [k, j],
        [j, k],
      ]) {
        const [slope, curvature] = termsAt(own, other, set.relevance);
        slopes[own] += slope;
        curvatures[own] += curvature;
      }
    }
    const steps = slopes.map((slope, k) => stepOf(slope, curvatures[k]));
    steps.forEach((step, k) => (theta[k] *= step));
    moved = largest(steps.map((step) => Math.abs(step - 1)));
  }
  return theta;
}

/** `isIdentified` tells the ranks that the moves link to the top one. */
export function crossChecksOf(
  moves: Moves,
  top: number,
  isIdentified: readonly boolean[],
  clickRates: number[],
): CrossChecks {
  const depth = Math.min(moves.depth, DEEPEST);
  const interventions = interventionsOf(moves, depth);
  const { hit } = interventions;
  const ratio = (k: number, j: number): number => (k === j ? 1 : hit[k]?.[j] / hit[j]?.[k]);
  const byRank = (valueAt: (k: number) => number): (number | null)[] =>
    range(moves.depth)
      .map((k) => (k === top ? 1 : valueAt(k)))
      .map((value) => (value > 0 && value < Infinity ? value : null));

  const linked = range(depth).filter((k) => isIdentified[k] && hit[k].some((value) => value > 0));
  const theta = allPairs(interventions, linked);
  let chain = 1;
  return {
    pivot: byRank((k) => ratio(k, top)),
    adjacent: byRank((k) => (k > top ? (chain *= ratio(k, k - 1)) : NaN)),
    allPairs: byRank((k) => (linked.includes(k) ? theta[k] / theta[top] : NaN)),
    clickRate: byRank((k) => clickRates[k] / clickRates[top]),
  };
}
