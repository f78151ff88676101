import type { Tensor } from '@tensorflow/tfjs';
import type { WebGPUBackend, WebGPUProgram } from '@tensorflow/tfjs-backend-webgpu';
import { loadTensorFlow, type TensorFlow } from '../tensorflow.ts';
import { guardOf, type Guard } from './guard.ts';

export const WORKGROUP = 64;

/** A WGSL program with one thread per item. It writes pairs of floats to `result`. */
export interface Program {
  code: string;
  /** By the name that the code knows them by. Float tensors are read as pairs, unless listed in `scalars`. */
  inputs: Record<string, Tensor>;
  scalars?: string[];
  threads: number;
  outputPairs: number;
  /** The code sees this as `uniforms.stride`, and the number of threads as `uniforms.threads`. */
  stride?: number;
}

export interface Device extends Guard {
  tf: TensorFlow;
  /** The most bytes in one tensor, and the most threads in a one-dimensional dispatch. */
  maxBytes: number;
  maxThreads: number;
  run(program: Program): Tensor;
  /** Frees all its memory, for good. */
  destroy(): void;
}

/** Also makes it the current back end of TensorFlow.js. A thread has one device. */
export async function openDevice(): Promise<Device> {
  const tf = await loadTensorFlow('webgpu');
  const backend = tf.backend() as unknown as WebGPUBackend;
  const { device } = backend;

  return {
    ...guardOf(backend),
    tf,
    maxBytes: Math.min(device.limits.maxStorageBufferBindingSize, device.limits.maxBufferSize),
    maxThreads: device.limits.maxComputeWorkgroupsPerDimension * WORKGROUP,
    run({ code, inputs, scalars = [], threads, outputPairs, stride = 0 }) {
      const program: WebGPUProgram = {
        shaderKey: code,
        variableNames: Object.keys(inputs),
        variableComponents: Object.entries(inputs).map(([name, { dtype }]) =>
          dtype === 'int32' || scalars.includes(name) ? 1 : 2,
        ),
        outputShape: [2 * outputPairs],
        outputComponent: 2,
        uniforms: 'threads : i32, stride : i32,',
        workgroupSize: [WORKGROUP, 1, 1],
        dispatchLayout: { x: [0] },
        dispatch: [Math.ceil(threads / WORKGROUP), 1, 1],
        getUserCode: () => code,
      };
      const uniforms = [threads, stride].map((value) => ({ type: 'int32', data: [value] }));
      const output = backend.runWebGPUProgram(program, Object.values(inputs), 'float32', uniforms);
      return tf.engine().makeTensorFromTensorInfo(output);
    },
    destroy: () => device.destroy(),
  };
}
