import { InputError } from '../../util/errors.ts';
import { standardDeviation } from '../../util/math.ts';
import { seeded } from '../../util/random.ts';
import { onBackend } from './backend.ts';
import type { ClozeSettings } from './cloze/settings.ts';
import { clozeTask } from './cloze/task.ts';
import { worldOf, type World } from './cloze/world.ts';
import { fingerprintOf, type Interactions } from './data/interactions.ts';
import { isInStars } from './data/prepare.ts';
import { STREAM } from './draws.ts';
import type { EbprSettings } from './ebpr/settings.ts';
import { ebprTask } from './ebpr/task.ts';
import { divergence, evaluate } from './evaluation.ts';
import type { HybridSettings } from './hybrid/settings.ts';
import { hybridTask } from './hybrid/task.ts';
import { tally } from './lists.ts';
import type { Job, Run } from './runs.ts';
import { fixedScorer, scorerOf } from './scorers.ts';
import type { CommonSettings, SystemId } from './settings.ts';
import { systemOf } from './systems.ts';
import type { Catalogue, Task, Weights } from './task.ts';

/** Takes the share of the work that is done, from 0 to 1. */
export type OnProgress = (share: number) => void;

export interface TrainedModel {
  run: Run;
  catalogue: Catalogue;
  weights: Weights;
}

export interface Result extends TrainedModel {
  /** Each test user's NDCG. */
  byUser: Float64Array;
  /** The same for ranking by popularity. */
  popularByUser: Float64Array;
  notes: string[];
  /** Reasons to doubt the figures. */
  warnings: string[];
  /** Set if WebGPU was wanted and failed. */
  warning?: string;
}

/** On a scale of five stars, a test file calls for 4, as Coat's and Yahoo! R3's papers do, and hybrid BPR for 3. */
function automaticThreshold({ rating, test }: Interactions, system: SystemId): number | null {
  if (test && isInStars(test.rating) && (!rating || isInStars(rating))) return 4;
  return system === 'hybrid' && isInStars(rating) ? 3 : null;
}

/** The semi-synthetic world, if the job asks for one. */
export function worldFor(data: Interactions, { settings }: Job, onProgress?: OnProgress): World | undefined {
  return settings.world === 'semi-synthetic' ? worldOf(data, settings as ClozeSettings, onProgress) : undefined;
}

export function taskFor(data: Interactions, job: Job, world = worldFor(data, job)): Task {
  const given = job.settings.threshold;
  if (given !== null && !data.rating && !data.test?.rating) {
    throw new InputError(
      'The data has no ratings for the threshold. Clear it, or name the ratings in the Columns setting (--columns).',
    );
  }
  const { id, label } = systemOf(job.model);
  const settings = { ...job.settings, threshold: given ?? automaticThreshold(data, id) };
  const task =
    id === 'cloze'
      ? clozeTask(data, settings as ClozeSettings, world)
      : id === 'hybrid'
        ? hybridTask(data, settings as HybridSettings)
        : ebprTask(data, settings as EbprSettings);
  if (settings.threshold !== given) task.notes.push(`Ratings of ${settings.threshold} and up count as liked.`);
  if (data.propensity && id !== 'ebpr') task.notes.push(`${label} makes no use of the given propensities.`);
  return task;
}

export interface Fit {
  weights: Weights;
  features: Catalogue['features'];
  epoch: number;
  validation: number | null;
  curve: Run['curve'];
}

/** Keeps the best epoch on validation data or, without any, the last. The test data never chooses. */
export async function fitTask(task: Task, job: Job, onProgress?: OnProgress): Promise<Fit> {
  const { seed, epochs, evaluateEvery, patience, cutoff } = job.settings as CommonSettings;
  const learner = await task.learner(job.model, seeded(seed, STREAM.training + job.repeat));
  const curve: Run['curve'] = [];
  let kept: Fit | undefined;
  let [bestMerit, waited] = [-Infinity, 0];
  for (let epoch = 1; epoch <= epochs && waited < (patience ?? Infinity); epoch++) {
    const loss = await learner.epoch(epoch);
    if (!Number.isFinite(loss)) throw divergence();
    if (epoch % evaluateEvery === 0 || epoch === epochs) {
      const weights = learner.weights();
      const scorer = scorerOf(job.model, job.settings, weights);
      const ndcg = (await evaluate(scorer, task.validation ?? task.test, cutoff)).metrics[`ndcg@${cutoff}`];
      curve.push({ epoch, loss, ndcg });
      const merit = task.validation ? ((await task.merit?.(scorer)) ?? ndcg) : epoch;
      if (merit > bestMerit) {
        kept = { weights, features: learner.features, epoch, validation: task.validation && ndcg, curve };
        [bestMerit, waited] = [merit, 0];
      } else waited++;
    }
    onProgress?.(epoch / epochs);
  }
  return kept!;
}

/** Splits the data, trains one model and tests it, beside a ranking by popularity in the training data. */
export async function train(data: Interactions, job: Job, onProgress?: OnProgress): Promise<Result> {
  const result = await onBackend(data, job, (placed) => trainAsPlaced(data, placed, onProgress));
  // A run is kept under the settings that were asked for.
  return { ...result, run: { ...result.run, settings: job.settings } };
}

async function trainAsPlaced(data: Interactions, job: Job, onProgress?: OnProgress): Promise<Result> {
  const started = performance.now();
  const setUp = job.settings.world === 'semi-synthetic' ? 0.2 : 0;
  const world = worldFor(data, job, (share) => onProgress?.(setUp * share));
  const task = taskFor(data, job, world);
  const { weights, features, ...fit } = await fitTask(task, job, (share) => onProgress?.(setUp + (1 - setUp) * share));
  const { notes, warnings = [] } = task;
  const catalogue = { ...task.catalogue, ...(features && { features }) };
  const { metrics, byUser } = await task.report(scorerOf(job.model, job.settings, weights));
  const baseline = await task.report(fixedScorer(tally(task.training.members, catalogue.itemIds.length)));
  const run: Run = {
    ...job,
    data: { name: data.name, fingerprint: fingerprintOf(data) },
    metrics,
    baseline: baseline.metrics,
    standardError: standardDeviation([...byUser]) / Math.sqrt(byUser.length),
    ...fit,
    ...(world && { world: world.fit }),
    seconds: (performance.now() - started) / 1000,
    finished: new Date().toISOString(),
  };
  return { run, catalogue, weights, byUser, popularByUser: baseline.byUser, notes, warnings };
}
