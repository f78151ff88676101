import { add, addCouple, both, bounded, couple, div, first, mul, real, second, setReal, splat } from './memory';

// The steps of EM with one mean for a whole table. `counts` holds trials and successes side by side.

/** Adds up the counts, each over its trials + `strength`. */
export function meanSums(length: i32, counts: usize, strength: f64, sums: usize): void {
  let total = splat(0);
  for (let i = 0; i < length; i++) total = add(total, div(couple(counts, i), splat(real(counts, 2 * i) + strength)));
  addCouple(sums, 0, total);
}

/** Replaces `p`. Of the entries that have trials, it adds Σ ln p and Σ ln (1 - p) to `sums`, and returns their number. */
export function maximise(length: i32, counts: usize, p: usize, strength: f64, mean: f64, sums: usize): i32 {
  let products = splat(1);
  let entries = 0;
  for (let i = 0; i < length; i++) {
    const trials = real(counts, 2 * i);
    // Without a branch, which would be mispredicted often: an entry without trials gives the factor 1.
    const isTried = f64x2.gt(splat(trials), splat(0));
    entries += i32(trials > 0);
    products = mul(products, v128.bitselect(both(real(p, i), 1 - real(p, i)), splat(1), isTried));
    setReal(p, i, (real(counts, 2 * i + 1) + strength * mean) / (trials + strength));
    if (i < length - 1 && !v128.any_true(f64x2.lt(products, splat(1e-250)))) continue;
    addCouple(sums, 0, both(Math.log(first(products)), Math.log(second(products))));
    products = splat(1);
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
