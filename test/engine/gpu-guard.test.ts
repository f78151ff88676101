import { expect, test } from 'vitest';
import { timeBoth } from '../../src/engine/timing.ts';
import { guardOf } from '../../src/engine/webgpu/guard.ts';

const MB = 2 ** 20;

/** A back end whose reads succeed at once, and whose device tells of `errors` only later. */
function fakeBackend(errors = []) {
  const bufferManager = { freeBuffers: new Map(), numBytesAllocated: 0 };
  const backend = {
    bufferManager,
    live: 0,
    device: {
      lost: new Promise(() => {}),
      addEventListener() {},
      pushErrorScope() {},
      popErrorScope() {
        const error = errors.shift();
        return new Promise((resolve) => (error ? setTimeout(resolve, 5, error) : resolve(null)));
      },
    },
    endComputePassEncoder() {},
    getBufferData: async () => new ArrayBuffer(4),
    /** One step, which takes a buffer of this size from the pool or makes one. */
    step(size) {
      if (!bufferManager.freeBuffers.get(size)?.length) {
        bufferManager.freeBuffers.set(size, [{ size, destroy: () => (backend.live -= size) }]);
        bufferManager.numBytesAllocated += size;
        backend.live += size;
      }
      return backend.getBufferData();
    },
  };
  return { backend, guard: guardOf(backend) };
}

test('an error that is told after the values spoils all reads from then on', async () => {
  const { backend, guard } = fakeBackend([{ message: 'No memory\nat length' }]);
  const ends = await Promise.allSettled([backend.getBufferData(), backend.getBufferData(), guard.settle()]);
  expect(ends.map(({ reason }) => reason?.message)).toEqual(Array(3).fill('The GPU reported an error: No memory.'));
});

test('the pool serves equal steps, and stays bounded when each has another size', async () => {
  const { backend, guard } = fakeBackend();
  for (let step = 0; step < 3; step++) {
    await backend.step(100 * MB);
    expect(backend.live).toBe(100 * MB);
  }
  for (let step = 1; step < 50; step++) {
    await backend.step(100 * MB - step);
    expect(backend.live).toBeLessThanOrEqual(200 * MB);
  }
  await guard.settle();
  expect(backend.live).toBe(0);
});

test('a timing on a sample scales the work, and not the wait for a read-back', async () => {
  const time = async (on) => (on === 'cpu' ? 20 : 101);
  expect(await timeBoth({ scale: 50, time }, 100)).toEqual({ cpu: 1000, gpu: 150 });
});
