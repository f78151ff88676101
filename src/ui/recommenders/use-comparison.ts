import { useEffect, useEffectEvent, useMemo } from 'react';
import { summarise, type Summary } from '../../benches/recommenders/compare.ts';
import type { Interactions } from '../../benches/recommenders/data/interactions.ts';
import type { Job } from '../../benches/recommenders/runs.ts';
import { planJobs } from '../../benches/recommenders/search.ts';
import type { Result } from '../../benches/recommenders/train.ts';
import { messageOf } from '../../util/errors.ts';
import { useStore } from '../kit/store.ts';
import type { Choices } from './link.ts';
import { comparisons, training, type Work } from './work.ts';

export interface Comparison {
  work: Work<Result>;
  summaries: Summary<Result>[];
  isRunning: boolean;
  /** Whether the settings have changed since the results were asked for. */
  isStale: boolean;
  /** What the settings now ask for, or why they cannot be run. */
  jobs: Job[];
  problem?: string;
  start(): void;
}

function plan({ system, models, settings, search }: Choices): { jobs: Job[]; problem?: string } {
  try {
    return { jobs: planJobs(system, models, settings, search) };
  } catch (error) {
    return { jobs: [], problem: messageOf(error) };
  }
}

/** Trains by itself the first time that a system meets some data; after that, on request. */
export function useComparison(choices: Choices, data: Interactions): Comparison {
  const work = comparisons[choices.system.id];
  const { status, asked, values } = useStore(work);
  const { jobs, problem } = plan(choices);
  const key = JSON.stringify(jobs);
  const start = (): void => void (jobs.length && work.run(key, data, jobs, training(data)));
  const startIfIdle = useEffectEvent(() => work.state.status === 'idle' && start());
  useEffect(() => void startIfIdle(), [data]);
  const summaries = useMemo(() => summarise(values.filter((value) => value !== undefined)), [values]);
  return {
    work,
    summaries,
    isRunning: status === 'running',
    isStale: status !== 'idle' && asked !== key,
    jobs,
    problem,
    start,
  };
}
