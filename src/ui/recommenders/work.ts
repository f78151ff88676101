import { proxy, type Remote } from 'comlink';
import type { RecommendersApi } from '../../../workers/recommenders.ts';
import type { Interactions } from '../../benches/recommenders/data/interactions.ts';
import type { Round } from '../../benches/recommenders/loop.ts';
import type { Job } from '../../benches/recommenders/runs.ts';
import type { Result } from '../../benches/recommenders/train.ts';
import { Jobs, type Perform } from '../kit/jobs.ts';
import { runInWorker } from '../kit/workers.ts';
import { keepRuns } from './kept-runs.ts';

type Api = Remote<RecommendersApi>;

/** Each worker holds a copy of the data, so large data gets fewer of them. */
const ROWS_IN_POOL = 20e6;

function create(): Worker {
  return new Worker(new URL('../../../workers/recommenders.ts', import.meta.url), { type: 'module' });
}

export function inWorker<T>(signal: AbortSignal, task: (api: Api) => Promise<T>): Promise<T> {
  return runInWorker<RecommendersApi, T>(create(), signal, task);
}

/** `asked` is the jobs and all else that shapes them, as JSON. */
export class Work<Value> extends Jobs<RecommendersApi, string, Job, Value> {
  constructor() {
    super(create);
  }

  run(asked: string, data: Interactions, jobs: Job[], perform: Perform<RecommendersApi, Job, Value>): Promise<void> {
    return this.start(asked, { jobs, room: ROWS_IN_POOL / data.user.length, perform });
  }
}

export const comparisons = { ebpr: new Work<Result>(), hybrid: new Work<Result>(), cloze: new Work<Result>() };
export const loops = { ebpr: new Work<Round[]>(), hybrid: new Work<Round[]>(), cloze: new Work<Round[]>() };

export function training(data: Interactions): Perform<RecommendersApi, Job, Result> {
  return async (api, job, _, onProgress) => {
    const result = await api.train(data, job, proxy(onProgress));
    void keepRuns([result.run]);
    // Only a first repeat is ever used as a model.
    return job.repeat ? { ...result, weights: {} } : result;
  };
}

export function looping(data: Interactions, rounds: number): Perform<RecommendersApi, Job, Round[]> {
  return (api, job, onValue, onProgress) => {
    const sofar: Round[] = [];
    const onRound = (round: Round): void => {
      sofar.push(round);
      onValue([...sofar]);
    };
    return api.loop(data, job, rounds, proxy(onRound), proxy(onProgress));
  };
}
