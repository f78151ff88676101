import type { Remote } from 'comlink';
import { Pace } from '../../util/pace.ts';
import { Store } from './store.ts';
import { poolSize, runPool } from './workers.ts';

export interface JobsState<Asked, Job, Value> {
  status: 'idle' | 'running' | 'done' | 'cancelled';
  /** What the jobs are for, to tell when the settings have moved on. */
  asked?: Asked;
  jobs: Job[];
  /** By job, as far as they have come. */
  values: (Value | undefined)[];
  failures: { job: Job; error: unknown }[];
  share: number;
  timeLeft: string;
}

/** Does one job, and may tell of a partial value and of the share that is done. */
export type Perform<Api, Job, Value> = (
  api: Remote<Api>,
  job: Job,
  onValue: (value: Value) => void,
  onProgress: (share: number) => void,
) => Promise<Value>;

interface Request<Api, Job, Value> {
  jobs: Job[];
  /** How many workers the memory has room for. */
  room: number;
  perform: Perform<Api, Job, Value>;
  /** The value of a job that need not be done again. */
  known?(job: Job): Value | undefined;
}

/** In milliseconds. Drawing takes the cores from the workers. */
export const REDRAW_INTERVAL = 400;

const IDLE: JobsState<never, never, never> = {
  ...{ status: 'idle', asked: undefined, share: 0, timeLeft: '' },
  ...{ jobs: [], values: [], failures: [] },
};

/** Jobs in a pool of workers, and how far they have come. Only the newest request may land. */
export class Jobs<Api, Asked, Job, Value> extends Store<JobsState<Asked, Job, Value>> {
  private running?: { controller: AbortController; publish(): void };

  constructor(private readonly create: () => Worker) {
    super(IDLE);
  }

  async start(asked: Asked, { jobs, room, perform, known }: Request<Api, Job, Value>): Promise<void> {
    let values = jobs.map((job) => known?.(job));
    let failures: JobsState<Asked, Job, Value>['failures'] = [];
    const open = [...jobs.keys()].filter((index) => values[index] === undefined);
    const pace = new Pace(open.length);
    const controller = new AbortController();
    const { signal } = controller;
    const publish = (): void => {
      if (!signal.aborted) this.set({ values, failures, share: pace.share, timeLeft: pace.timeLeft() });
    };
    this.running?.controller.abort();
    this.running = { controller, publish };
    this.set({ ...IDLE, status: 'running', asked, jobs, values });
    const timer = setInterval(publish, REDRAW_INTERVAL);
    const settled = new Set<number>();
    const land = (place: number, value: Value | undefined, isLast: boolean): void => {
      // A partial value travels on another port, and may arrive after the whole.
      if (settled.has(place)) return;
      values = values.with(open[place], value);
      if (!isLast) return;
      pace.advance(place, 1);
      settled.add(place);
    };
    await runPool<Api, number>({
      create: this.create,
      jobs: [...open.keys()],
      size: Math.min(poolSize(), Math.ceil(room)),
      signal,
      async run(api, place) {
        const onValue = (value: Value): void => land(place, value, false);
        land(place, await perform(api, jobs[open[place]], onValue, (share) => pace.advance(place, share)), true);
      },
      onError(place, error) {
        failures = [...failures, { job: jobs[open[place]], error }];
        land(place, values[open[place]], true);
      },
    });
    clearInterval(timer);
    publish();
    if (!signal.aborted) this.set({ status: 'done' });
  }

  /** Keeps what is finished. */
  readonly cancel = (): void => {
    this.running?.publish();
    this.running?.controller.abort();
    this.set({ status: 'cancelled' });
  };

  clear(): void {
    this.running?.controller.abort();
    this.set(IDLE);
  }
}
