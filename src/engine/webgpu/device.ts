import type { Tensor } from '@tensorflow/tfjs';
import type { WebGPUBackend, WebGPUProgram } from '@tensorflow/tfjs-backend-webgpu';
import { loadTensorFlow, type TensorFlow } from '../tensorflow.ts';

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

export interface Device {
  tf: TensorFlow;
  /** The most bytes in one tensor, and the most threads in a one-dimensional dispatch. */
  maxBytes: number;
  maxThreads: number;
  run(program: Program): Tensor;
  /** Rejects once the device is lost or has reported an error, since its buffers then hold nonsense. */
  read(tensor: Tensor): Promise<Float32Array>;
}

export async function openDevice(): Promise<Device> {
  const tf = await loadTensorFlow('webgpu');
  // Or small tensors would be worked on by the CPU, with a read-back each time.
  tf.env().set('WEBGPU_CPU_FORWARD', false);
  const backend = tf.backend() as unknown as WebGPUBackend;
  const { device } = backend;
  let fault: Error | undefined;
  void device.lost.then(() => (fault = new Error('The GPU device was lost.')));
  device.addEventListener('uncapturederror', (event) => {
    event.preventDefault();
    fault ??= new Error(
      `The GPU reported an error: ${(event as GPUUncapturedErrorEvent).error.message.split('\n')[0]}`,
    );
  });

  return {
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
    async read(tensor) {
      const values = await tensor.data().catch((error: unknown) => {
        throw fault ?? new Error('The GPU device was lost.', { cause: error });
      });
      if (fault) throw fault;
      return values as Float32Array;
    },
  };
}
