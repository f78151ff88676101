import { changed, Frame, inChunks } from '../../kernels/frame.ts';
import { plainArray } from '../../util/arrays.ts';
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

function cpuStepper(problem: Problem, allocate = plainArray): Stepper<Float64Array> {
  const { layout } = problem;
  const pass = cpuPass(problem);
  const counts = allocate(Float64Array, 2 * layout.size);
  const spare: Float64Array[] = [];
  const fresh = (): Float64Array => spare.pop() ?? allocate(Float64Array, layout.size);
  const copyOf = (vector: Float64Array): Float64Array => {
    const copy = fresh();
    copy.set(vector);
    return copy;
  };
  const unread: StepReport[] = [];
  return {
    upload: copyOf,
    download: async (vector) => vector.slice(),
    release: (...vectors) => void spare.push(...vectors),
    step(from, priors) {
      const logLikelihood = pass(from, counts);
      const next = fresh();
      next.set(layout.constants);
      const tables = layout.segments.map((segment, index) => {
        if (!segment.table.fixed) return maximise(segment, priors[index], counts, from, next);
        next.set(from.subarray(segment.offset, segment.offset + segment.size), segment.offset);
        return null;
      });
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

/** Writes one table of `next`, and sums up what `p` holds there. */
function maximise(
  { offset, size }: Segment,
  prior: Prior,
  counts: Float64Array,
  p: Float64Array,
  next: Float64Array,
): TableSums {
  const { strength } = prior;
  const mean = prior.mean ?? learnedMean(counts.subarray(2 * offset, 2 * (offset + size)), strength);
  const frame = new Frame();
  const sums = new Float64Array(2);
  let entries = 0;
  inChunks(offset, offset + size, (from, to) => {
    const [own, values] = [counts.subarray(2 * from, 2 * to), p.subarray(from, to)];
    entries += frame.run(
      'maximise',
      to - from,
      own,
      values,
      changed(next.subarray(from, to)),
      strength,
      mean,
      changed(sums),
    );
  });
  return { mean, entries, logSuccess: sums[0], logFailure: sums[1] };
}

/** Solves mean = the average of (successes + w mean) / (trials + w). Entries without trials drop out of it. */
function learnedMean(counts: Float64Array, strength: number): number {
  const frame = new Frame();
  const sums = Float64Array.of(MEAN_GUARD, MEAN_GUARD / 2);
  inChunks(0, counts.length / 2, (from, to) =>
    frame.run('meanSums', to - from, counts.subarray(2 * from, 2 * to), strength, changed(sums)),
  );
  return sums[1] / sums[0];
}

/** p0 + 2αr + α²v with r = p1 - p0, v = p2 - 2 p1 + p0 and α = |r| / |v|, the norms weighted by trials. Overwrites p2. */
function leap(
  p0: Float64Array,
  p1: Float64Array,
  p2: Float64Array,
  counts: Float64Array,
  maxStep: number,
): Float64Array {
  const frame = new Frame();
  const norms = Float64Array.of(0, 1e-30);
  const parts = (from: number, to: number): Float64Array[] => [p0, p1, p2].map((p) => p.subarray(from, to));
  inChunks(0, p0.length, (from, to) =>
    frame.run('leapNorms', to - from, counts.subarray(2 * from, 2 * to), ...parts(from, to), changed(norms)),
  );
  const alpha = clamp(Math.sqrt(norms[0] / norms[1]), 1, maxStep);
  inChunks(0, p0.length, (from, to) => {
    const [first, second, third] = parts(from, to);
    frame.run('leap', to - from, first, second, changed(third), alpha, LEAP_GUARD);
  });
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
