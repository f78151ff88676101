import { clamp, sigmoid } from '../../util/math.ts';
import {
  CERTAIN_LOGIT,
  LEAP_GUARD,
  MEAN_GUARD,
  type Backend,
  type Prior,
  type Stepper,
  type StepReport,
  type TableSums,
  type TensorPass,
} from '../engine.ts';
import type { Segment } from '../layout.ts';
import type { Problem } from '../problem.ts';
import { loadTensorFlow, type TensorFlow } from '../tensorflow.ts';
import { cpuPass } from './pass.ts';

export const cpuBackend: Backend = {
  name: 'cpu',
  stepper: cpuStepper,
  async tensors() {
    const tf = await loadTensorFlow('wasm');
    return { tf, open: (problem) => cpuTensorPass(tf, problem) };
  },
};

function cpuStepper(problem: Problem): Stepper<Float64Array> {
  const { layout } = problem;
  const pass = cpuPass(problem);
  const counts = new Float64Array(2 * layout.size);
  const spare: Float64Array[] = [];
  const copyOf = (vector: Float64Array): Float64Array => {
    const copy = spare.pop() ?? new Float64Array(layout.size);
    copy.set(vector);
    return copy;
  };
  const unread: StepReport[] = [];
  return {
    upload: copyOf,
    download: async (vector) => copyOf(vector),
    release: (...vectors) => void spare.push(...vectors),
    step(from, priors) {
      const logLikelihood = pass(from, counts);
      const next = copyOf(from);
      const tables = layout.segments.map((segment, index) =>
        segment.table.fixed ? null : maximise(segment, priors[index], counts, next),
      );
      unread.push({ logLikelihood, tables });
      return next;
    },
    stepsPerRead: 1,
    reports: async () => unread.splice(0),
    count: async (probabilities) => ({ logLikelihood: pass(probabilities, counts), counts }),
    extrapolate: (first, second, third, maxStep) => leap(first, second, copyOf(third), counts, maxStep),
    dispose: () => void spare.splice(0),
  };
}

/** Replaces one table of `p`, and sums up what it held before. */
function maximise({ offset, size }: Segment, prior: Prior, counts: Float64Array, p: Float64Array): TableSums {
  const { strength } = prior;
  const mean = prior.mean ?? learnedMean(counts.subarray(2 * offset, 2 * (offset + size)), strength);
  const sums = { mean, entries: 0, logSuccess: 0, logFailure: 0 };
  let success = 1;
  let failure = 1;
  let entries = 0;
  for (let slot = offset; slot < offset + size; slot++) {
    const trials = counts[2 * slot];
    // Without a branch, which would be mispredicted often: an entry without trials gives the factor 1.
    const isTried = +(trials > 0);
    entries += isTried;
    success *= isTried * p[slot] + (1 - isTried);
    failure *= 1 - isTried * p[slot];
    if (success < 1e-250 || failure < 1e-250) {
      sums.logSuccess += Math.log(success);
      sums.logFailure += Math.log(failure);
      success = failure = 1;
    }
    p[slot] = (counts[2 * slot + 1] + strength * mean) / (trials + strength);
  }
  return {
    mean,
    entries,
    logSuccess: sums.logSuccess + Math.log(success),
    logFailure: sums.logFailure + Math.log(failure),
  };
}

/** Solves mean = the average of (successes + w mean) / (trials + w). Entries without trials drop out of it. */
function learnedMean(counts: Float64Array, strength: number): number {
  let successes = MEAN_GUARD / 2;
  let trials = MEAN_GUARD;
  for (let i = 0; i < counts.length; i += 2) {
    const scale = 1 / (counts[i] + strength);
    trials += counts[i] * scale;
    successes += counts[i + 1] * scale;
  }
  return successes / trials;
}

/** p0 + 2αr + α²v with r = p1 - p0, v = p2 - 2 p1 + p0 and α = |r| / |v|, the norms weighted by trials. Overwrites p2. */
function leap(
  p0: Float64Array,
  p1: Float64Array,
  p2: Float64Array,
  counts: Float64Array,
  maxStep: number,
): Float64Array {
  let rr = 0;
  let vv = 1e-30;
  for (let slot = 0; slot < p0.length; slot++) {
    const r = p1[slot] - p0[slot];
    const v = p2[slot] - p1[slot] - r;
    rr += counts[2 * slot] * r * r;
    vv += counts[2 * slot] * v * v;
  }
  const alpha = clamp(Math.sqrt(rr / vv), 1, maxStep);
  for (let slot = 0; slot < p0.length; slot++) {
    const r = p1[slot] - p0[slot];
    const v = p2[slot] - p1[slot] - r;
    p2[slot] = clamp(p0[slot] + alpha * (2 * r + alpha * v), LEAP_GUARD * p2[slot], 1 - LEAP_GUARD * (1 - p2[slot]));
  }
  return p2;
}

function cpuTensorPass(tf: TensorFlow, problem: Problem): TensorPass {
  const pass = cpuPass(problem);
  const { size } = problem.layout;
  return {
    run(logits) {
      const values = logits.dataSync();
      const p = new Float64Array(size);
      for (let slot = 0; slot < size; slot++) {
        p[slot] =
          Math.abs(values[slot]) === CERTAIN_LOGIT ? Number(values[slot] > 0) : sigmoid(clamp(values[slot], -30, 30));
      }
      const counts = new Float64Array(2 * size + 2);
      counts[2 * size] = pass(p, counts);
      return tf.tensor2d(new Float32Array(counts), [size + 1, 2]);
    },
    dispose() {},
  };
}
