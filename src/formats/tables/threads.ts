/** Other threads that can decode parts of a file. Each is started when it is first needed. */
export interface Threads {
  count: number;
  /** Runs the function of this name in `DECODERS`. The buffers of `bytes` are handed over. */
  decode(thread: number, decoder: 'delimited' | 'parquet', bytes: Uint8Array[], layout: unknown): Promise<unknown>;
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
  for await (const task of tasks) {
    const outcome = task(turn++);
    // If reading stops first, nobody awaits it.
    outcome.catch(() => undefined);
    if (running.push(outcome) >= ahead) yield await running.shift()!;
  }
  for (const outcome of running) yield await outcome;
}
