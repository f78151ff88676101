import type { WebGPUBackend } from '@tensorflow/tfjs-backend-webgpu';
import { poolOf } from './pool.ts';

/** A failed allocation causes errors of validation too, so it is listed first. */
const SCOPES: GPUErrorFilter[] = ['out-of-memory', 'internal', 'validation'];
const LOST = 'The GPU device was lost.';

export interface Guard {
  /** Ends a job: gives back the memory that no tensor uses, and rejects if anything has gone wrong. */
  settle(): Promise<void>;
}

const guards = new WeakMap<WebGPUBackend, Guard>();

/**
 * Makes every read of the back end reject once the device is lost or has reported an error. WebGPU throws nothing
 * then: it skips the work, and the buffers hold zeros or stale values.
 */
export function guardOf(backend: WebGPUBackend): Guard {
  if (!guards.has(backend)) guards.set(backend, guard(backend));
  return guards.get(backend)!;
}

function guard(backend: WebGPUBackend): Guard {
  const { device } = backend;
  const pool = poolOf(backend);
  let fault: Error | undefined;
  const report = ({ message }: GPUError): void =>
    void (fault ??= new Error(`The GPU reported an error: ${message.split('\n')[0].replace(/\.?$/, '.')}`));
  void device.lost.then(() => (fault ??= new Error(LOST)));
  device.addEventListener('uncapturederror', (event) => report((event as GPUUncapturedErrorEvent).error));

  // An event may come after the read that it spoils. A scope answers for all the work before it.
  const openScopes = (): void => SCOPES.toReversed().forEach((filter) => device.pushErrorScope(filter));
  let checked: Promise<unknown> = Promise.resolve();
  const check = async (): Promise<void> => {
    const errors = Promise.all(SCOPES.map(() => device.popErrorScope().catch((error: Error) => error)));
    openScopes();
    // Reads overlap, and an error shows only in the scopes of the first.
    await (checked = checked.then(async () => (await errors).forEach((error) => error && report(error as GPUError))));
    if (fault) throw fault;
  };
  openScopes();

  const read = backend.getBufferData.bind(backend);
  backend.getBufferData = async (buffer) => {
    // Side by side, since some browsers take 100 ms over each answer.
    const [values] = await Promise.allSettled([read(buffer), check()]);
    if (values.status === 'rejected') throw (fault ??= new Error(LOST, { cause: values.reason }));
    if (fault) throw fault;
    pool.bound();
    return values.value;
  };
  return {
    settle() {
      pool.reset();
      return check();
    },
  };
}
