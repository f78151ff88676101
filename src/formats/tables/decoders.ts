import type { Remote } from 'comlink';
import { handedOver } from '../../util/transfer.ts';
import { decodeDelimited, type DelimitedLayout } from './delimited-part.ts';
import type { ChunkLayout } from './parquet-chunk.ts';
import { decodeSessions } from './plain-sessions.ts';
import type { Threads } from './threads.ts';

/** What a thread exposes. */
export const DECODERS = {
  delimited: ([bytes]: Uint8Array[], layout: unknown): unknown =>
    handedOver(decodeDelimited(bytes, layout as DelimitedLayout)),
  sessions: ([bytes]: Uint8Array[]): unknown => handedOver(decodeSessions(bytes)),
  parquet: async (chunks: Uint8Array[], layouts: unknown): Promise<unknown> =>
    handedOver(await (await import('./parquet-chunk.ts')).decodeChunks(chunks, layouts as ChunkLayout[])),
};

export interface Thread {
  api: Remote<typeof DECODERS>;
  stop(): void;
}

/** More would wait for the one thread that joins their work. */
const MOST_THREADS = 3;

/** Runs a task with threads to help it, and stops those that it used. */
export async function withThreads<T>(
  cores: number,
  start: (onCrash: (error: Error) => void) => Thread,
  task: (threads?: Threads) => Promise<T>,
): Promise<T> {
  if (cores < 2) return task();
  const started: Thread[] = [];
  const waiting = new Set<(error: Error) => void>();
  const decode: Threads['decode'] = (thread, decoder, bytes, layout) => {
    const { api } = (started[thread] ??= start((error) => waiting.forEach((reject) => reject(error))));
    return new Promise((resolve, reject) => {
      waiting.add(reject);
      // The bytes are copied, since handing them over would slow this thread.
      api[decoder](bytes, layout)
        .then(resolve, reject)
        .finally(() => waiting.delete(reject));
    });
  };
  const stop = (): void => started.splice(0).forEach((thread) => thread.stop());
  return task({ count: Math.min(cores, MOST_THREADS), decode, stop }).finally(stop);
}
