import { on } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { Interactions } from '../../benches/recommenders/data/interactions.ts';
import { Pace } from '../../util/pace.ts';
import { describeSettings, type Job } from '../../benches/recommenders/runs.ts';
import { labelOf } from '../../benches/recommenders/systems.ts';
import { InputError } from '../../util/errors.ts';
import { formatPercent } from '../../util/text.ts';
import { warn } from '../terminal.ts';
import { threadEntry } from '../threads.ts';

/** A training, or with `rounds` a feedback loop. */
export interface Order {
  job: Job;
  rounds?: number;
}

export type Reply = { share: number } | { value: unknown } | { error: string };

/** Carries out orders in threads, and tells the time left. One that fails leaves the others; if all do, that throws. */
export async function inThreads<T>(
  data: Interactions,
  orders: Order[],
  threads: number,
): Promise<{ job: Job; value: T }[]> {
  const pace = new Pace(orders.length);
  const done: { job: Job; value: T }[] = [];
  const failures: { job: Job; error: string }[] = [];
  const queue = orders.entries();
  let nextReport = performance.now() + 3000;
  const report = (): void => {
    if (performance.now() < nextReport || !pace.timeLeft()) return;
    nextReport = performance.now() + 15_000;
    warn(`${formatPercent(pace.share, 0)} done, ${pace.timeLeft()} (Ctrl+C cancels)`);
  };
  const entry = threadEntry('recommend');
  const workers = orders.slice(0, threads).map(() => new Worker(entry, { workerData: data }));
  const lane = async (worker: Worker): Promise<void> => {
    for (const [index, order] of queue) {
      worker.postMessage(order);
      for await (const [reply] of on(worker, 'message') as AsyncIterable<[Reply]>) {
        pace.advance(index, 'share' in reply ? reply.share : 1);
        if ('value' in reply) done[index] = { job: order.job, value: reply.value as T };
        if ('error' in reply) failures.push({ job: order.job, error: reply.error });
        if (!('share' in reply)) break;
        report();
      }
    }
  };
  await Promise.all(workers.map(lane)).finally(() => workers.forEach((worker) => worker.terminate()));
  if (!done.length) throw new InputError(failures[0].error);
  for (const { job, error } of failures)
    warn(`${`${labelOf(job.model)} ${describeSettings(job)}`.trim()} failed: ${error}`);
  if (failures.length) process.exitCode = 1;
  return done.filter(Boolean);
}
