import type { Source } from '../bytes/source.ts';
import { byteBlocks } from '../bytes/text.ts';

type Decoder = 'delimited' | 'sessions' | 'parquet';

/** Other threads that can decode parts of a file. Each is started when it is first needed. */
export interface Threads {
  count: number;
  /** Runs the function of this name in `DECODERS`. */
  decode(thread: number, decoder: Decoder, bytes: Uint8Array[], layout: unknown): Promise<unknown>;
  /** Frees their memory until they are next needed. */
  stop(): void;
}

/** A smaller file is read before a thread would have started. */
export const THREADED = { fromBytes: 8_000_000 };

/** The outcomes of tasks in their order, with up to `ahead` of them under way. */
export async function* inOrder<T>(
  tasks: AsyncIterable<(turn: number) => Promise<T>> | Iterable<(turn: number) => Promise<T>>,
  ahead: number,
): AsyncGenerator<T> {
  const running: Promise<T>[] = [];
  let turn = 0;
  try {
    for await (const task of tasks) {
      const outcome = task(turn++);
      // If reading stops first, nobody awaits it.
      outcome.catch(() => undefined);
      if (running.push(outcome) >= ahead) yield await running.shift()!;
    }
  } catch (error) {
    // What came before a fault tells where it lies.
    for (const outcome of running) yield await outcome;
    throw error;
  }
  for (const outcome of running) yield await outcome;
}

const PART_BYTES = 1 << 20;

/** A text file in parts of whole lines. Those of a large file come decoded by the threads. */
export function decodedParts<Decoded>(
  source: Source,
  threads: Threads | undefined,
  decoder: Decoder,
  layout?: unknown,
): AsyncGenerator<{ bytes: Uint8Array; decoded?: Decoded }> {
  async function* tasks(): AsyncGenerator<(turn: number) => Promise<{ bytes: Uint8Array; decoded?: Decoded }>> {
    let read = 0;
    for await (const block of byteBlocks(source, PART_BYTES)) {
      const bytes = block.slice();
      const isHelped = threads && read > 0 && (source.size || read) >= THREADED.fromBytes;
      read += bytes.length;
      yield async (turn) => ({
        bytes,
        decoded: isHelped
          ? ((await threads.decode(turn % threads.count, decoder, [bytes], layout)) as Decoded)
          : undefined,
      });
    }
  }
  return inOrder(tasks(), threads ? 3 * threads.count : 1);
}
