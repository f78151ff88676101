import type { Stepper } from '../../engine/engine.ts';
import { changed, Frame, inChunks } from '../../kernels/frame.ts';
import { largest } from '../../util/math.ts';
import { pause } from '../../util/pause.ts';
import { Anderson, SKETCH } from './anderson.ts';
import type { RankerState } from './state.ts';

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
  const anderson = new Anderson(state.all, bucketsOf(state, pairHash), state.allocate);
  let [shortest, shortestAt] = [Infinity, 0];
  for (let steps = 1, calm = 0; ; steps++) {
    anderson.beginStep();
    const { counts, logLikelihood } = await state.step(stepper.count);
    if (!Number.isFinite(logLikelihood)) throw new Error('The log-likelihood is not finite.');
    onStep?.(steps, logLikelihood, counts);
    await pause();
    if (steps === maxSteps) return { steps, converged: calm >= CALM_STEPS, counts };
    if (steps < plainSteps || calm >= CALM_STEPS) continue;

    if ((steps - plainSteps) % RESCALE_STEPS === 0) findScales(state, counts, anderson.scales);
    const { length, gain: ofLeap } = anderson.endStep();
    const gain = length + ofLeap;
    if (length < shortest) [shortest, shortestAt] = [length, steps];
    // Leaps that get nowhere are shortened, until they are plain steps.
    const trust = 0.5 ** Math.floor((steps - shortestAt) / PATIENCE);
    calm = Math.max(length, trust * Math.abs(gain)) < tolerance ? calm + 1 : 0;
    if (calm >= CALM_STEPS && !isExact) return { steps, converged: true, counts };
    // A leap against the step leads back to a saddle or an edge that the steps are leaving, so it is turned round.
    if (calm < CALM_STEPS) take(state, anderson, gain > 0 ? trust : -trust);
  }
}

/** Only the probabilities that are learned get one. */
function findScales({ vector, layout }: RankerState, counts: Float64Array, scales: Float32Array): void {
  const frame = new Frame();
  inChunks(layout.constants.length, vector.length, (from, to) => {
    const own = [vector.subarray(from, to), counts.subarray(2 * from, 2 * to)];
    frame.run('findScales', to - from, ...own, changed(scales.subarray(from, to)));
  });
}

function take({ all, vector, positives }: RankerState, anderson: Anderson, trust: number): void {
  const share = trust / Math.max(1, largest(anderson.leap.subarray(positives).map(Math.abs)) / LONGEST_LEAP);
  const room = 1 - LEAP_GUARD;
  anderson.take([0, vector.length], share, room, 0, 1);
  anderson.take([vector.length, positives], share, room, 0);
  anderson.take([positives, all.length], share, room);
}

/** Each slot's place and sign in a count sketch. A pair's come from its texts, so the file's order plays no part. */
function bucketsOf({ layout, all, allocate }: RankerState, pairHash: Int32Array): Uint16Array {
  const buckets = allocate(Uint16Array, all.length);
  layout.segments.forEach(({ table, offset, size }, index) => {
    const own = buckets.subarray(offset, offset + size);
    const keys = table.by === 'pair' ? pairHash : new Int32Array(0);
    const frame = new Frame();
    inChunks(0, size, (from, to) => {
      const some = keys.subarray(from, to);
      frame.run('findBuckets', from, to, index, some.length, some, 2 * SKETCH - 1, changed(own.subarray(from, to)));
    });
  });
  return buckets;
}
