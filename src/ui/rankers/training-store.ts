import { proxy, type Remote } from 'comlink';
import { useEffect, useMemo } from 'react';
import { jobsOf } from '../../benches/rankers/comparison.ts';
import { labelOf, type AlgorithmId, type Contender } from '../../benches/rankers/contenders.ts';
import type { Dataset } from '../../benches/rankers/data/dataset.ts';
import type { FittedUser } from '../../benches/rankers/fitted-user.ts';
import type { RankersService } from '../../benches/rankers/service.ts';
import type { Settings } from '../../benches/rankers/settings.ts';
import type { CurvePoint, Job, Run } from '../../benches/rankers/train.ts';
import { messageOf } from '../../util/errors.ts';
import { Jobs } from '../kit/jobs.ts';
import { useStore } from '../kit/store.ts';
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

/** A job's value is its curve until it is a run. `problem` says why the request gave no jobs. */
const training = new Jobs<RankersService, { request: TrainingRequest; problem?: string }, Job, Run | CurvePoint[]>(
  rankersWorker,
);

export const cancelTraining = training.cancel;

function failureOf({ job, error }: { job: Job; error: unknown }): string {
  const isInput = error instanceof Error && error.name === 'InputError';
  return isInput ? error.message : `${labelOf(job.contender)} failed: ${messageOf(error)}`;
}

export function useTrained(): TrainingState {
  const { asked, status, jobs, values, failures } = useStore(training);
  return useMemo(() => {
    const isTraining = status === 'running';
    const isLive = (job: Job): boolean => isTraining && failures.every((failure) => failure.job !== job);
    return {
      ...{ request: asked?.request, isTraining, wanted: jobs.length },
      runs: values.filter((value): value is Run => value !== undefined && !Array.isArray(value)),
      live: values.flatMap((curve, at) =>
        Array.isArray(curve) && isLive(jobs[at]) ? { contender: jobs[at].contender, curve } : [],
      ),
      errors: asked?.problem ? [asked.problem] : [...new Set(failures.map(failureOf))],
    };
  }, [asked, status, jobs, values, failures]);
}

/** Lets a slider come to rest before workers start. */
const SETTLE_MS = 200;
/** Each worker holds the features twice; together they may take this many bytes. */
const WORKER_MEMORY = 2e9;
const REMEMBERED_RUNS = 300;

/** Finished runs by job, so that another algorithm, another seed or an earlier setting trains only what is new. */
const finished = new WeakMap<Dataset, Map<string, Run>>();
const keyOf = (job: Job): string => JSON.stringify({ ...job, settings: { ...job.settings, seed: 0, seeds: 0 } });

/** Trains what a memoised request asks for, unless that is under way or done. Returns what the store's runs are of. */
export function useTraining(request?: TrainingRequest): TrainingRequest | undefined {
  useEffect(() => {
    const describe = (one?: TrainingRequest): string => JSON.stringify({ ...one, data: null });
    const current = training.state.asked?.request;
    const isSameData = current?.data === request?.data;
    if (!request || (isSameData && describe(current) === describe(request))) return;
    const timer = setTimeout(startTraining, isSameData ? SETTLE_MS : 0, request);
    return () => clearTimeout(timer);
  }, [request]);
  const shown = useStore(training).asked?.request;
  return request && shown?.data === request.data ? shown : undefined;
}

export async function startTraining(request: TrainingRequest): Promise<void> {
  const { data, algorithms, settings, fitted } = request;
  const done = finished.get(data) ?? new Map<string, Run>();
  finished.set(data, done);
  for (const key of [...done.keys()].slice(0, -REMEMBERED_RUNS)) done.delete(key);

  let jobs: Job[] = [];
  let problem: string | undefined;
  try {
    jobs = jobsOf(data, algorithms, settings, fitted);
  } catch (error) {
    problem = messageOf(error);
  }
  const loaded = new WeakSet<Remote<RankersService>>();
  await training.start(
    { request, problem },
    {
      jobs,
      room: WORKER_MEMORY / (2 * data.features.byteLength + 1),
      known: (job) => done.get(keyOf(job)),
      async perform(api, job, onCurve) {
        if (!loaded.has(api)) await api.load(data);
        loaded.add(api);
        let curve: CurvePoint[] = [];
        // A run that restarts on another back end begins its curve again.
        const onPoint = (point: CurvePoint): void => onCurve((curve = point.step ? [...curve, point] : [point]));
        const run = await api.train(job, proxy(onPoint));
        done.set(keyOf(job), run);
        return run;
      },
    },
  );
}
