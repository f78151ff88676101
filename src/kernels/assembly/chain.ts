import { add, addCouple, both, couple, div, first, firsts, integer, mul, real, reals, second } from './memory';
import { seconds, setReal, splat, sub } from './memory';
import { chancesOf, countsOf, entriesOf, entryOf, maskOf, readAhead, roleAt } from './roles';

// Two rows with the same clicks take the same branches, so they go through together, one in each lane of a vector.
// `i` counts the results of the first, and `i + twin` is the same result of the second.

const SMALL = 1e-100;
const FLOOR = 1e-150;
const CONSTANTS = memory.data<f64>([1, SMALL, FLOOR], 16);
const CLASSIC = 1;
const LAST_CLICK = 2;

const ATTRACTION = 0;
const SATISFACTION = 1;
const AFTER_SKIP = 2;
const AFTER_UNSATISFIED = 3;
const AFTER_SATISFIED = 4;

// @inline
function chance(role: usize, i: i32): f64 {
  return real(chancesOf(role), entryOf(role, i));
}

// @inline
function chances(role: usize, i: i32, twin: i32): v128 {
  if (!maskOf(role)) return v128.load64_splat(chancesOf(role));
  return reals(chancesOf(role), integer(entriesOf(role), i), integer(entriesOf(role), i + twin));
}

/** For the entries that stand at an address, and `apart` bytes further. */
// @inline
function countBoth(counts: usize, at: usize, apart: usize, trials: v128, successes: v128): void {
  addCouple(counts, load<i32>(at), firsts(trials, successes));
  addCouple(counts, load<i32>(at + apart), seconds(trials, successes));
}

// @inline
function count(role: usize, i: i32, twin: i32, trials: v128, successes: v128): void {
  if (maskOf(role)) countBoth(countsOf(role), entriesOf(role) + (i << 2), twin << 2, trials, successes);
  else addCouple(countsOf(role), 0, add(firsts(trials, successes), seconds(trials, successes)));
}

/** A bit for each of the first `length` of 16 bytes that is not 0. */
// @inline
function bitsOf(bytes: v128, length: i32): i32 {
  return i8x16.bitmask(i8x16.ne(bytes, i8x16.splat(0))) & ((1 << min(length, 16)) - 1);
}

/** The first click above `last` after which nobody goes on, or else `last`. */
// @inline
function lastPossible(roles: usize, click: usize, from: i32, last: i32): i32 {
  for (let at = from; at < last; at += 16) {
    for (let bits = bitsOf(v128.load(click + at), last - at); bits; bits &= bits - 1) {
      const i = at + ctz(bits);
      const s = chance(roleAt(roles, SATISFACTION), i);
      if (s * chance(roleAt(roles, AFTER_SATISFIED), i) + (1 - s) * chance(roleAt(roles, AFTER_UNSATISFIED), i) == 0)
        return i;
    }
  }
  return last;
}

/** ln P(no click on results from..end) when that underflows, which takes a user who never stops before the end. */
function logQuiet(roles: usize, from: i32, end: i32): f64 {
  let logChance = 0.0;
  for (let i = end; i >= from; i--) {
    const n = chance(roleAt(roles, AFTER_SKIP), i);
    if (n < 1) logChance = Math.log(n * Math.exp(logChance) + (1 - n));
    logChance += Math.log1p(-chance(roleAt(roles, ATTRACTION), i));
  }
  return logChance;
}

// @inline
function logs(values: v128): v128 {
  return both(Math.log(first(values)), Math.log(second(values)));
}

/**
 * A pass of the chain family over some rows, on products that are rescaled. `rowLogs` may be 0.
 * `scratch` takes two vectors for each result of a row.
 */
