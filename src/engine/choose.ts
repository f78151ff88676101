import { messageOf } from '../util/errors.ts';
import { findAdapter } from './adapter.ts';
import { cpuBackend } from './cpu/backend.ts';
import type { Backend, BackendName } from './engine.ts';

export type BackendWish = BackendName | 'auto';

export interface BackendChoice {
  backend: Backend;
  /** Why this one, as a sentence. */
  reason: string;
}

/** Whether WebGPU is worth trying. This loads no TensorFlow.js. */
export async function planBackend(wish: BackendWish): Promise<{ name: BackendName; reason: string }> {
  if (wish === 'cpu') return { name: 'cpu', reason: 'The settings ask for it.' };
  const { kind, name } = await findAdapter();
  if (kind === 'none') return { name: 'cpu', reason: 'No WebGPU adapter is available.' };
  if (kind === 'software' && wish === 'auto') {
    return { name: 'cpu', reason: `The only WebGPU adapter (${name}) is a software one, which is slower.` };
  }
  return { name: 'webgpu', reason: `The ${kind} adapter (${name}) passed a comparison with the CPU.` };
}

export async function chooseBackend(wish: BackendWish): Promise<BackendChoice> {
  const { name, reason } = await planBackend(wish);
  if (name === 'cpu') return { backend: cpuBackend, reason };
  try {
    return { backend: await (await import('./webgpu/backend.ts')).webgpuBackend(), reason };
  } catch (error) {
    return { backend: cpuBackend, reason: `WebGPU could not be used. ${messageOf(error)}` };
  }
}
