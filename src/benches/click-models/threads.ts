import type { Remote } from 'comlink';
import { withThreads } from '../../formats/tables/decoders.ts';
import type { Threads } from '../../formats/tables/threads.ts';
import { InputError } from '../../util/errors.ts';

/** What starts threads for the command line and the library. The page has workers of its own. */
export interface ThreadHost {
  count(): number;
  start<Api>(name: 'read' | 'fit', onCrash: (error: Error) => void): { api: Remote<Api>; stop(): void };
}

let host: ThreadHost | undefined;

export function useThreads(given: ThreadHost | undefined): void {
  host = given;
}

export function threadCount(): number {
  return host?.count() ?? 1;
}

export function withReadingThreads<T>(task: (threads?: Threads) => Promise<T>): Promise<T> {
  return withThreads(threadCount(), (onCrash) => host!.start('read', onCrash), task);
}

/** This thread and some others. Each takes the next task when it is free, so no outcome depends on their number. */
export class FitThreads<Api> {
  private readonly waiting: ((api: Remote<Api>) => Promise<void>)[] = [];
  private readonly threads: { api: Remote<Api>; stop(): void }[] = [];
  private readonly idle: Remote<Api>[] = [];
  private crash!: (error: Error) => void;
  private readonly crashed = new Promise<never>((_, reject) => (this.crash = reject));

  constructor(count: number, prepare: (api: Remote<Api>) => Promise<void>) {
    this.crashed.catch(() => undefined);
    while (this.threads.length < count) this.threads.push(host!.start<Api>('fit', this.crash));
    for (const { api } of this.threads) {
      prepare(api).catch(this.crash);
      this.idle.push(api);
    }
  }

  run<T>(task: (api: Remote<Api>) => Promise<T>): Promise<T> {
    const done = new Promise<T>((resolve, reject) => this.waiting.push((api) => task(api).then(resolve, reject)));
    if (this.idle.length) void this.work(this.idle.pop()!);
    const outcome = Promise.race([done, this.crashed]).catch((error: Error) => {
      // An error crosses with its name but not its class.
      throw error.name === 'InputError' && !(error instanceof InputError) ? new InputError(error.message) : error;
    });
    // If an earlier task fails, nobody awaits it.
    outcome.catch(() => undefined);
    return outcome;
  }

  /** Lets this thread take tasks too. They must call only methods that give promises. */
  join(own: Api): void {
    void this.work(own as Remote<Api>);
  }

  stop(): void {
    this.waiting.length = 0;
    for (const thread of this.threads) thread.stop();
  }

  private async work(api: Remote<Api>): Promise<void> {
    for (let task; (task = this.waiting.shift());) await task(api);
    this.idle.push(api);
  }
}
