import { planBackend } from '../engine/choose.ts';
import type { Fit } from '../fit/fit.ts';
import { fitOnBackend } from '../fit/placed.ts';
import type { ClickLog } from '../log/click-log.ts';
import { splitLog, type Split } from '../log/split.ts';
import { usesFeatures, type Model } from '../models/model.ts';
import { modelsFor } from '../models/totals.ts';
import { InputError } from '../util/errors.ts';
import { fitterCount, longestFirst } from './schedule.ts';
import { resultOf, type ModelResult } from './result.ts';
import { modelsOf, type Settings } from './settings.ts';
import { summariseSplit, type SplitSummary } from './split-summary.ts';
import { FitThreads, threadCount } from './threads.ts';

/** A smaller log is fitted before a thread would be up to speed. */
const THREADED_RESULTS = 250_000;

export function splitFor(log: ClickLog, settings: Settings): Split {
  return splitLog(log, settings, { features: modelsOf(settings).some(usesFeatures), shared: true });
}

/** `warning` tells of a GPU that failed. */
interface Run {
  fit: Fit;
  result: ModelResult;
  warning?: string;
}

/** The work on one split, in this thread or in another. */
export class SplitFitter {
  private split!: Split;

  hold(split: Split): void {
    this.split = split;
  }

  summary(): SplitSummary {
    return summariseSplit(this.split);
  }

  async fit(model: Model, settings: Settings, intervals: boolean): Promise<Run> {
    const { split } = this;
    const { value: fit, warning } = await fitOnBackend(model, split.train, settings, { intervals });
    delete fit.unweighed;
    // Each model would need the split, were it fitted alone.
    fit.training.seconds += split.seconds;
    return { fit, result: resultOf(fit, split, settings.seed), ...(warning && { warning }) };
  }
}

/**
 * Fits and scores the chosen models, side by side if there are threads, and gives them in their order. `onSummary` is
 * called before the first.
 */
export async function* runModels(
  split: Split,
  settings: Settings,
  { intervals = true, onSummary }: { intervals?: boolean; onSummary?: (summary: SplitSummary) => void } = {},
): AsyncGenerator<Run> {
  const { name, reason } = await planBackend(settings.backend);
  if (settings.backend === 'webgpu' && name !== 'webgpu')
    throw new InputError(`${reason} Choose the back end cpu or auto.`);
  const models = modelsFor(modelsOf(settings), split.train.vocabulary).fitting;
  const results = split.train.pair.length;
  const count = Math.min(fitterCount(threadCount(), results), models.length + Number(Boolean(onSummary)));
  if (name !== 'cpu' || count < 2 || results < THREADED_RESULTS) {
    const fitter = new SplitFitter();
    fitter.hold(split);
    onSummary?.(fitter.summary());
    for (const model of models) yield await fitter.fit(model, settings, intervals);
    return;
  }
  const threads = new FitThreads<SplitFitter>(count, (fitter) => fitter.hold(split));
  try {
    const summary = onSummary && threads.run((fitter) => fitter.summary());
    const start = (model: Model): Promise<Run> => threads.run((fitter) => fitter.fit(model, settings, intervals));
    const runs = new Map(models.toSorted(longestFirst).map((model) => [model, start(model)]));
    if (summary) onSummary(await summary);
    for (const model of models) yield await runs.get(model)!.finally(() => runs.delete(model));
  } finally {
    threads.stop();
  }
}
