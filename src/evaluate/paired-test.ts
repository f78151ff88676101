import { betaQuantile } from './beta.ts';
import { mean, standardDeviation, sum } from '../util/math.ts';
import { dot } from '../util/matrix.ts';

/** The chance that luck passes for a gap, in either direction, anywhere among the comparisons that are made together. */
const LEVEL = 0.05;
/** A smaller gap does not show in three decimals. */
const SMALLEST_GAP = 0.001;

/** Fewer queries could all favour one ranker by coin tosses, however small their scatter. */
export function fewestQueries(comparisons = 1): number {
  return Math.ceil(Math.log2((2 * comparisons) / LEVEL));
}

/** The value that Student's t exceeds, in either direction, with this chance. */
function criticalT(chance: number, freedom: number): number {
  return Math.sqrt(freedom * (1 / betaQuantile(chance, freedom / 2, 0.5) - 1));
}

/**
 * Whether the mean of `gaps[seed][query]` is above 0 by more than the luck of the queries and of the seeds.
 * `shares` weigh the queries and sum to 1. The level is divided among the `comparisons` (Bonferroni), since the best
 * of many equals leads by luck.
 */
export function isClearGap(gaps: readonly ArrayLike<number>[], shares: readonly number[], comparisons = 1): boolean {
  const byQuery = shares.map((_, query) => mean(gaps.map((own) => own[query])));
  const gap = dot(shares, byQuery);
  if (!(gap > SMALLEST_GAP) || byQuery.filter(Boolean).length < fewestQueries(comparisons)) return false;

  // The jackknife: a frequent query pulls the mean to itself, so its plain residual would be too small.
  const shifts = shares.map((share, query) => (share * (byQuery[query] - gap)) / (1 - share));
  const ofQueries = dot(shifts, shifts) * (1 - 1 / shares.length);
  const ofSeeds = standardDeviation(gaps.map((own) => dot(shares, own))) ** 2 / gaps.length;
  const variance = ofQueries + ofSeeds;
  if (!variance) return true;
  // Satterthwaite's degrees of freedom. Unequal queries count as the number of equal ones that would vary as much.
  const parts = [
    [ofQueries, 1 / dot(shares, shares)],
    [ofSeeds, gaps.length],
  ];
  const freedom = 1 / sum(parts.map(([part, count]) => (part / variance) ** 2 / Math.max(1, count - 1)));
  return gap > criticalT(LEVEL / comparisons, freedom) * Math.sqrt(variance);
}
