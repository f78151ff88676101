import { mix } from './digest';
import {
  add,
  bounded,
  first,
  integer,
  mul,
  real,
  second,
  setReal,
  setSingles,
  single,
  singles,
  splat,
  sub,
} from './memory';

// The loops of `Anderson`. A step led from `before` to `now`, and `scales` turns its change into standard errors.

/** Adds the step's change to `moved`, and in standard errors to its buckets of `sketch`. Returns its squared length. */
export function sketchStep(
  length: i32,
  before: usize,
  now: usize,
  scales: usize,
  buckets: usize,
  sketch: usize,
  moved: usize,
): f64 {
  let squares = 0.0;
  for (let i = 0; i < length; i++) {
    const change = real(now, i) - real(before, i);
    store<f32>(moved + (i << 2), <f32>(single(moved, i) + change));
    const scaled = single(scales, i) * change;
    const bucket = <i32>load<u16>(buckets + (i << 1));
    setReal(sketch, bucket, real(sketch, bucket) + scaled);
    squares += scaled * scaled;
  }
  return squares;
}

/** Replaces `a` by minus the blend of five arrays. Returns its product with the step's change, in standard errors. */
export function blend(
  length: i32,
  before: usize,
  now: usize,
  scales: usize,
  shares: usize,
  a: usize,
  b: usize,
  c: usize,
  d: usize,
  e: usize,
): f64 {
  let gain = splat(0);
  for (let i = 0; i < length; i += 2) {
    let sum = mul(v128.load64_splat(shares), singles(a, i));
    sum = add(sum, mul(v128.load64_splat(shares, 8), singles(b, i)));
    sum = add(sum, mul(v128.load64_splat(shares, 16), singles(c, i)));
    sum = add(sum, mul(v128.load64_splat(shares, 24), singles(d, i)));
    sum = f64x2.neg(add(sum, mul(v128.load64_splat(shares, 32), singles(e, i))));
    setSingles(a, i, sum);
    const change = sub(v128.load(now + (i << 3)), v128.load(before + (i << 3)));
    const part = mul(mul(sum, change), mul(singles(scales, i), singles(scales, i)));
    gain = add(gain, i + 1 < length ? part : f64x2.replace_lane(part, 1, 0));
  }
  return first(gain) + second(gain);
}

/** Adds a share of `leap`, but at most the share `room` of the way to `low` or `high`. Leaves there what it added. */
export function takeLeap(length: i32, values: usize, leap: usize, share: f64, room: f64, low: f64, high: f64): void {
  for (let i = 0; i < length; i++) {
    const value = real(values, i);
    const taken = bounded(share * single(leap, i), room * (low - value), room * (high - value));
    store<f32>(leap + (i << 2), <f32>taken);
    setReal(values, i, value + taken);
  }
}

/** About 1 / the standard error of each probability. */
export function findScales(length: i32, p: usize, counts: usize, scales: usize): void {
  for (let i = 0; i < length; i++) {
    const trials = bounded(real(counts, 2 * i), 0, Infinity);
    store<f32>(scales + (i << 2), <f32>sqrt(trials / (real(p, i) * (1.1 - real(p, i)) + 1e-9)));
  }
}

/** For the entries from..to - 1 of a table. The first `keyed` of them go by their keys, and the rest by their numbers. */
export function findBuckets(from: i32, to: i32, table: i32, keyed: i32, keys: usize, mask: i32, buckets: usize): void {
  for (let i = 0; i < to - from; i++)
    store<u16>(buckets + (i << 1), mix(table, i < keyed ? integer(keys, i) : from + i) & mask);
}
