import { largest, range, sum } from '../../util/math.ts';
import { dot, solver, zeroMatrix } from '../../util/matrix.ts';
import { Z_95, type Estimate } from '../gain.ts';
import { identifiedRanks, OWN_RANKS, type Knots } from './knots.ts';
import type { Moves } from './moves.ts';

const MAX_STEPS = 100;
/** With fewer queries than this, their scatter says too little, and pairs are the clusters. */
export const FEWEST_QUERIES = 50;
/** A slight tie between neighbouring deep knots, which keeps one without clicks finite. */
const DEEP_PRECISION = 0.002;

/** What a sweep over the pairs adds up, by knot. */
interface Sums {
  slope: Float64Array;
  curvature: Float64Array[];
}

/** The cells that count, and the current examination. */
interface Fit {
  moves: Moves;
  knots: Knots;
  isIdentified: boolean[];
  /** By rank; 0 where it is not identified, which leaves those cells out. */
  theta: Float64Array;
}

export interface Examination {
  /** By rank, relative to the top one; null where the log cannot tell. */
  estimates: (Estimate | null)[];
  /** The variance of Σ over ranks of weight × ln examination. */
  varianceOf(weights: ArrayLike<number>): number;
}

/**
 * The fixed-effects Poisson estimator. Given a pair's C clicks, each fell at rank k with chance π = n θ(k) / Σ n θ,
 * whatever the pair's relevance. So it needs no prior, and a good ranker cannot mislead it.
 */
export function conditionalExamination(moves: Moves, knots: Knots, top: number): Examination {
  const isIdentified = identifiedRanks(moves, knots, top);
  const fit: Fit = { moves, knots, isIdentified, theta: Float64Array.from(isIdentified, Number) };
  const basis = range(moves.depth).map((k) => spread(knots, k, 1, new Float64Array(knots.count)));
  const logs = new Float64Array(knots.count);
  let solve!: ReturnType<typeof solver>;
  // The objective is concave in ln θ, so Newton's steps get there, if they are kept short.
  for (let steps = 0, longest = 1; steps < MAX_STEPS && longest > 1e-8; steps++) {
    const { slope, curvature } = steadied(sweep(fit), logs, knots.knot[top]);
    const step = (solve = solver(curvature))(slope);
    longest = largest(step.map(Math.abs));
    step.forEach((change, knot) => (logs[knot] += change / Math.max(1, longest)));
    basis.forEach((row, k) => (fit.theta[k] = isIdentified[k] ? Math.exp(dot(row, logs)) : 0));
  }

  const scatters = scatterOf(fit);
  const varianceOf = (weights: ArrayLike<number>): number => {
    const byKnot = spread(knots, top, -sum(weights), new Float64Array(knots.count));
    for (let k = 0; k < weights.length; k++) spread(knots, k, weights[k], byKnot);
    const solved = solve(byKnot);
    // The scatter between clusters can be too small by luck, so that of independent clicks is its floor.
    const variances = scatters.map((scatter) => sum(scatter.map((line, knot) => solved[knot] * dot(line, solved))));
    return Math.max(0, ...variances);
  };
  const estimates = basis.map((_, k) => {
    if (!isIdentified[k]) return null;
    const value = fit.theta[k] / fit.theta[top];
    const factor = Math.exp(Z_95 * Math.sqrt(varianceOf(new Float64Array(k + 1).fill(1, k))));
    // A link so slight that the bounds overflow tells nothing.
    return value / factor > 0 && value * factor < Infinity
      ? { value, low: value / factor, high: value * factor }
      : null;
  });
  return { estimates, varianceOf };
}

/** Adds an amount at a rank to the knots around it. */
function spread({ knot, share }: Knots, rank: number, amount: number, into: Float64Array): Float64Array {
  into[knot[rank]] += amount * (1 - share[rank]);
  if (share[rank]) into[knot[rank] + 1] += amount * share[rank];
  return into;
}

/** Adds weight × a bᵀ. */
function addOuter(into: Float64Array[], weight: number, a: Float64Array, b: Float64Array): void {
  for (let i = 0; i < a.length; i++) {
    if (a[i] === 0) continue;
    const line = into[i];
    const scale = weight * a[i];
    for (let j = 0; j < b.length; j++) line[j] += scale * b[j];
  }
}

