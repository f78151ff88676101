import type * as tensorflow from '@tensorflow/tfjs';

export type TensorFlow = typeof tensorflow;

/** `wasm` is the fast one without a GPU; the plain `cpu` back end serves only as a benchmark's baseline. */
export type TensorBackend = 'webgpu' | 'wasm' | 'cpu';

let wasmLocated = false;

/** Loads TensorFlow.js on demand, and makes a back end the current one. */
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
  return tf;
}
