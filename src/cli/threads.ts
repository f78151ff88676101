import { realpathSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { wrap } from 'comlink';
import nodeEndpoint from 'comlink/dist/umd/node-adapter.js';
import { withThreads, type Thread } from '../formats/tables/decoders.ts';
import type { Threads } from '../formats/tables/threads.ts';

/** The build puts each thread's code beside the command. */
export function threadEntry(name: 'read' | 'recommend'): string {
  return join(realpathSync(process.argv[1]), `../${name}-thread.js`);
}

export function withReadingThreads<T>(task: (threads?: Threads) => Promise<T>): Promise<T> {
  const start = (onCrash: (error: Error) => void): Thread => {
    const worker = new Worker(threadEntry('read')).on('error', onCrash);
    return { api: wrap(nodeEndpoint(worker)), stop: () => void worker.terminate() };
  };
  return withThreads(availableParallelism(), start, task);
}
