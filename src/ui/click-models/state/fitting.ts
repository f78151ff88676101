import { createEndpoint, proxy, transfer, type Remote } from 'comlink';
import type { FitterApi } from '../../../../workers/fitter.ts';
import { planBackend, type BackendChoice } from '../../../engine/choose.ts';
import type { CurvePoint } from '../../../fit/options.ts';
import { fitterCount, LARGE_LOG, longestFirst } from '../../../benches/click-models/schedule.ts';
import type { FitterOutcome } from '../../../benches/click-models/workbench/fitter.ts';
import { planFor, type Job, type Plan } from '../../../benches/click-models/workbench/plan.ts';
import { usesFeatures } from '../../../models/model.ts';
import { modelsFor } from '../../../models/totals.ts';
import { messageOf } from '../../../util/errors.ts';
import { counted } from '../../../util/text.ts';
import { REDRAW_INTERVAL } from '../../kit/jobs.ts';
import { valuesInHash } from '../../kit/hash-fields.ts';
import { readHash } from '../../kit/hash.ts';
import { poolSize, runPool } from '../../kit/workers.ts';
import { ask, fittedEntries, lab, SETTINGS, type Entry, type LoadedLog } from './lab.ts';

let running: AbortController | undefined;
/** The plan that the workbench was last told to prepare. */
let latest: Plan | undefined;

export function createFitter(): Worker {
  return new Worker(new URL('../../../../workers/fitter.ts', import.meta.url), { type: 'module' });
}

/** A way straight to the workbench, for one call of a fitter. */
async function workbenchPort(): Promise<MessagePort> {
  const port = await ask((workbench) => workbench[createEndpoint]());
  return transfer(port, [port]);
}

export async function runJob(
  fitter: Remote<FitterApi>,
  job: Job,
  onProgress: (point: CurvePoint) => void,
): Promise<FitterOutcome> {
  const outcome = await fitter.run(job, await workbenchPort(), proxy(onProgress));
  if (outcome.warning) lab.set({ warning: outcome.warning });
  return outcome;
}

function update(key: string, patch: Partial<Entry>): void {
  lab.set({ entries: lab.state.entries.map((entry) => (entry.key === key ? { ...entry, ...patch } : entry)) });
}

/** The line under the verdict, where WebGPU may be in use. `offered` is how the jobs that could take it went. */
function backendOf(entries: Entry[], offered: BackendChoice[]): BackendChoice | undefined {
  const used = entries.flatMap(({ result }) => result?.training.backend ?? []);
  const onCpu = used.filter((name) => name === 'cpu').length;
  const name = onCpu < used.length ? 'webgpu' : 'cpu';
  const earlier = used.length === entries.length ? 'The models were fitted earlier.' : undefined;
  const reason = offered.findLast((choice) => choice.name === name)?.reason ?? earlier;
  if (!reason) return undefined;
  return { name, reason: name === 'webgpu' && onCpu ? `${reason} The CPU fitted ${counted(onCpu, 'model')}.` : reason };
}

/** Stops the workers. The models that are done stay. */
export function cancelFitting(): void {
  if (!running) return;
  running.abort();
  const entries = lab.state.entries.map((entry): Entry =>
    entry.status === 'waiting' || entry.status === 'fitting' ? { ...entry, status: 'cancelled' } : entry,
  );
  lab.set({ entries, isRunning: false });
  running = new AbortController();
  // With no log, or with its worker replaced, there is nothing to judge.
  giveVerdict(running.signal).catch(() => undefined);
}

async function giveVerdict(signal: AbortSignal): Promise<void> {
  const keys = fittedEntries(lab.state.entries).map(({ key }) => key);
  const { seed } = valuesInHash(readHash(), SETTINGS).values;
  const verdict = keys.length ? await ask((workbench) => workbench.verdict(keys, seed)) : undefined;
  if (!signal.aborted) lab.set({ verdict });
}

/** It goes on after a cancel, since the models that are done are shown beside it. */
async function showSplit(plan: Plan, log: LoadedLog): Promise<void> {
  const isCurrent = (): boolean => plan === latest && log === lab.state.log;
  const split = isCurrent() && (await ask((workbench) => workbench.splitSummary()));
  if (split && isCurrent()) lab.set({ split });
}

/** Brings the results in line with the link's settings, fitting what is missing. */
export async function fitAll(): Promise<void> {
  running?.abort();
  const { signal } = (running = new AbortController());
  try {
    await fitUntilAborted(signal);
  } catch (error) {
    if (!signal.aborted)
      lab.set({ settingsError: messageOf(error), entries: [], split: undefined, verdict: undefined });
  }
  if (!signal.aborted) lab.set({ isRunning: false });
}

