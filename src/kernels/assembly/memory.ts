// Arrays by address, and vectors of two doubles. These are short enough for the compiler to inline.

export function integer(array: usize, index: i32): i32 {
  return load<i32>(array + (index << 2));
}

export function single(array: usize, index: i32): f64 {
  return load<f32>(array + (index << 2));
}

export function real(array: usize, index: i32): f64 {
  return load<f64>(array + (index << 3));
}

export function setInteger(array: usize, index: i32, value: i32): void {
  store<i32>(array + (index << 2), value);
}

export function setReal(array: usize, index: i32, value: f64): void {
  store<f64>(array + (index << 3), value);
}

export function both(first: f64, second: f64): v128 {
  return f64x2.replace_lane(f64x2.splat(first), 1, second);
}

/** Two elements of an array of doubles. */
// @inline
export function reals(array: usize, first: i32, second: i32): v128 {
  return v128.load64_lane(array + (second << 3), v128.load64_zero(array + (first << 3)), 1);
}

/** An element of an array of singles, and the next. */
export function singles(array: usize, index: i32): v128 {
  return f64x2.promote_low_f32x4(v128.load64_zero(array + (index << 2)));
}

export function setSingles(array: usize, index: i32, values: v128): void {
  v128.store64_lane(array + (index << 2), f32x4.demote_f64x2_zero(values), 0);
}

/** In an array that holds two doubles for each index, such as trials and successes. */
export function couple(array: usize, index: i32): v128 {
  return v128.load(array + (index << 4));
}

// @inline
export function addCouple(array: usize, index: i32, values: v128): void {
  const place = array + (index << 4);
  v128.store(place, f64x2.add(v128.load(place), values));
}

export function first(values: v128): f64 {
  return f64x2.extract_lane(values, 0);
}

export function second(values: v128): f64 {
  return f64x2.extract_lane(values, 1);
}

export function firsts(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 0, 2);
}

export function seconds(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 1, 3);
}

export function splat(value: f64): v128 {
  return f64x2.splat(value);
}

export function add(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f64x2.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f64x2.mul(a, b);
}

export function div(a: v128, b: v128): v128 {
  return f64x2.div(a, b);
}

// @inline
export function bounded(value: f64, low: f64, high: f64): f64 {
  return first(f64x2.pmin(f64x2.pmax(splat(value), splat(low)), splat(high)));
}
