import { runOnBackend, type BackendWish, type Placed } from '../engine/choose.ts';
import { cpuBackend } from '../engine/cpu/backend.ts';
import type { Backend, BackendName } from '../engine/engine.ts';
import { problemOf } from '../engine/problem.ts';
import { timeSteps, TRIAL_STEPS, type Workload } from '../engine/timing.ts';
import type { Sessions } from '../log/click-log.ts';
import { sampleQueries } from '../log/sample.ts';
import { needsGradient, usesFeatures, type Model } from '../models/model.ts';
import { fitModel, type Fit } from './fit.ts';
import type { FitContext, FitOptions } from './options.ts';
import { layoutFor, startingVector } from './start.ts';

/** Rough: results per second in a pass on one core, and the rows that a trial can afford. */
const TABLES = { speed: 25e6, trialRows: 100_000 };
const NETWORKS = { speed: 5e5, trialRows: 10_000 };
const USUAL_PASSES = 50;

export async function backendNamed(name: BackendName): Promise<Backend> {
  return name === 'cpu' ? cpuBackend : (await import('../engine/webgpu/backend.ts')).webgpuBackend();
}

/** Fits a model on the back end that the settings wish for, or else on the CPU. */
export function fitOnBackend(
  model: Model,
  train: Sessions,
  settings: FitOptions & { backend: BackendWish },
  context: Omit<FitContext, 'backend'>,
): Promise<Placed<Fit>> {
  return runOnBackend(settings.backend, workloadOf(model, train, settings), async (on) =>
    fitModel(model, train, settings, { ...context, backend: await backendNamed(on) }),
  );
}

export function workloadOf(model: Model, train: Sessions, options: FitOptions): Workload {
  const { speed, trialRows } = usesFeatures(model) ? NETWORKS : TABLES;
  const time = needsGradient(model) || options.method === 'gradient' ? timeEpoch : timePass;
  return {
    cpuSeconds: (train.pair.length * (options.iterations ?? USUAL_PASSES)) / speed,
    trial() {
      const sample = sampleQueries(train, trialRows, { features: usesFeatures(model) });
      return {
        scale: train.pair.length / sample.pair.length,
        time: async (on) => time(model, sample, options, await backendNamed(on)),
      };
    },
  };
}

/** With a read-back of all counts, which the prior that knows the ranker needs after each pass. */
async function timePass(model: Model, sample: Sessions, options: FitOptions, backend: Backend): Promise<number> {
  const layout = layoutFor(model, sample, options.compression);
  const vector = startingVector(layout, false);
  const stepper = backend.stepper(problemOf(layout, sample));
  return timeSteps(() => stepper.count(vector)).finally(() => stepper.dispose());
}

async function timeEpoch(model: Model, sample: Sessions, options: FitOptions, backend: Backend): Promise<number> {
  const ends: number[] = [];
  const context = { backend, intervals: false, onProgress: () => ends.push(performance.now() / 1000) };
  await fitModel(model, sample, { ...options, prior: 'shared', iterations: TRIAL_STEPS }, context);
  return Math.min(...ends.slice(1).map((end, index) => end - ends[index]));
}
