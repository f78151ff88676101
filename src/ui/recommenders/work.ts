import { proxy, type Remote } from 'comlink';
import type { RecommendersApi } from '../../../workers/recommenders.ts';
import type { Interactions } from '../../benches/recommenders/data/interactions.ts';
import type { Round } from '../../benches/recommenders/loop.ts';
import { Pace } from '../../benches/recommenders/pace.ts';
import type { Job } from '../../benches/recommenders/runs.ts';
import { labelOf } from '../../benches/recommenders/systems.ts';
import type { OnProgress, Result } from '../../benches/recommenders/train.ts';
import { messageOf } from '../../util/errors.ts';
import { Store } from '../kit/store.ts';
import { poolSize, runInWorker, runPool } from '../kit/workers.ts';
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

export interface WorkState<Value> {
  status: 'idle' | 'running' | 'done' | 'cancelled';
  /** What was asked for, to tell when the settings have moved on. */
  key: string;
  jobs: Job[];
  /** By job, as far as they have come. */
  values: (Value | undefined)[];
  failures: { model: string; message: string }[];
  share: number;
  timeLeft: string;
}

const IDLE: WorkState<never> = { status: 'idle', key: '', jobs: [], values: [], failures: [], share: 0, timeLeft: '' };

type Perform<Value> = (api: Api, job: Job, onValue: (value: Value) => void, onProgress: OnProgress) => Promise<Value>;

/** Jobs in the worker pool. Only the newest request may land. */
export class Work<Value> extends Store<WorkState<Value>> {
  private running?: AbortController;

  constructor() {
    super(IDLE);
  }

  async start(key: string, data: Interactions, jobs: Job[], perform: Perform<Value>): Promise<void> {
    this.running?.abort();
    const { signal } = (this.running = new AbortController());
    const pace = new Pace(jobs.length);
    const update = (index: number, share: number, patch?: Partial<WorkState<Value>>): void => {
      pace.advance(index, share);
      if (!signal.aborted) this.set({ share: pace.share, timeLeft: pace.timeLeft(), ...patch });
    };
    this.set({ ...IDLE, status: 'running', key, jobs, values: jobs.map(() => undefined) });
    await runPool<RecommendersApi, number>({
      create,
      jobs: [...jobs.keys()],
      size: Math.min(poolSize(), Math.ceil(ROWS_IN_POOL / data.user.length)),
      signal,
      run: async (api, index) => {
        let isDone = false;
        const land = (value: Value, share = 0): void => {
          // A partial value travels on another port, and may arrive after the whole.
          if (signal.aborted || isDone) return;
          isDone = share === 1;
          update(index, share, { values: this.state.values.with(index, value) });
        };
        land(
          await perform(
            api,
            jobs[index],
            land,
            proxy((share) => update(index, share)),
          ),
          1,
        );
      },
      onError: (index, error) => {
        const failure = { model: labelOf(jobs[index].model), message: messageOf(error) };
        update(index, 1, { failures: [...this.state.failures, failure] });
      },
    });
    if (!signal.aborted) this.set({ status: 'done' });
  }

  /** Keeps what is finished. */
  readonly cancel = (): void => {
    this.running?.abort();
    this.set({ status: 'cancelled' });
  };

  clear(): void {
    this.running?.abort();
    this.set(IDLE);
  }
}

export const comparisons = { ebpr: new Work<Result>(), hybrid: new Work<Result>(), cloze: new Work<Result>() };
export const loops = { ebpr: new Work<Round[]>(), hybrid: new Work<Round[]>(), cloze: new Work<Round[]>() };

export function training(data: Interactions): Perform<Result> {
  return async (api, job, _, onProgress) => {
    const result = await api.train(data, job, onProgress);
    void keepRuns([result.run]);
    // Only a first repeat is ever used as a model.
    return job.repeat ? { ...result, weights: {} } : result;
  };
}

export function looping(data: Interactions, rounds: number): Perform<Round[]> {
  return (api, job, onValue, onProgress) => {
    const sofar: Round[] = [];
    const onRound = (round: Round): void => {
      sofar.push(round);
      onValue([...sofar]);
    };
    return api.loop(data, job, rounds, proxy(onRound), onProgress);
  };
}