export function chainPass(
  rows: i32,
  start: usize,
  weight: usize,
  click: usize,
  roles: usize,
  isCounted: bool,
  rowLogs: usize,
  counting: i32,
  visits: usize,
  scratch: usize,
  logImpossible: f64,
): f64 {
  // Loaded, since a constant vector is built anew at each use.
  const one = v128.load64_splat(CONSTANTS);
  const small = v128.load64_splat(CONSTANTS, 8);
  const floor = v128.load64_splat(CONSTANTS, 16);
  const zero = splat(0);
  const attraction = roleAt(roles, ATTRACTION);
  const afterSkip = roleAt(roles, AFTER_SKIP);
  // Most results of most models go through loops without branches, which take these for granted.
  const isPlain = maskOf(afterSkip) == 0 && maskOf(attraction) != 0;
  const p = chancesOf(attraction);
  const counts = countsOf(attraction);
  const entries = entriesOf(attraction);
  const commonSkip = isPlain ? splat(chance(afterSkip, 0)) : one;
  const origin = integer(start, 0);
  readAhead(attraction, integer(start, rows) - origin, isCounted);
  readAhead(roleAt(roles, SATISFACTION), integer(start, rows) - origin, isCounted);
  let skipTrials = zero;
  let skipSuccesses = zero;
  let total = zero;
  let product = one;

  for (let visit = 0; visit < rows;) {
    const row = integer(visits, visit++);
    if (real(weight, row) == 0) continue;
    const from = integer(start, row) - origin;
    const end = integer(start, row + 1) - origin - 1;

    let other = visit < rows ? integer(visits, visit) : row;
    let twin = integer(start, other) - origin - from;
    let differs = (integer(start, other + 1) - origin - 1 - twin - end) | i32(real(weight, other) == 0);
    let last = from - 1;
    for (let at = from; at <= end; at += 16) {
      const bits = bitsOf(v128.load(click + at), end + 1 - at);
      differs |= bits ^ bitsOf(v128.load(click + at + twin), end + 1 - at);
      if (bits) last = at + 31 - clz(bits);
    }
    let logScale = zero;
    const possible = lastPossible(roles, click, from, last);
    if (differs || lastPossible(roles, click, from + twin, last + twin) != possible + twin) twin = 0;
    for (; last > possible; last--) logScale = add(logScale, splat(<f64>load<u8>(click + last) * logImpossible));
    // A row without a twin fills both lanes, and weighs nothing in the second.
    if (twin) visit++;
    else other = row;
    const w = both(real(weight, row), twin ? real(weight, other) : 0);

    // Up from the end to the last click: quiet = P(no click from here on | examined here).
    let quiet = one;
    const apart = <usize>(twin << 2);
    if (isPlain) {
      const off = sub(one, commonSkip);
      const until = entries + (last << 2);
      let kept = scratch + ((end - from) << 5);
      for (let at = entries + (end << 2); at != until; at -= 4, kept -= 32) {
        const a = reals(p, load<i32>(at), load<i32>(at + apart));
        // In this order each rank waits on the one below for just a product and a sum.
        quiet = add(mul(mul(sub(one, a), commonSkip), quiet), add(mul(sub(one, a), off), floor));
        v128.store(kept, quiet);
        v128.store(kept, a, 16);
      }
    }
    // Otherwise each result keeps P(went on after it | examined it, all clicks), which cannot underflow.
    const isDirect = isPlain && !v128.any_true(f64x2.lt(quiet, small));
    if (!isDirect) {
      quiet = one;
      for (let i = end; i > last; i--) {
        const n = chances(afterSkip, i, twin);
        const onOrOff = add(mul(n, quiet), sub(one, n));
        v128.store(scratch + ((i - from) << 5), div(mul(n, quiet), onOrOff));
        quiet = add(mul(sub(one, chances(attraction, i, twin)), onOrOff), floor);
      }
    }

    // Down to the last click, every result was examined.
    let likelihood = one;
    let tail = last < from ? quiet : one;
    let on = one;
    for (let i = from; i <= last; i++) {
      if (v128.any_true(f64x2.lt(likelihood, small))) {
        logScale = add(logScale, logs(likelihood));
        likelihood = one;
      }
      const a = chances(attraction, i, twin);
      if (load<u8>(click + i) == 0) {
        likelihood = mul(likelihood, mul(sub(one, a), chances(afterSkip, i, twin)));
        if (!isCounted) continue;
        count(attraction, i, twin, w, zero);
        count(afterSkip, i, twin, w, w);
        continue;
      }
      likelihood = mul(likelihood, a);
      if (isCounted) count(attraction, i, twin, w, w);
      if (i == end && counting != LAST_CLICK) break;

      const s = chances(roleAt(roles, SATISFACTION), i, twin);
      const u = chances(roleAt(roles, AFTER_UNSATISFIED), i, twin);
      const v = chances(roleAt(roles, AFTER_SATISFIED), i, twin);
      const satisfiedOn = mul(s, v);
      const satisfiedOff = mul(s, sub(one, v));
      const goOn = add(satisfiedOn, mul(sub(one, s), u));
      const stop = add(satisfiedOff, mul(sub(one, s), sub(one, u)));
      if (i == last) tail = add(mul(goOn, quiet), stop);
      else likelihood = mul(likelihood, goOn);
      if (!isCounted) continue;
      // The chance of the clicks below, for a user who goes on and for one who stops. The mask turns 0 / 0 into 0.
      const ifOn = i < last ? one : counting == LAST_CLICK ? zero : quiet;
      const ifOff = i < last ? zero : one;
      const either = add(mul(goOn, ifOn), mul(stop, ifOff));
      const scale = v128.and(div(one, either), f64x2.ne(either, zero));
      on = i < last ? one : f64x2.pmin(one, mul(mul(goOn, ifOn), scale));
      const satisfiedAndOn = mul(mul(satisfiedOn, ifOn), scale);
      const satisfiedAndOff = mul(mul(satisfiedOff, ifOff), scale);
      const satisfied = f64x2.pmin(one, add(satisfiedAndOn, satisfiedAndOff));
      count(roleAt(roles, SATISFACTION), i, twin, w, mul(w, satisfied));
      count(roleAt(roles, AFTER_SATISFIED), i, twin, mul(w, satisfied), mul(w, satisfiedAndOn));
      count(
        roleAt(roles, AFTER_UNSATISFIED),
        i,
        twin,
        mul(w, sub(one, satisfied)),
        mul(w, mul(mul(mul(sub(one, s), u), ifOn), scale)),
      );
    }

    // Below the last click, the chance of having been examined dwindles.
    let examined = mul(w, on);
    let i = isCounted ? last + 1 : end + 1;
    if (isDirect && i <= end) {
      const until = entries + (end << 2);
      let kept = scratch + ((i - from) << 5);
      let reach = div(examined, quiet);
      for (let at = entries + (i << 2); ; at += 4) {
        const a = v128.load(kept, 16);
        if (counting == CLASSIC) countBoth(counts, at, apart, w, mul(a, sub(w, examined)));
        else countBoth(counts, at, apart, examined, zero);
        if (at == until) break;
        skipTrials = add(skipTrials, examined);
        reach = mul(reach, mul(sub(one, a), commonSkip));
        examined = f64x2.pmin(examined, mul(reach, v128.load((kept += 32))));
        skipSuccesses = add(skipSuccesses, examined);
      }
      i = end + 1;
    }
    for (; i <= end; i++) {
      if (counting == CLASSIC) count(attraction, i, twin, w, mul(chances(attraction, i, twin), sub(w, examined)));
      else count(attraction, i, twin, examined, zero);
      if (i == end) break;
      const next = mul(examined, couple(scratch, 2 * (i - from)));
      count(afterSkip, i, twin, examined, next);
      examined = next;
    }

    if (v128.any_true(f64x2.lt(tail, small))) {
      const own = first(tail) < SMALL ? logQuiet(roles, last + 1, end) : Math.log(first(tail));
      const others = second(tail) < SMALL ? logQuiet(roles, last + 1 + twin, end + twin) : Math.log(second(tail));
      logScale = add(logScale, both(own, others));
    } else likelihood = mul(likelihood, tail);
    // A logarithm costs more than the rest of a row, so unweighted rows share one.
    const shares = v128.and(f64x2.eq(w, one), f64x2.gt(likelihood, small));
    const alone = rowLogs ? 3 : i64x2.bitmask(v128.andnot(f64x2.ne(w, zero), shares));
    if (alone & 1) logScale = f64x2.replace_lane(logScale, 0, first(logScale) + Math.log(first(likelihood)));
    if (alone & 2) logScale = f64x2.replace_lane(logScale, 1, second(logScale) + Math.log(second(likelihood)));
    total = add(total, v128.and(mul(w, logScale), f64x2.ne(w, zero)));
    if (rowLogs) {
      setReal(rowLogs, row, first(logScale));
      setReal(rowLogs, other, second(logScale));
      continue;
    }
    product = mul(product, v128.bitselect(likelihood, one, shares));
    if (!v128.any_true(f64x2.lt(product, small))) continue;
    total = add(total, logs(product));
    product = one;
  }
  if (isCounted && isPlain) count(afterSkip, 0, 0, skipTrials, skipSuccesses);
  total = add(total, logs(product));
  return first(total) + second(total);
}
