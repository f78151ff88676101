import { add, addCouple, both, bounded, couple, div, first, firsts, integer, mul, real, reals } from './memory';
import { second, seconds, setReal, setSingles, single, singles, splat, sub } from './memory';

// The loops of `PairPrior`, over a block of queries. Each takes a query's pairs two at a time; an odd one fills both lanes.
// `base` holds the odds by profile, and `g` the documents' factors.

/** Moves a factor f toward strength × (f - 1) = slope by a bounded step, and returns the change of ln f. */
// @inline
function improve(factors: usize, at: i32, slope: f64, information: f64, strength: f64): f64 {
  const ratio = bounded((strength + information + slope) / (strength * real(factors, at) + information), 1.0 / 3, 3);
  setReal(factors, at, real(factors, at) * ratio);
  return Math.log(ratio);
}

// @inline
function meansOf(base: usize, profile: usize, factor: v128, g: usize, document: usize, pair: i32, next: i32): v128 {
  const byProfile = reals(base, integer(profile, pair), integer(profile, next));
  const odds = mul(mul(byProfile, factor), reals(g, integer(document, pair), integer(document, next)));
  return div(odds, add(splat(1), odds));
}

/** ν m (1 - m) = `ofLone` or `ofShared`, + `fixed` × m (1 - m), with the three in `weights`. */
// @inline
function strengthsOf(weights: usize, document: usize, pair: i32, next: i32, variance: v128): v128 {
  const own = reals(weights, i32(integer(document, pair) != 0), i32(integer(document, next) != 0));
  return add(own, mul(splat(real(weights, 2)), variance));
}

/** Improves the queries' factors. Leaves each pair's remaining slope and curvature in `left`, and sums them by document. */
export function learnQueries(
  queries: i32,
  firstPair: usize,
  f: usize,
  profile: usize,
  document: usize,
  base: usize,
  g: usize,
  weights: usize,
  counts: usize,
  information: usize,
  queryStrength: f64,
  left: usize,
  byDocument: usize,
): void {
  const origin = integer(firstPair, 0);
  for (let q = 0; q < queries; q++) {
    const from = integer(firstPair, q) - origin;
    const end = integer(firstPair, q + 1) - origin;
    const factor = splat(real(f, q));
    let sums = splat(0);
    for (let pair = from; pair < end; pair += 2) {
      const next = min(pair + 1, end - 1);
      const trials = firsts(couple(counts, pair), couple(counts, next));
      let successes = seconds(couple(counts, pair), couple(counts, next));
      const mean = meansOf(base, profile, factor, g, document, pair, next);
      const variance = mul(mean, sub(splat(1), mean));
      const strength = strengthsOf(weights, document, pair, next, variance);
      // As in `estimatePairs`. A surplus that no chance can explain would drive the factors up without end.
      if (v128.any_true(f64x2.gt(mul(add(mean, mean), sub(successes, trials)), strength)))
        successes = f64x2.pmin(successes, add(trials, div(strength, add(mean, mean))));
      const w = v128.and(div(strength, add(strength, mul(trials, variance))), f64x2.ne(trials, splat(0)));
      const slope = mul(w, sub(successes, mul(trials, mean)));
      const curvature = mul(mul(w, trials), variance);
      setSingles(left, 2 * pair, firsts(slope, curvature));
      setSingles(left, 2 * next, seconds(slope, curvature));
      sums = add(sums, add(firsts(slope, curvature), mul(seconds(slope, curvature), splat(<f64>(next - pair)))));
    }
    setReal(information, q, second(sums));
    const moved = both(improve(f, q, first(sums), second(sums), queryStrength), 0);
    for (let pair = from; pair < end; pair++) {
      const own = singles(left, 2 * pair);
      const rest = sub(own, mul(seconds(own, own), moved));
      setSingles(left, 2 * pair, rest);
      addCouple(byDocument, integer(document, pair), rest);
    }
  }
}

