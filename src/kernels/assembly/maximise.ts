import { add, addCouple, both, bounded, couple, div, first, firsts, mul, real, reals, second, seconds } from './memory';
import { setReal, splat, sub } from './memory';

// The steps of EM with one mean for a whole table. `counts` holds trials and successes side by side.

/** Adds up the counts, each over its trials + `strength`. */
export function meanSums(length: i32, counts: usize, strength: f64, sums: usize): void {
  let total = splat(0);
  for (let i = 0; i < length; i++) total = add(total, div(couple(counts, i), splat(real(counts, 2 * i) + strength)));
  addCouple(sums, 0, total);
}

/** Writes `next`. Of the entries that have trials, it adds Σ ln p and Σ ln (1 - p) to `sums`, and returns their number. */
export function maximise(
  length: i32,
  counts: usize,
  p: usize,
  next: usize,
  strength: f64,
  mean: f64,
  sums: usize,
): i32 {
  const one = splat(1);
  const zero = splat(0);
  const small = splat(1e-200);
  let successes = one;
  let failures = one;
  let entries = 0;
  for (let i = 0; i < length; i += 2) {
    // An odd entry fills both lanes, and counts as untried in the second.
    const other = min(i + 1, length - 1);
    const trials = firsts(couple(counts, i), couple(counts, other));
    const own = reals(p, i, other);
    const values = div(
      add(seconds(couple(counts, i), couple(counts, other)), splat(strength * mean)),
      add(trials, splat(strength)),
    );
    setReal(next, i, first(values));
    setReal(next, other, second(values));
    let isTried = f64x2.gt(trials, zero);
    if (other == i) isTried = firsts(isTried, zero);
    entries += popcnt(i64x2.bitmask(isTried));
    successes = mul(successes, v128.bitselect(own, one, isTried));
    failures = mul(failures, sub(one, v128.and(own, isTried)));
    if (i + 2 < length && !v128.any_true(f64x2.lt(f64x2.pmin(successes, failures), small))) continue;
    addCouple(sums, 0, both(Math.log(first(successes)), Math.log(first(failures))));
    addCouple(sums, 0, both(Math.log(second(successes)), Math.log(second(failures))));
    successes = failures = one;
  }
  return entries;
}

/** With r = p1 - p0 and v = p2 - 2 p1 + p0, adds |r|² and |v|² to `sums`, weighted by trials. */
export function leapNorms(length: i32, counts: usize, p0: usize, p1: usize, p2: usize, sums: usize): void {
  let total = splat(0);
  for (let i = 0; i < length; i++) {
    const r = real(p1, i) - real(p0, i);
    const changes = both(r, real(p2, i) - real(p1, i) - r);
    total = add(total, mul(mul(splat(real(counts, 2 * i)), changes), changes));
  }
  addCouple(sums, 0, total);
}

/** Replaces p2 by p0 + 2αr + α²v, but leaves it the share `guard` of its distance from 0 and from 1. */
export function leap(length: i32, p0: usize, p1: usize, p2: usize, alpha: f64, guard: f64): void {
  for (let i = 0; i < length; i++) {
    const r = real(p1, i) - real(p0, i);
    const latest = real(p2, i);
    const v = latest - real(p1, i) - r;
    setReal(p2, i, bounded(real(p0, i) + alpha * (2 * r + alpha * v), guard * latest, 1 - guard * (1 - latest)));
  }
}
