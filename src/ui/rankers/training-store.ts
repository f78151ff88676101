import { proxy, type Remote } from 'comlink';
import { useEffect } from 'react';
import { jobsOf } from '../../benches/rankers/comparison.ts';
import { labelOf, type AlgorithmId, type Contender } from '../../benches/rankers/contenders.ts';
import type { Dataset } from '../../benches/rankers/data/dataset.ts';
import type { FittedUser } from '../../benches/rankers/fitted-user.ts';
import type { RankersService } from '../../benches/rankers/service.ts';
import type { Settings } from '../../benches/rankers/settings.ts';
import type { CurvePoint, Job, Run } from '../../benches/rankers/train.ts';
import { messageOf } from '../../util/errors.ts';
import { Store, useStore } from '../kit/store.ts';
import { poolSize, runPool } from '../kit/workers.ts';
import { rankersWorker } from './worker.ts';

export interface TrainingRequest {
  data: Dataset;
  algorithms: AlgorithmId[];
  settings: Settings;
  fitted?: FittedUser;
}

interface TrainingState {
  /** What the runs belong to. */
  request?: TrainingRequest;
  runs: Run[];
  wanted: number;
  /** The curves of the runs under way. */
  live: { contender: Contender; curve: CurvePoint[] }[];
  errors: string[];
  isTraining: boolean;
}

export const trainingStore = new Store<TrainingState>({ runs: [], wanted: 0, live: [], errors: [], isTraining: false });

const REDRAW_MS = 400;
/** Lets a slider come to rest before workers start. */
const SETTLE_MS = 200;
/** Each worker holds the features twice; together they may take this many bytes. */
const WORKER_MEMORY = 2e9;
const REMEMBERED_RUNS = 300;

/** Finished runs by job, so that another algorithm, another seed or an earlier setting trains only what is new. */
const finished = new WeakMap<Dataset, Map<string, Run>>();
const keyOf = (job: Job): string => JSON.stringify({ ...job, settings: { ...job.settings, seed: 0, seeds: 0 } });

let training = new AbortController();

export function cancelTraining(): void {
  training.abort();
  trainingStore.set({ isTraining: false, live: [] });
}

/** Trains what a memoised request asks for, unless that is under way or done. Returns what the store's runs are of. */
export function useTraining(request?: TrainingRequest): TrainingRequest | undefined {
  useEffect(() => {
    const describe = (one?: TrainingRequest): string => JSON.stringify({ ...one, data: null });
    const current = trainingStore.state.request;
    const isSameData = current?.data === request?.data;
    if (!request || (isSameData && describe(current) === describe(request))) return;
    const timer = setTimeout(startTraining, isSameData ? SETTLE_MS : 0, request);
    return () => clearTimeout(timer);
  }, [request]);
  const { request: shown } = useStore(trainingStore);
  return request && shown?.data === request.data ? shown : undefined;
}

export async function startTraining(request: TrainingRequest): Promise<void> {
  const { data, algorithms, settings, fitted } = request;
  training.abort();
  training = new AbortController();
  const { signal } = training;
  const done = finished.get(data) ?? new Map<string, Run>();
  finished.set(data, done);
  for (const key of [...done.keys()].slice(0, -REMEMBERED_RUNS)) done.delete(key);

  const errors = new Set<string>();
  let jobs: Job[] = [];
  try {
    jobs = jobsOf(data, algorithms, settings, fitted);
  } catch (error) {
    errors.add(messageOf(error));
  }
  const live = new Map<Job, CurvePoint[]>();
  const publish = (isTraining: boolean): void => {
    if (signal.aborted) return;
    trainingStore.set({
      ...{ request, isTraining, wanted: jobs.length, errors: [...errors] },
      runs: jobs.flatMap((job) => done.get(keyOf(job)) ?? []),
      live: [...live].map(([{ contender }, curve]) => ({ contender, curve: [...curve] })),
    });
  };

  publish(true);
  const timer = setInterval(() => publish(true), REDRAW_MS);
  const loaded = new WeakSet<Remote<RankersService>>();
  await runPool<RankersService, Job>({
    create: rankersWorker,
    jobs: jobs.filter((job) => !done.has(keyOf(job))),
    size: Math.min(poolSize(), Math.ceil(WORKER_MEMORY / (2 * data.features.byteLength + 1))),
    signal,
    async run(api, job) {
      if (!loaded.has(api)) await api.load(data);
      loaded.add(api);
      const curve: CurvePoint[] = [];
      live.set(job, curve);
      // A run that restarts on another back end begins its curve again.
      const onPoint = (point: CurvePoint): void => void curve.splice(point.step ? curve.length : 0, Infinity, point);
      done.set(keyOf(job), await api.train(job, proxy(onPoint)));
      live.delete(job);
    },
    onError(job, error) {
      live.delete(job);
      const isInput = error instanceof Error && error.name === 'InputError';
      errors.add(isInput ? error.message : `${labelOf(job.contender)} failed: ${messageOf(error)}`);
    },
  });
  clearInterval(timer);
  publish(false);
}
