import type { Stepper } from '../../engine/engine.ts';
import { clamp, largest } from '../../util/math.ts';
import { pause } from '../../util/pause.ts';
import { mix } from '../../util/random.ts';
import { Anderson } from './anderson.ts';
import type { RankerState } from './state.ts';

const SKETCH = 1024;
/** A leap leaves a value at least this share of its distance from 0 and from 1. */
const LEAP_GUARD = 0.3;
/** In any coefficient. A leap is linear, and the priors are exponential in these. */
const LONGEST_LEAP = 0.25;
/** The estimate of the distance left is too low now and then, so it must stay small for this many steps. */
const CALM_STEPS = 3;
const RESCALE_STEPS = 10;
/** Steps without a shorter one, after which leaps are halved. */
const PATIENCE = 15;

export interface Schedule {
  maxSteps: number;
  /** Steps before the first leap. */
  plainSteps: number;
  /** Converged: the squared distance left, in standard errors, is under this. */
  tolerance: number;
  /** Whether to take all the steps even so. */
  isExact?: boolean;
  onStep?(step: number, logLikelihood: number, counts: Float64Array): void;
}

export interface Solved {
  steps: number;
  converged: boolean;
  /** Of the last step. */
  counts: Float64Array;
}

/**
 * Steps until nothing moves. The slope of attraction on the rank and that of examination can nearly stand in for each
 * other, so plain steps would need hundreds of passes, and their length says little of the distance left.
 */
export async function solve(
  state: RankerState,
  stepper: Stepper,
  pairHash: Int32Array,
  { maxSteps, plainSteps, tolerance, isExact, onStep }: Schedule,
): Promise<Solved> {
  const { all, vector } = state;
  const buckets = bucketsOf(state, pairHash);
  const anderson = new Anderson();
  let [shortest, shortestAt] = [Infinity, 0];
  const scales = new Float32Array(vector.length);
  /** First the parameters before a step, then their change × their precision. */
  const pull = new Float64Array(vector.length);
  for (let steps = 1, calm = 0; ; steps++) {
    pull.set(vector);
    const { counts, logLikelihood } = await state.step(stepper.count);
    if (!Number.isFinite(logLikelihood)) throw new Error('The log-likelihood is not finite.');
    onStep?.(steps, logLikelihood, counts);
    await pause();
    if (steps === maxSteps) return { steps, converged: calm >= CALM_STEPS, counts };
    if (steps < plainSteps || calm >= CALM_STEPS) continue;

    if ((steps - plainSteps) % RESCALE_STEPS === 0) findScales(state, counts, scales);
    const { sketch, length } = sketchChange(vector, pull, scales, buckets);
    const leap = anderson.leapFrom(all, sketch);
    const gain = length + gainOf(leap, pull);
    if (length < shortest) [shortest, shortestAt] = [length, steps];
    // Leaps that get nowhere are shortened, until they are plain steps.
    const trust = 0.5 ** Math.floor((steps - shortestAt) / PATIENCE);
    calm = Math.max(length, trust * Math.abs(gain)) < tolerance ? calm + 1 : 0;
    if (calm >= CALM_STEPS && !isExact) return { steps, converged: true, counts };
    // A leap against the step leads back to a saddle or an edge that the steps are leaving, so it is turned round.
    if (calm < CALM_STEPS) take(state, leap, gain > 0 ? trust : -trust);
  }
}

/** About 1 / each value's standard error; 0 for constants. */
function findScales({ vector, layout }: RankerState, counts: Float64Array, scales: Float32Array): void {
  for (let slot = layout.constants.length; slot < vector.length; slot++)
    scales[slot] = Math.sqrt(Math.max(0, counts[2 * slot]) / (vector[slot] * (1.1 - vector[slot]) + 1e-9));
}

/** A step's change in standard errors: a count sketch of it, and its squared length. */
function sketchChange(
  vector: Float64Array,
  pull: Float64Array,
  scales: Float32Array,
  buckets: Uint16Array,
): { sketch: Float64Array; length: number } {
  const signed = new Float64Array(2 * SKETCH);
  let length = 0;
  for (let slot = 0; slot < vector.length; slot++) {
    const change = scales[slot] * (vector[slot] - pull[slot]);
    signed[buckets[slot]] += change;
    length += change * change;
    pull[slot] = scales[slot] * change;
  }
  return { sketch: signed.slice(0, SKETCH).map((plus, bucket) => plus - signed[SKETCH + bucket]), length };
}

function gainOf(leap: Float32Array, pull: Float64Array): number {
  let gain = 0;
  for (let slot = 0; slot < pull.length; slot++) gain += leap[slot] * pull[slot];
  return gain;
}

function take({ all, vector, positives }: RankerState, leap: Float32Array, trust: number): void {
  const share = trust / Math.max(1, largest(leap.subarray(positives).map(Math.abs)) / LONGEST_LEAP);
  const room = 1 - LEAP_GUARD;
  for (let i = 0; i < vector.length; i++) all[i] += clamp(share * leap[i], -room * all[i], room * (1 - all[i]));
  for (let i = vector.length; i < positives; i++) all[i] += Math.max(share * leap[i], -room * all[i]);
  for (let i = positives; i < all.length; i++) all[i] += share * leap[i];
}

/** Each slot's place and sign in a count sketch. A pair's come from its texts, so the file's order plays no part. */
function bucketsOf({ layout }: RankerState, pairHash: Int32Array): Uint16Array {
  const buckets = new Uint16Array(layout.size);
  layout.segments.forEach(({ table, offset, size }, index) => {
    for (let entry = 0; entry < size; entry++) {
      const key = table.by === 'pair' && entry < pairHash.length ? pairHash[entry] : entry;
      buckets[offset + entry] = mix(index, key) & (2 * SKETCH - 1);
    }
  });
  return buckets;
}
