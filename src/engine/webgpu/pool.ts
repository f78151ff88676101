import type { WebGPUBackend } from '@tensorflow/tfjs-backend-webgpu';

const LEAST_CEILING = 64 * 2 ** 20;

/** What TensorFlow.js keeps private. It has no way of its own to free only the idle buffers. */
interface Internals {
  commandEncoder: GPUCommandEncoder | null;
  bufferManager: { freeBuffers: Map<string, GPUBuffer[]>; numFreeBuffers: number; numBytesAllocated: number };
}

/** The back end keeps every buffer for a later tensor of exactly its size, which may never come. */
export interface Pool {
  /** Between steps: frees the idle buffers once the pool is twice what a step needs, as when batches vary in size. */
  bound(): void;
  /** Between jobs: frees the idle buffers. */
  reset(): void;
}

export function poolOf(backend: WebGPUBackend): Pool {
  const internals = backend as unknown as Internals;
  const manager = internals.bufferManager;
  let ceiling = LEAST_CEILING;
  let isFresh = true;
  const empty = (): void => {
    // Commands that are not yet submitted may still use an idle buffer.
    backend.endComputePassEncoder();
    if (internals.commandEncoder) backend.submitQueue();
    // The keys stay, as the manager expects them.
    for (const buffers of manager.freeBuffers.values()) {
      for (const buffer of buffers.splice(0)) {
        manager.numBytesAllocated -= buffer.size;
        buffer.destroy();
      }
    }
    manager.numFreeBuffers = 0;
    isFresh = true;
  };
  return {
    bound() {
      if (isFresh) ceiling = Math.max(ceiling, 2 * manager.numBytesAllocated);
      isFresh = false;
      if (manager.numBytesAllocated > ceiling) empty();
    },
    reset() {
      empty();
      ceiling = LEAST_CEILING;
    },
  };
}
