import type * as tensorflow from '@tensorflow/tfjs';
import type { WebGPUBackend } from '@tensorflow/tfjs-backend-webgpu';
import { guardOf } from './webgpu/guard.ts';

export type TensorFlow = typeof tensorflow;

/** `wasm` is the fast one without a GPU; the plain `cpu` back end serves only as a benchmark's baseline. */
export type TensorBackend = 'webgpu' | 'wasm' | 'cpu';

/** By the engine's name for the back end. */
export const TENSOR_BACKENDS = { cpu: 'wasm', webgpu: 'webgpu' } as const;

let wasmLocated = false;

/** Loads TensorFlow.js on demand, and makes a back end the current one. Reads from WebGPU are guarded. */
export async function loadTensorFlow(backend: TensorBackend): Promise<TensorFlow> {
  const tf = await import('@tensorflow/tfjs');
  tf.env().set('PROD', true);
  if (backend === 'webgpu') await import('@tensorflow/tfjs-backend-webgpu');
  if (backend === 'wasm') {
    const { setWasmPaths } = await import('@tensorflow/tfjs-backend-wasm');
    if (!import.meta.env.SSR && !wasmLocated) {
      wasmLocated = true;
      // Its threads would need a blob: worker, which the content security policy forbids.
      tf.env().set('WASM_HAS_MULTITHREAD_SUPPORT', false);
      setWasmPaths((await import('./wasm-paths.ts')).WASM_PATHS);
    }
  }
  if (!tf.findBackendFactory(backend) || !(await tf.setBackend(backend))) {
    throw new Error(`The ${backend} back end of TensorFlow.js could not start.`);
  }
  if (backend === 'webgpu') {
    // Or small tensors would be worked on by the CPU, with a read-back each time.
    tf.env().set('WEBGPU_CPU_FORWARD', false);
    guardOf(tf.backend() as unknown as WebGPUBackend);
  }
  return tf;
}
