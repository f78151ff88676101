import { chooseBackend } from '../engine/choose.ts';
import { fitModel, type Fit } from '../fit/fit.ts';
import type { ClickLog } from '../log/click-log.ts';
import { splitLog, type Split } from '../log/split.ts';
import { usesFeatures } from '../models/model.ts';
import { modelsFor } from '../models/totals.ts';
import { InputError } from '../util/errors.ts';
import { resultOf, type ModelResult } from './result.ts';
import { modelsOf, type Settings } from './settings.ts';

export function splitFor(log: ClickLog, settings: Settings): Split {
  return splitLog(log, settings, modelsOf(settings).some(usesFeatures));
}

/** Fits and scores the chosen models one after another, in this thread. */
export async function* runModels(
  split: Split,
  settings: Settings,
  { intervals = true } = {},
): AsyncGenerator<{ fit: Fit; result: ModelResult }> {
  const { backend, reason } = await chooseBackend(settings.backend);
  if (settings.backend === 'webgpu' && backend.name !== 'webgpu')
    throw new InputError(`${reason} Choose the back end cpu or auto.`);
  for (const model of modelsFor(modelsOf(settings), split.train.vocabulary).fitting) {
    const fit = await fitModel(model, split.train, settings, { backend, intervals });
    // Each model would need the split, were it fitted alone.
    fit.training.seconds += split.seconds;
    yield { fit, result: resultOf(fit, split, settings.seed) };
  }
}
