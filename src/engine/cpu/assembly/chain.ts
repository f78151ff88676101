// AssemblyScript, compiled to WebAssembly by scripts/assembly.mjs. Arguments of type usize are addresses.

const SMALL = 1e-100;
const FLOOR = 1e-150;
const CLASSIC = 1;
const LAST_CLICK = 2;

// The places of the roles in `bindings`. Each has its table's offset, the address of its entries, and its mask.
const ATTRACTION = 0;
const SATISFACTION = 1;
const AFTER_SKIP = 2;
const AFTER_UNSATISFIED = 3;
const AFTER_SATISFIED = 4;

function integer(array: usize, index: i32): i32 {
  return load<i32>(array + (index << 2));
}

function real(array: usize, index: i32): f64 {
  return load<f64>(array + (index << 3));
}

function slotOf(bindings: usize, role: i32, result: i32): i32 {
  const binding = bindings + 12 * role;
  return load<i32>(binding) + integer(load<usize>(binding, 4), result & load<i32>(binding, 8));
}

/** Trials and successes stand side by side, so one vector operation adds both. */
function add(counts: usize, slot: i32, trials: f64, successes: f64): void {
  const place = counts + (slot << 4);
  v128.store(place, f64x2.add(v128.load(place), f64x2.replace_lane(f64x2.splat(trials), 1, successes)));
}

/** Where free memory begins. */
export function heapBase(): usize {
  return __heap_base;
}

/** ln P(no click on results from..end) when that underflows, which takes a user who never stops before the end. */
function logQuiet(bindings: usize, p: usize, from: i32, end: i32): f64 {
  let logChance = 0.0;
  for (let i = end; i >= from; i--) {
    const n = real(p, slotOf(bindings, AFTER_SKIP, i));
    if (n < 1) logChance = Math.log(n * Math.exp(logChance) + (1 - n));
    logChance += Math.log1p(-real(p, slotOf(bindings, ATTRACTION, i)));
  }
  return logChance;
}

/**
 * A pass of the chain family over some rows, on products that are rescaled. `counts` and `rowLogs` may be 0.
 * `wentOn` is scratch space for P(went on after a result | examined it, all clicks).
 */