/** Improves the documents' factors, and replaces each one's slope by the change of its ln factor. */
export function learnDocuments(documents: i32, g: usize, byDocument: usize, information: usize, strength: f64): void {
  setReal(byDocument, 0, 0);
  for (let d = 1; d < documents; d++) {
    const sums = couple(byDocument, d);
    setReal(information, d, second(sums));
    setReal(byDocument, 2 * d, improve(g, d, first(sums), second(sums), strength));
  }
}

/** Sums what the documents have left of the pairs' slopes, and the curvatures. */
export function sumByProfile(
  pairs: i32,
  profile: usize,
  document: usize,
  left: usize,
  byDocument: usize,
  byProfile: usize,
): void {
  for (let pair = 0; pair < pairs; pair++) {
    const own = singles(left, 2 * pair);
    const moved = v128.load64_zero(byDocument + (integer(document, pair) << 4));
    addCouple(byProfile, integer(profile, pair), sub(own, mul(seconds(own, own), moved)));
  }
}

export function priorMeans(
  queries: i32,
  firstPair: usize,
  f: usize,
  profile: usize,
  document: usize,
  base: usize,
  g: usize,
  into: usize,
): void {
  const origin = integer(firstPair, 0);
  for (let q = 0; q < queries; q++) {
    for (let pair = integer(firstPair, q) - origin, end = integer(firstPair, q + 1) - origin; pair < end; pair++)
      setReal(into, pair, first(meansOf(base, profile, splat(real(f, q)), g, document, pair, pair)));
  }
}

/** Writes the posterior mean of each pair that has trials, with `leftOut` 1 for a chain and else 0. */
export function estimatePairs(
  queries: i32,
  firstPair: usize,
  f: usize,
  profile: usize,
  document: usize,
  base: usize,
  g: usize,
  weights: usize,
  counts: usize,
  impressions: usize,
  sessions: usize,
  information: usize,
  queryStrength: f64,
  leftOut: f64,
  ceiling: f64,
  into: usize,
): void {
  const origin = integer(firstPair, 0);
  for (let q = 0; q < queries; q++) {
    const factor = splat(real(f, q));
    const own = real(information, q) / (queryStrength * real(f, q) + real(information, q));
    const lift = splat(real(sessions, q) ? (leftOut * own) / (2 * real(sessions, q)) : 0);
    for (let pair = integer(firstPair, q) - origin, end = integer(firstPair, q + 1) - origin; pair < end; pair += 2) {
      const next = min(pair + 1, end - 1);
      const counted = firsts(couple(counts, pair), couple(counts, next));
      const mean = meansOf(base, profile, factor, g, document, pair, next);
      // Trials and successes are all times m (1 - m) × n, which spares two divisions.
      const variance = mul(mean, sub(splat(1), mean));
      const n = both(single(impressions, pair), single(impressions, next));
      const prior = mul(n, strengthsOf(weights, document, pair, next, variance));
      const trials = mul(mul(variance, counted), sub(n, splat(leftOut)));
      const seen = mul(mul(n, variance), seconds(couple(counts, pair), couple(counts, next)));
      const successes = add(seen, mul(prior, add(mean, mul(lift, variance))));
      // Clicks can exceed an exposure, so half of the prior's failures always stay.
      const most = add(trials, mul(mul(splat(0.5), prior), add(splat(1), mean)));
      const value = f64x2.pmin(splat(ceiling), div(f64x2.pmin(most, successes), add(trials, prior)));
      const kept = v128.bitselect(value, reals(into, pair, next), f64x2.ne(counted, splat(0)));
      setReal(into, pair, first(kept));
      setReal(into, next, second(kept));
    }
  }
}

/** Makes the factors that have information average 1, and the others 1. Returns the ln of their old level. */
export function centre(length: i32, factors: usize, information: usize): f64 {
  let sums = splat(0);
  for (let at = 0; at < length; at++)
    sums = add(sums, v128.and(both(real(factors, at), 1), f64x2.ne(splat(real(information, at)), splat(0))));
  const level = second(sums) ? first(sums) / second(sums) : 1;
  for (let at = 0; at < length; at++) {
    const isKnown = f64x2.ne(splat(real(information, at)), splat(0));
    setReal(factors, at, first(v128.bitselect(splat(real(factors, at) / level), splat(1), isKnown)));
  }
  return Math.log(level);
}