async function fitUntilAborted(signal: AbortSignal): Promise<void> {
  const { log, saved } = lab.state;
  if (!log) return;
  const settings = valuesInHash(readHash(), SETTINGS).values;
  const plan = planFor(
    settings,
    saved?.summary.models.some(({ model }) => usesFeatures(model)),
  );
  const { fitting, skipped } = modelsFor(
    plan.jobs.map(({ model }) => model),
    log.summary,
  );
  plan.jobs = plan.jobs.filter(({ model }) => fitting.includes(model));
  const before = new Map(fittedEntries(lab.state.entries).map((entry) => [entry.key, entry]));
  const entries = plan.jobs.map(
    ({ key, model }): Entry => before.get(key) ?? { key, model, status: 'waiting', curve: [] },
  );
  // A cancel must not leave the last settings' position bias and health check on the page.
  const split = plan.dataKey === latest?.dataKey ? lab.state.split : undefined;
  latest = plan;
  lab.set({ entries, split, skipped, isRunning: true, settingsError: undefined, verdict: undefined });

  const [logId, backend] = await Promise.all([
    log.logId,
    planBackend(settings.backend),
    ask((workbench) => workbench.prepare(plan)),
  ]);
  signal.throwIfAborted();
  const results = await ask((workbench) => workbench.resultsFor(plan, logId));
  signal.throwIfAborted();
  const offered: BackendChoice[] = [];
  const showBackend = (): void =>
    lab.set({ backend: backend.name === 'cpu' ? backend : backendOf(lab.state.entries, offered) });
  lab.set({
    entries: entries.map((entry, index) => {
      const result = results[index];
      return result
        ? { ...entry, status: 'done', result, curve: result.training.curve }
        : { ...entry, status: 'waiting', result };
    }),
  });
  showBackend();

  // One worker may use the GPU, whose memory would not hold a log for each. Under `auto` the others work meanwhile.
  let gpu: { fitter: Remote<FitterApi>; job: Job } | undefined;
  const jobs = plan.jobs.filter((_, index) => !results[index]);
  jobs.sort((a, b) => longestFirst(a.model, b.model));
  const cores = backend.name === 'webgpu' && settings.backend === 'webgpu' ? 1 : poolSize();
  const isSingleUse = log.summary.size > LARGE_LOG;
  const size = Math.min(jobs.length, fitterCount('tab', cores, log.summary.size));
  // The workbench works out position bias and health beside the first fits, once these have their sessions.
  let unsupplied = size;
  let summarising: Promise<void> | undefined;
  const summarise = (): Promise<void> => (summarising ??= showSplit(plan, log));
  await runPool<FitterApi, Job>({
    create: createFitter,
    jobs,
    size,
    isSingleUse,
    signal,
    async run(fitter, job) {
      let curve: CurvePoint[] = [];
      let shownAt = 0;
      update(job.key, { status: 'fitting' });
      const hasGpu = (gpu ??= { fitter, job }).fitter === fitter;
      if (hasGpu) gpu.job = job;
      const placed: Job = hasGpu ? job : { ...job, settings: { ...job.settings, backend: 'cpu' } };
      if (unsupplied > 0) await fitter.fetch(job.dataKey, await workbenchPort());
      if (--unsupplied <= 0) summarise().catch(() => undefined);
      const outcome = await runJob(fitter, placed, (point) => {
        // A fit that moves from the GPU to the CPU starts again.
        curve = [...curve.filter(({ iteration }) => iteration < point.iteration), point];
        if (signal.aborted || performance.now() < shownAt + REDRAW_INTERVAL) return;
        shownAt = performance.now();
        update(job.key, { curve });
      });
      shownAt = Infinity;
      await summarise();
      if (signal.aborted) return;
      const { result, tensorsLeft } = outcome;
      if (hasGpu) offered.push(outcome.backend);
      if (hasGpu && isSingleUse) gpu = undefined;
      update(job.key, { status: 'done', result, curve: result!.training.curve, tensorsLeft });
      showBackend();
    },
    onError(job, error) {
      // Its worker is replaced.
      if (gpu?.job === job) gpu = undefined;
      update(job.key, { status: 'failed', error: messageOf(error) });
    },
  });
  await summarise();
  signal.throwIfAborted();

  if (saved) {
    await ask((workbench) => workbench.adopt(saved.file, settings.seed)).then(
      ({ adopted, knownShare }) => {
        const added = adopted.map(({ key, result }): Entry => ({
          key,
          model: result.model,
          status: 'done',
          curve: [],
          result,
          isSaved: true,
        }));
        if (!signal.aborted) lab.set({ entries: [...lab.state.entries, ...added], saved: { ...saved, knownShare } });
      },
      (error: unknown) =>
        signal.aborted || lab.set({ error: `The saved models cannot score this log. ${messageOf(error)}` }),
    );
  }
  await giveVerdict(signal);
}