export function pass(
  rows: i32,
  visits: usize,
  start: usize,
  weight: usize,
  click: usize,
  bindings: usize,
  p: usize,
  counts: usize,
  rowLogs: usize,
  wentOn: usize,
  counting: i32,
  logImpossible: f64,
): f64 {
  const aOffset = integer(bindings, 3 * ATTRACTION);
  const aEntries = <usize>integer(bindings, 3 * ATTRACTION + 1);
  const aMask = integer(bindings, 3 * ATTRACTION + 2);
  const skipSlot = integer(bindings, 3 * AFTER_SKIP);
  const isSkipCommon = integer(bindings, 3 * AFTER_SKIP + 2) == 0;
  const commonSkip = real(p, skipSlot);
  const first = integer(start, 0);
  let skipTrials = 0.0;
  let skipSuccesses = 0.0;
  let total = 0.0;
  let product = 1.0;

  for (let visit = 0; visit < rows; visit++) {
    const row = integer(visits, visit);
    const w = real(weight, row);
    if (w == 0) continue;
    const from = integer(start, row) - first;
    const end = integer(start, row + 1) - first - 1;

    // Up from the end to the last click: quiet = P(no click from here on | examined here).
    let last = end;
    let quiet = 1.0;
    for (; last >= from && load<u8>(click + last) == 0; last--) {
      const n = isSkipCommon ? commonSkip : real(p, slotOf(bindings, AFTER_SKIP, last));
      const skip = 1 - real(p, aOffset + integer(aEntries, last & aMask));
      const on = n * quiet;
      store<f64>(wentOn + ((last - from) << 3), on / (on + (1 - n)));
      // In this order each rank waits on the one below for just a product and a sum.
      quiet = skip * n * quiet + (skip * (1 - n) + FLOOR);
    }

    // Down to the last click, every result was examined.
    let likelihood = 1.0;
    let logScale = 0.0;
    let tail = last < from ? quiet : 1.0;
    let on = 1.0;
    for (let i = from; i <= last; i++) {
      const aSlot = aOffset + integer(aEntries, i & aMask);
      if (likelihood < SMALL) {
        logScale += Math.log(likelihood);
        likelihood = 1;
      }
      if (load<u8>(click + i) == 0) {
        const nSlot = isSkipCommon ? skipSlot : slotOf(bindings, AFTER_SKIP, i);
        likelihood *= (1 - real(p, aSlot)) * real(p, nSlot);
        if (!counts) continue;
        add(counts, aSlot, w, 0);
        add(counts, nSlot, w, w);
        continue;
      }
      likelihood *= real(p, aSlot);
      if (counts) add(counts, aSlot, w, w);
      if (i == end && counting != LAST_CLICK) break;

      const sSlot = slotOf(bindings, SATISFACTION, i);
      const uSlot = slotOf(bindings, AFTER_UNSATISFIED, i);
      const vSlot = slotOf(bindings, AFTER_SATISFIED, i);
      const s = real(p, sSlot);
      const satisfiedOn = s * real(p, vSlot);
      const satisfiedOff = s * (1 - real(p, vSlot));
      const goOn = satisfiedOn + (1 - s) * real(p, uSlot);
      const stop = satisfiedOff + (1 - s) * (1 - real(p, uSlot));
      if (goOn == 0) {
        for (let later = i + 1; later <= last; later++) logScale += <f64>load<u8>(click + later) * logImpossible;
        last = i;
      }
      if (i == last) {
        tail = goOn * quiet + stop;
        on = counting == LAST_CLICK ? 0 : (goOn * quiet) / tail;
      } else {
        likelihood *= goOn;
      }
      if (!counts) continue;
      const satisfiedAndOn = satisfiedOn == 0 ? 0.0 : (on * satisfiedOn) / goOn;
      const satisfied = satisfiedAndOn + (satisfiedOff == 0 ? 0.0 : ((1 - on) * satisfiedOff) / stop);
      add(counts, sSlot, w, w * satisfied);
      add(counts, vSlot, w * satisfied, w * satisfiedAndOn);
      add(counts, uSlot, w * (1 - satisfied), w * (on - satisfiedAndOn));
    }

    // Below the last click, the chance of having been examined dwindles.
    let examined = w * on;
    let i = counts ? last + 1 : end + 1;
    // Most results of most models pass through here, so they get a loop without branches.
    if (isSkipCommon && examined > 0) {
      const unexamined = counting == CLASSIC ? 1.0 : 0.0;
      for (; i < end; i++) {
        const aSlot = aOffset + integer(aEntries, i & aMask);
        const hidden = unexamined * (w - examined);
        add(counts, aSlot, examined + hidden, real(p, aSlot) * hidden);
        skipTrials += examined;
        skipSuccesses += examined *= real(wentOn, i - from);
      }
    }
    for (; i <= end; i++) {
      const aSlot = aOffset + integer(aEntries, i & aMask);
      if (counting == CLASSIC) add(counts, aSlot, w, real(p, aSlot) * (w - examined));
      else add(counts, aSlot, examined, 0);
      if (i == end || examined == 0) continue;
      const next = examined * real(wentOn, i - from);
      add(counts, slotOf(bindings, AFTER_SKIP, i), examined, next);
      examined = next;
    }

    if (tail < SMALL) logScale += logQuiet(bindings, p, last + 1, end);
    else likelihood *= tail;
    // A logarithm costs as much as the rest of a row, so unweighted rows share one.
    if (w == 1 && likelihood > SMALL && !rowLogs) {
      total += logScale;
      product *= likelihood;
      if (product > SMALL) continue;
      total += Math.log(product);
      product = 1;
    } else {
      const logLikelihood = logScale + Math.log(likelihood);
      if (rowLogs) store<f64>(rowLogs + (row << 3), logLikelihood);
      total += w * logLikelihood;
    }
  }
  if (counts) add(counts, skipSlot, skipTrials, skipSuccesses);
  return total + Math.log(product);
}
