import { parametersOf } from '../../../evaluate/parameters.ts';
import { scoreModel } from '../../../evaluate/score.ts';
import { fitModel } from '../../../fit/fit.ts';
import type { Method } from '../../../fit/options.ts';
import { startingValue } from '../../../fit/start.ts';
import type { FittedModel } from '../../../models/fitted.ts';
import { parseModel } from '../../../models/parse.ts';
import { withParameters } from '../../../models/tables.ts';
import { makeWorld } from '../../../simulate/world.ts';
import { attractionPoints, meanError, type Xy } from './truth.ts';

export interface WatchOptions {
  model: string;
  method: Method;
  seed: number;
}

export interface Frame {
  logLikelihood: number;
  attraction: Xy[];
  error: number;
  examinationByRank: number[];
  /** The parameters that are single numbers. */
  singles: Record<string, number>;
}

const STEPS = 30;
export const WATCHED_SESSIONS = 4000;

/** A fit on a small simulated log, step by step, and the truth that it should approach. */
export async function watchFit({ model: id, method, seed }: WatchOptions): Promise<{ frames: Frame[]; truth: Frame }> {
  const { log, truth } = makeWorld({ model: id, sessions: WATCHED_SESSIONS, queries: 3, depth: 6, shuffle: 0.7, seed });
  const frameOf = (fitted: FittedModel): Frame => {
    const { logLikelihood, examinationByRank } = scoreModel(fitted, log);
    const attraction = attractionPoints(fitted, truth, log);
    const singles = Object.entries(parametersOf(fitted)).filter(
      (entry): entry is [string, number] => typeof entry[1] === 'number',
    );
    return {
      logLikelihood,
      examinationByRank,
      attraction,
      error: meanError(attraction),
      singles: Object.fromEntries(singles),
    };
  };
  const model = parseModel(id);
  // EM reports the parameters before each step, and gradient descent those after each epoch.
  const frames =
    method === 'gradient'
      ? [frameOf(withParameters(model, log.vocabulary, (table) => startingValue(model, table, false)))]
      : [];
  await fitModel(
    model,
    log,
    // With one shared mean, every parameter starts from knowing nothing.
    { method, seed, prior: 'shared', iterations: STEPS, learningRate: 0.02 },
    { intervals: false, onSnapshot: (fitted) => frames.push(frameOf(fitted)) },
  );
  return { frames, truth: frameOf(truth) };
}