/** Calls back for each stratum, with its clicks, its clicks per unit of exposure, and its π by knot. */
function forEachStratum(
  { moves, knots, isIdentified, theta }: Fit,
  visit: (stratum: number, clicks: number, rate: number, chances: Float64Array) => void,
): void {
  const { strata, start, rank, impressions, clicks } = moves;
  const chances = new Float64Array(knots.count);
  for (let stratum = 0; stratum < strata; stratum++) {
    let total = 0;
    let exposure = 0;
    for (let cell = start[stratum]; cell < start[stratum + 1]; cell++) {
      if (isIdentified[rank[cell]]) total += clicks[cell];
      exposure += impressions[cell] * theta[rank[cell]];
    }
    if (!total) continue;
    // A call of `fill` takes longer than the rest of a stratum.
    for (let knot = 0; knot < chances.length; knot++) chances[knot] = 0;
    for (let cell = start[stratum]; cell < start[stratum + 1]; cell++)
      spread(knots, rank[cell], (impressions[cell] * theta[rank[cell]]) / exposure, chances);
    visit(stratum, total, total / exposure, chances);
  }
}

/** Adds Σ over ranks of amount × z zᵀ, where z is a rank's shares of the knots. */
function addByRank(into: Float64Array[], knots: Knots, amounts: Float64Array): void {
  amounts.forEach((amount, k) => {
    const shares = spread(knots, k, 1, new Float64Array(knots.count));
    addOuter(into, amount, shares, shares);
  });
}

function sweep(fit: Fit): Sums {
  const { moves, knots, isIdentified, theta } = fit;
  const { start, rank, impressions, clicks } = moves;
  const sums = { slope: new Float64Array(knots.count), curvature: zeroMatrix(knots.count) };
  const [seen, expected] = [new Float64Array(moves.depth), new Float64Array(moves.depth)];
  forEachStratum(fit, (stratum, total, rate, chances) => {
    for (let cell = start[stratum]; cell < start[stratum + 1]; cell++) {
      seen[rank[cell]] += clicks[cell];
      expected[rank[cell]] += rate * impressions[cell] * theta[rank[cell]];
    }
    addOuter(sums.curvature, -total, chances, chances);
  });
  addByRank(sums.curvature, knots, expected);
  seen.forEach((total, k) => isIdentified[k] && spread(knots, k, total - expected[k], sums.slope));
  return sums;
}

/** Holds the top knot at 0, ties the deep knots to their neighbours, and leaves those without data where they are. */
function steadied({ slope, curvature }: Sums, logs: Float64Array, top: number): Sums {
  const scale = 1 + largest(curvature.map((line, knot) => line[knot]));
  const hasData = curvature.map((line, knot) => line[knot] > 0);
  curvature.forEach((line, knot) => (line[knot] += (knot === top ? 1 : 1e-12) * scale));
  for (let knot = OWN_RANKS; knot < logs.length; knot++) {
    if (!hasData[knot] || !hasData[knot - 1]) continue;
    const difference = logs.map((_, other) => Number(other === knot) - Number(other === knot - 1));
    difference.forEach((sign, other) => (slope[other] -= sign * DEEP_PRECISION * dot(difference, logs)));
    addOuter(curvature, DEEP_PRECISION, difference, difference);
  }
  return { slope, curvature };
}

/** Two estimates of the slope's covariance: from its scatter between clusters, and if clicks were independent. */
function scatterOf(fit: Fit): Float64Array[][] {
  const { moves, knots, isIdentified, theta } = fit;
  const { start, query, rank, impressions, clicks } = moves;
  const queries = new Set<number>();
  forEachStratum(fit, (stratum) => queries.add(query[stratum]));
  const clusterOf = (stratum: number): number => (queries.size < FEWEST_QUERIES ? stratum : query[stratum]);

  const [clustered, independent] = [zeroMatrix(knots.count), zeroMatrix(knots.count)];
  const [slope, noise] = [new Float64Array(knots.count), new Float64Array(knots.count)];
  const noiseByRank = new Float64Array(moves.depth);
  let cluster = -1;
  forEachStratum(fit, (stratum, _, rate, chances) => {
    if (clusterOf(stratum) !== cluster) {
      addOuter(clustered, 1, slope, slope);
      slope.fill(0);
      cluster = clusterOf(stratum);
    }
    noise.fill(0);
    let total = 0;
    for (let cell = start[stratum]; cell < start[stratum + 1]; cell++) {
      const k = rank[cell];
      if (!isIdentified[k]) continue;
      const expected = rate * impressions[cell] * theta[k];
      spread(knots, k, clicks[cell] - expected, slope);
      // Binomial, but a rate from a few clicks must not make the variance vanish.
      const variance = expected * Math.max(0.5, 1 - rate * theta[k]);
      spread(knots, k, variance, noise);
      noiseByRank[k] += variance;
      total += variance;
    }
    // With the sum by rank, this makes Σ variance × (z - π)(z - π)ᵀ.
    addOuter(independent, -1, noise, chances);
    addOuter(independent, -1, chances, noise);
    addOuter(independent, total, chances, chances);
  });
  addOuter(clustered, 1, slope, slope);
  addByRank(independent, knots, noiseByRank);
  return [clustered, independent];
}
