import type { Tensor, Tensor1D, Tensor2D } from '@tensorflow/tfjs';
import { CERTAIN_LOGIT, LEAP_GUARD, MEAN_GUARD, type Prior, type Stepper, type StepReport } from '../engine.ts';
import type { Problem } from '../problem.ts';
import type { Device } from './device.ts';
import { gpuPass } from './pass.ts';

/** Single precision cannot tell a probability closer to 1 from 1. */
const EDGE = 1e-7;
const SUMS_PER_TABLE = 4;
/** A read-back can take longer than many passes. Each unread step holds a vector of parameters. */
const STEPS_PER_READ = 10;

/** The steps of ../cpu/backend.ts on tensors. Only a few sums per step leave the device. */
export function gpuStepper(device: Device, problem: Problem): Stepper<Tensor1D> {
  const { tf } = device;
  const { segments, size, constants } = problem.layout;
  const pass = gpuPass(device, problem);
  let latestTrials: Tensor | undefined;
  const unread: Tensor[] = [];

  const upload = (probabilities: Float64Array): Tensor1D => tf.tensor1d(Float32Array.from(probabilities));
  // The constants 0 and 1 get huge logits by hand: WGSL leaves the logarithm of 0 undefined.
  const logOf = (chance: Tensor): Tensor =>
    tf.add(tf.log(tf.clipByValue(chance, 1e-30, 1)), tf.mul(tf.sub(tf.sign(chance), 1), CERTAIN_LOGIT));
  const countsAt = (p: Tensor): Tensor => pass.run(tf.sub(logOf(p), logOf(tf.sub(1, p))));

  const maximise = (p: Tensor, trials: Tensor, successes: Tensor, { mean: fixedMean, strength }: Prior): Tensor[] => {
    const evidence = tf.add(trials, strength);
    const average = (counts: Tensor, guard: number): Tensor => tf.add(tf.sum(tf.div(counts, evidence)), guard);
    const mean =
      fixedMean === null
        ? tf.div(average(successes, MEAN_GUARD / 2), average(trials, MEAN_GUARD))
        : tf.scalar(fixedMean);
    const isTried = tf.sign(tf.relu(trials));
    const sums = [p, tf.sub(1, p)].map((chance) =>
      tf.sum(tf.mul(isTried, tf.log(tf.clipByValue(chance, EDGE ** 2, 1)))),
    );
    const next = tf.clipByValue(tf.div(tf.add(successes, tf.mul(mean, strength)), evidence), EDGE ** 2, 1 - EDGE);
    return [next, mean, tf.sum(isTried), ...sums];
  };

  const reportOf = ([logLikelihood, ...sums]: number[]): StepReport => {
    const tables = segments.map(({ table }) => {
      if (table.fixed) return null;
      const [mean, entries, logSuccess, logFailure] = sums.splice(0, SUMS_PER_TABLE);
      return { mean, entries, logSuccess, logFailure };
    });
    return { logLikelihood, tables };
  };

  return {
    upload,
    download: async (vector) => Float64Array.from(await vector.data()),
    release: (...vectors) => tf.dispose(vectors),
    step(from, priors) {
      const kept = tf.tidy(() => {
        const [trials, successes] = tf.unstack(countsAt(from), 1);
        const tables = segments.map(({ table, offset, size: length }, index) => {
          const [p, ...tableCounts] = [from, trials, successes].map((vector) => tf.slice(vector, offset, length));
          return table.fixed ? [p] : maximise(p, tableCounts[0], tableCounts[1], priors[index]);
        });
        const sums = [
          tf.slice(trials, size, 1),
          ...tables.flatMap((table) => table.slice(1).map((sum) => tf.reshape(sum, [1]))),
        ];
        const values = tf.concat([tf.slice(from, 0, constants.length), ...tables.map(([p]) => p)]);
        return { next: values as Tensor1D, trials: tf.slice(trials, 0, size), sums: tf.concat(sums) };
      });
      tf.dispose(latestTrials);
      latestTrials = kept.trials;
      unread.push(kept.sums);
      return kept.next;
    },
    stepsPerRead: STEPS_PER_READ,
    async reports() {
      const all = tf.stack(unread) as Tensor2D;
      tf.dispose(unread.splice(0));
      return (await all.array().finally(() => all.dispose())).map(reportOf);
    },
    async count(probabilities) {
      const tensor = tf.tidy(() => countsAt(upload(probabilities)));
      const values = await tensor.data().finally(() => tensor.dispose());
      return { logLikelihood: values[2 * size], counts: new Float64Array(values.subarray(0, 2 * size)) };
    },
    extrapolate: (first, second, third, maxStep) =>
      tf.tidy(() => {
        const r = tf.sub(second, first);
        const v = tf.sub(tf.sub(third, second), r);
        const [rr, vv] = [r, v].map((change) => tf.sum(tf.mul(latestTrials!, tf.mul(change, change))));
        const alpha = tf.clipByValue(tf.sqrt(tf.div(rr, tf.add(vv, 1e-30))), 1, maxStep);
        const leap = tf.add(first, tf.mul(alpha, tf.add(tf.mul(r, 2), tf.mul(alpha, v))));
        const ceiling = tf.maximum(third, tf.clipByValue(tf.sub(1, tf.mul(tf.sub(1, third), LEAP_GUARD)), 0, 1 - EDGE));
        return tf.minimum(tf.maximum(leap, tf.mul(third, LEAP_GUARD)), ceiling) as Tensor1D;
      }),
    dispose() {
      tf.dispose(latestTrials);
      tf.dispose(unread);
      pass.dispose();
    },
  };
}
