import { wrap, type Remote } from 'comlink';

export class WorkerCrash extends Error {
  override name = 'WorkerCrash';
}

/** A comlink worker whose calls fail, and do not hang, when it crashes or is stopped. */
export class WorkerHandle<Api> {
  private readonly api: Remote<Api>;
  private readonly pending = new Set<(reason: unknown) => void>();
  private end: unknown;

  constructor(
    private readonly worker: Worker,
    onCrash?: (crash: WorkerCrash) => void,
  ) {
    this.api = wrap<Api>(worker);
    worker.addEventListener('error', (event) => {
      event.preventDefault();
      const crash = new WorkerCrash(`A worker crashed: ${event.message || 'its code could not be loaded'}.`);
      this.stop(crash);
      onCrash?.(crash);
    });
  }

  get isStopped(): boolean {
    return this.end !== undefined;
  }

  call<T>(task: (api: Remote<Api>) => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.isStopped) return reject(this.end);
      this.pending.add(reject);
      task(this.api)
        .then(resolve, reject)
        .finally(() => this.pending.delete(reject));
    });
  }

  /** Ends the work at once and frees its memory. */
  stop(reason: unknown = new DOMException('Cancelled.', 'AbortError')): void {
    this.end ??= reason;
    this.worker.terminate();
    for (const reject of this.pending) reject(this.end);
    this.pending.clear();
  }
}

export function isCancelled(error: unknown): boolean {
  return error instanceof DOMException && error.name === 'AbortError';
}

export function poolSize(): number {
  return Math.min(8, navigator.hardwareConcurrency || 2);
}

export interface PoolRequest<Api, Job> {
  create(): Worker;
  jobs: readonly Job[];
  size?: number;
  /** Whether each job gets a new worker. Ending one is the only sure way to free its memory at once. */
  isSingleUse?: boolean;
  signal: AbortSignal;
  run(api: Remote<Api>, job: Job): Promise<void>;
  /** A failed job does not stop the others; its worker is replaced. */
  onError(job: Job, error: unknown): void;
}

/** Runs jobs side by side in workers that live only as long as the jobs do. Resolves early on abort. */
export async function runPool<Api, Job>(request: PoolRequest<Api, Job>): Promise<void> {
  const { create, jobs, size = poolSize(), isSingleUse, signal, run, onError } = request;
  const queue = [...jobs];
  const lane = async (): Promise<void> => {
    let handle: WorkerHandle<Api> | undefined;
    const stop = (): void => handle?.stop();
    signal.addEventListener('abort', stop);
    while (queue.length && !signal.aborted) {
      const job = queue.shift()!;
      try {
        if (!handle || handle.isStopped) handle = new WorkerHandle<Api>(create());
        await handle.call((api) => run(api, job));
        if (isSingleUse) stop();
      } catch (error) {
        stop();
        if (!signal.aborted) onError(job, error);
      }
    }
    signal.removeEventListener('abort', stop);
    stop();
  };
  await Promise.all(Array.from({ length: Math.min(size, jobs.length) }, lane));
}

/** Runs one task in a worker of its own. Rejects with an AbortError on abort. */
export async function runInWorker<Api, T>(
  worker: Worker,
  signal: AbortSignal,
  task: (api: Remote<Api>) => Promise<T>,
): Promise<T> {
  const handle = new WorkerHandle<Api>(worker);
  const stop = (): void => handle.stop();
  if (signal.aborted) stop();
  signal.addEventListener('abort', stop);
  try {
    return await handle.call(task);
  } finally {
    signal.removeEventListener('abort', stop);
    stop();
  }
}
