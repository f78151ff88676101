import { InputError } from '../util/errors.ts';
import { findAdapter } from './adapter.ts';
import type { BackendName } from './engine.ts';
import { timeBoth, timeReadBack, type Workload } from './timing.ts';
import type { Device } from './webgpu/device.ts';

export type BackendWish = BackendName | 'auto';

export interface BackendChoice {
  name: BackendName;
  /** Why this one, as a sentence. */
  reason: string;
}

export interface Placed<T> extends BackendChoice {
  value: T;
  /** Set if WebGPU was wanted and failed. */
  warning?: string;
}

/** The CPU ends a shorter job before WebGPU has loaded, compiled and been timed. */
const SMALL_JOB_SECONDS = 1;
/** The timing is rough, and the CPU is the more precise. */
const LEAST_GAIN = 1.25;

/** After one failure, this thread leaves the GPU alone. */
let failure: string | undefined;

/** Whether WebGPU is worth trying. This loads no TensorFlow.js. */
export async function planBackend(wish: BackendWish): Promise<BackendChoice> {
  if (wish === 'cpu') return { name: 'cpu', reason: 'The settings ask for it.' };
  const { kind, name } = await findAdapter();
  if (kind === 'none') return { name: 'cpu', reason: 'No WebGPU adapter is available.' };
  const adapter = name ? `adapter (${name})` : 'adapter';
  if (kind === 'software' && wish === 'auto') {
    return { name: 'cpu', reason: `The only WebGPU ${adapter} is a software one, which is slower.` };
  }
  return { name: 'webgpu', reason: `The ${kind} ${adapter} is in use.` };
}

/**
 * The way to the GPU for every bench. It runs the job where it is wished or, under `auto`, where it is faster. If
 * anything fails on the GPU the job starts again on the CPU, so `job` must keep nothing from one call to the next.
 */
export async function runOnBackend<T>(
  wish: BackendWish,
  workload: Workload,
  job: (on: BackendName) => Promise<T>,
): Promise<Placed<T>> {
  const onCpu = async (reason: string, hasFailed = false): Promise<Placed<T>> => ({
    value: await job('cpu'),
    name: 'cpu',
    reason,
    warning: hasFailed ? `${reason} Fitting went on with the CPU.` : undefined,
  });
  const plan = await planBackend(wish);
  if (plan.name === 'cpu') return onCpu(plan.reason, wish === 'webgpu');
  if (wish === 'auto' && workload.cpuSeconds < SMALL_JOB_SECONDS) {
    return onCpu('The job is too small to gain from WebGPU.');
  }
  if (failure) return onCpu(failure, true);

  let device: Device | undefined;
  let choice = plan;
  try {
    device = await (await import('./webgpu/device.ts')).openDevice();
    try {
      if (wish === 'auto') choice = await chooseByTiming(device, workload, plan);
      if (choice.name === 'webgpu') return { ...choice, value: await job('webgpu') };
    } finally {
      // A fault that this finds replaces the job's result, or the error that it led to.
      await device.settle();
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
    device?.destroy();
    // Not `messageOf`, whose advice on memory is for the CPU's.
    failure = (error instanceof Error ? error.message : String(error)).replace(/\.?$/, '.');
    return onCpu(failure, true);
  }
  return onCpu(choice.reason);
}

async function chooseByTiming({ tf }: Device, workload: Workload, plan: BackendChoice): Promise<BackendChoice> {
  const { cpu, gpu } = await timeBoth(workload.trial(), await timeReadBack(tf));
  const [onCpu, onGpu] = [cpu, gpu].map((seconds) => `${Number((1000 * seconds).toPrecision(2))} ms`);
  return LEAST_GAIN * gpu < cpu
    ? {
        name: 'webgpu',
        reason: `${plan.reason} By a short timing, a step takes ${onGpu} there and ${onCpu} on the CPU.`,
      }
    : { name: 'cpu', reason: `By a short timing, a step takes ${onCpu} on the CPU and ${onGpu} or more on WebGPU.` };
}
