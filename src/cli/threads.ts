import { wrap } from 'comlink';
import nodeEndpoint from 'comlink/dist/umd/node-adapter.js';
import type { ThreadHost } from '../benches/click-models/threads.ts';
import { checkNumber } from '../util/errors.ts';

/** The build puts each thread's code beside all the rest. */
export function threadEntry(name: 'read' | 'fit' | 'recommend'): URL {
  const file = `${name}-thread.js`;
  return new URL(file, import.meta.url);
}

/**
 * None where the library was bundled into other code, or may start no thread. Node's modules are not imported, so that
 * it can be bundled for a browser.
 */
export function nodeThreads(): ThreadHost | undefined {
  const node = globalThis.process as typeof process | undefined;
  if (!node?.getBuiltinModule || !import.meta.url?.startsWith('file:') || node.permission?.has('worker') === false)
    return;
  if (!node.getBuiltinModule('node:fs').existsSync(threadEntry('fit'))) return;
  return {
    count: () =>
      node.env.CLICKLAB_THREADS
        ? checkNumber('CLICKLAB_THREADS', node.env.CLICKLAB_THREADS, { min: 1, max: 256, integer: true })
        : node.getBuiltinModule('node:os').availableParallelism(),
    start(name, onCrash) {
      const { Worker } = node.getBuiltinModule('node:worker_threads');
      // The caller's own flags, such as --input-type, may not suit a thread.
      const worker = new Worker(threadEntry(name), {
        execArgv: [],
        resourceLimits: { maxYoungGenerationSizeMb: 12 },
      }).on('error', onCrash);
      return { api: wrap(nodeEndpoint(worker)), stop: () => void worker.terminate() };
    },
  };
}
