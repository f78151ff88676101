import { planBackend } from '../../engine/choose.ts';
import type { Fit } from '../../fit/fit.ts';
import { fitOnBackend } from '../../fit/placed.ts';
import type { ClickLog } from '../../log/click-log.ts';
import { pairPlaces, rememberPlaces, type PairPlaces } from '../../log/places.ts';
import { splitLog, type Split } from '../../log/split.ts';
import { usesFeatures, type Model } from '../../models/model.ts';
import { modelsFor } from '../../models/totals.ts';
import { InputError } from '../../util/errors.ts';
import { fitterCount, longestFirst } from './schedule.ts';
import { resultOf, type ModelResult } from './result.ts';
import { modelsOf, type Settings } from './settings.ts';
import { summariseSplit, type SplitSummary } from './split-summary.ts';
import { FitThreads, threadCount } from './threads.ts';

/** A smaller log is fitted before a thread would be up to speed. */
const THREADED_RESULTS = 250_000;

export function splitFor(log: ClickLog, settings: Settings): Split {
  return splitLog(log, settings, { features: modelsOf(settings).some(usesFeatures), shared: threadCount() > 1 });
}

/** How much of a fit is wanted. Each takes more time or memory than the one before. */
type Keeps = 'scores' | 'tables' | 'intervals';

/** `warning` tells of a GPU that failed. */
interface Run {
  fit: Fit;
  result: ModelResult;
  warning?: string;
}

/** The work on one split, in this thread or in another. */
export class SplitFitter {
  private split!: Split;

  hold(split: Split, places?: PairPlaces): void {
    this.split = split;
    if (places) rememberPlaces(split.train, places);
  }

  async fit(model: Model, settings: Settings, keeps: Keeps): Promise<Run> {
    const { split } = this;
    const { value: fit, warning } = await fitOnBackend(model, split.train, settings, {
      intervals: keeps === 'intervals',
    });
    delete fit.unweighed;
    // Each model would need the split, were it fitted alone.
    fit.training.seconds += split.seconds;
    const result = resultOf(fit, split, settings.seed);
    if (keeps === 'scores') fit.fitted.tables = [];
    return { fit, result, ...(warning && { warning }) };
  }
}

/**
 * Fits and scores the chosen models, side by side if there are threads, and gives them in their order. `onSummary` is
 * called before the first.
 */
export async function* runModels(
  split: Split,
  settings: Settings,
  { keeps = 'intervals', onSummary }: { keeps?: Keeps; onSummary?: (summary: SplitSummary) => void } = {},
): AsyncGenerator<Run> {
  const { name, reason } = await planBackend(settings.backend);
  if (settings.backend === 'webgpu' && name !== 'webgpu')
    throw new InputError(`${reason} Choose the back end cpu or auto.`);
  const models = modelsFor(modelsOf(settings), split.train.vocabulary).fitting;
  const results = split.train.pair.length;
  const lanes = name === 'cpu' && results >= THREADED_RESULTS ? fitterCount('node', threadCount(), results) : 1;
  const others = Math.min(lanes - 1, onSummary ? models.length : models.length - 1);
  const threads = new FitThreads<SplitFitter>(others, (fitter) =>
    fitter.hold({ ...split, screening: undefined }, pairPlaces(split.train)),
  );
  try {
    const start = (model: Model): Promise<Run> => threads.run((fitter) => fitter.fit(model, settings, keeps));
    const runs = new Map((others ? models.toSorted(longestFirst) : models).map((model) => [model, start(model)]));
    onSummary?.(summariseSplit(split));
    const own = new SplitFitter();
    own.hold(split);
    threads.join(own);
    for (const model of models) yield await runs.get(model)!.finally(() => runs.delete(model));
  } finally {
    threads.stop();
  }
}
