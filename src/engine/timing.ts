import type { BackendName } from './engine.ts';
import type { TensorFlow } from './tensorflow.ts';

/** What `auto` needs to know of a job. */
export interface Workload {
  /** A guess from its size alone, for one core. */
  cpuSeconds: number;
  trial(): Trial;
}

/** A few steps of a job, or of a sample of it. */
export interface Trial {
  /** How many times as large the job's steps are. */
  scale: number;
  /** The seconds of one step, with its read-backs. */
  time(on: BackendName): Promise<number>;
}

/** Of the job's steps, in seconds. */
export interface Timing {
  cpu: number;
  /** Only the wait for a read-back, if the CPU's whole step is shorter than that. */
  gpu: number;
}

/** What the `wasm` back end manages on one core, roughly. */
export const MULTIPLICATIONS_PER_SECOND = 3e9;
/** The first compiles, and the shortest of the others counts. */
export const TRIAL_STEPS = 3;

export async function timeSteps(step: () => Promise<unknown>): Promise<number> {
  const seconds: number[] = [];
  while (seconds.length < TRIAL_STEPS) {
    const began = performance.now();
    await step();
    seconds.push((performance.now() - began) / 1000);
  }
  return Math.min(...seconds.slice(1));
}

/** `tf` must be on WebGPU. */
export function timeReadBack(tf: TensorFlow): Promise<number> {
  return timeSteps(() => {
    const tensor = tf.tidy(() => tf.neg(tf.scalar(1)));
    return tensor.data().finally(() => tensor.dispose());
  });
}

/** `wait` is the time of a read-back, which does not grow with the job. */
export async function timeBoth({ scale, time }: Trial, wait: number): Promise<Timing> {
  const cpu = scale * (await time('cpu'));
  return { cpu, gpu: cpu <= wait ? wait : wait + scale * Math.max(0, (await time('webgpu')) - wait) };
}
