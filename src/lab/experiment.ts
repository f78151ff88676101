import { planBackend } from '../engine/choose.ts';
import type { Fit } from '../fit/fit.ts';
import { fitOnBackend } from '../fit/placed.ts';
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

/** Fits and scores the chosen models one after another, in this thread. `warning` tells of a GPU that failed. */
export async function* runModels(
  split: Split,
  settings: Settings,
  { intervals = true } = {},
): AsyncGenerator<{ fit: Fit; result: ModelResult; warning?: string }> {
  const { name, reason } = await planBackend(settings.backend);
  if (settings.backend === 'webgpu' && name !== 'webgpu')
    throw new InputError(`${reason} Choose the back end cpu or auto.`);
  for (const model of modelsFor(modelsOf(settings), split.train.vocabulary).fitting) {
    const { value: fit, warning } = await fitOnBackend(model, split.train, settings, { intervals });
    // Each model would need the split, were it fitted alone.
    fit.training.seconds += split.seconds;
    yield { fit, result: resultOf(fit, split, settings.seed), ...(warning && { warning }) };
  }
}
