import { cpuBackend } from '../engine/cpu/backend.ts';
import type { BackendName } from '../engine/engine.ts';
import type { Sessions } from '../log/click-log.ts';
import type { FittedModel } from '../models/fitted.ts';
import { needsGradient, type Model } from '../models/model.ts';
import { modelsFor } from '../models/totals.ts';
import { fitByEm } from './em.ts';
import { weighEvidence } from './evidence.ts';
import {
  FIT_DEFAULTS,
  type CurvePoint,
  type FitContext,
  type FitOptions,
  type Method,
  type Outcome,
} from './options.ts';
import { fitWithRankerPrior, hasRankerPrior } from './ranker/em.ts';

/** How a fit went. */
export interface Training extends Omit<Outcome, 'fitted' | 'learned'> {
  method: Method;
  backend: BackendName;
  seconds: number;
  curve: CurvePoint[];
}

export interface Fit {
  fitted: FittedModel;
  training: Training;
  /** What `addIntervals` needs, until it is called. */
  unweighed?: Pick<Outcome, 'learned'>;
}

/** Fits a model to merged sessions. One that has no EM step is fitted by gradient, whatever the method asked for. */
export async function fitModel(
  model: Model,
  train: Sessions,
  given: Partial<FitOptions> = {},
  context: Partial<FitContext> = {},
): Promise<Fit> {
  modelsFor([model], train.vocabulary);
  const began = performance.now();
  const options = { ...FIT_DEFAULTS, ...given };
  const { backend = cpuBackend } = context;
  const learnsNothing = model.tables.every(({ fixed }) => fixed);
  const method = needsGradient(model) ? 'gradient' : options.method;
  const byEm = method === 'em' && hasRankerPrior(model, options) ? fitWithRankerPrior : fitByEm;
  const fit = method === 'gradient' && !learnsNothing ? (await import('./gradient.ts')).fitByGradient : byEm;
  const curve: CurvePoint[] = [];
  const onProgress = (point: CurvePoint): void => {
    curve.push(point);
    context.onProgress?.(point);
  };
  const { fitted, learned, ...outcome } = await fit(model, train, options, { ...context, backend, onProgress });
  if (options.defaultRelevance !== null) setUnseen(fitted, train, options.defaultRelevance);
  const seconds = (performance.now() - began) / 1000;
  const training = { ...outcome, method, backend: backend.name, seconds, curve };
  const done = { fitted, training, unweighed: { learned } };
  return (context.intervals ?? true) ? addIntervals(done, train) : done;
}

/** Gives a fit on these sessions the evidence behind its values, in place, unless it has that already. */
export function addIntervals(fit: Fit, train: Sessions): Fit {
  if (fit.unweighed) weighEvidence(fit.fitted, train, fit.unweighed.learned);
  delete fit.unweighed;
  return fit;
}

function setUnseen({ model, tables }: FittedModel, train: Sessions, value: number): void {
  const isSeen = new Uint8Array(train.vocabulary.pairs);
  for (let i = 0; i < train.pair.length; i++) isSeen[train.pair[i]] = 1;
  tables.forEach((table, index) => {
    const { values, prior } = table;
    const { by } = model.tables[index];
    if (by !== 'pair' && by !== 'quotient') return;
    prior.mean = value;
    delete table.ranker;
    for (let pair = 0; pair < isSeen.length; pair++) if (!isSeen[pair]) values[pair] = value;
  });
}
