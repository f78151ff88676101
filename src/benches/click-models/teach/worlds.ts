import { biasWarningsIn, healthOf } from '../../../evaluate/health.ts';
import { scoreModel } from '../../../evaluate/score.ts';
import { runModels, splitFor } from '../experiment.ts';
import { DEFAULT_SETTINGS, type Settings } from '../settings.ts';
import { verdictOn } from '../verdict.ts';
import type { Model } from '../../../models/model.ts';
import { makeWorld, type WorldOptions } from '../../../simulate/world.ts';
import { attractionPoints, meanError, type Xy } from './truth.ts';

export const TRUE_MODELS = ['pbm', 'ubm', 'cm', 'dcm', 'ccm', 'dbn', 'sdbn'];

export type StudyOptions = Pick<
  WorldOptions,
  'model' | 'sessions' | 'queries' | 'skill' | 'shuffle' | 'positionBias' | 'continuation' | 'seed'
> &
  Pick<Settings, 'prior'>;

export interface Contender {
  model: Model;
  logLikelihood: number;
  examinationByRank: number[];
  /** An even spread of the pairs, few enough to draw. */
  attraction: Xy[];
  /** Over all pairs; NaN for a model without attraction by pair. */
  error: number;
}

export interface Study {
  verdict: string;
  warning?: string;
  truth: Pick<Contender, 'logLikelihood' | 'examinationByRank'>;
  contenders: Contender[];
}

const DRAWN_PAIRS = 150;

/** Simulates a world, and fits models to it. */
export async function studyWorld(options: StudyOptions, models = DEFAULT_SETTINGS.models): Promise<Study> {
  const { log, truth } = makeWorld(options);
  const settings: Settings = { ...DEFAULT_SETTINGS, models, prior: options.prior, seed: options.seed, backend: 'cpu' };
  const split = splitFor(log, settings);
  const results = [];
  const contenders: Contender[] = [];
  for await (const { fit, result } of runModels(split, settings, { keeps: 'tables' })) {
    const points = attractionPoints(fit.fitted, truth, split.train);
    const attraction = points.filter((_, index) => index % Math.ceil(points.length / DRAWN_PAIRS) === 0);
    const { logLikelihood, examinationByRank } = result.score;
    contenders.push({ model: result.model, logLikelihood, examinationByRank, attraction, error: meanError(points) });
    results.push(result);
  }
  const { logLikelihood, examinationByRank } = scoreModel(truth, split.test);
  const warning = biasWarningsIn(healthOf(split))[0];
  return {
    verdict: verdictOn(results, true, options.seed).verdict,
    warning,
    truth: { logLikelihood, examinationByRank },
    contenders,
  };
}

const SIZES = [300, 1000, 3000, 10_000, 30_000];

/** The error of attraction against the size of the log, for the true model and for two others. */
export async function errorBySize(options: StudyOptions): Promise<{ model: Model; points: Xy[] }[]> {
  const models = [...new Set([options.model, 'dctr', options.model === 'pbm' ? 'dbn' : 'pbm'])].join(',');
  const studies: Study[] = [];
  for (const sessions of SIZES) studies.push(await studyWorld({ ...options, sessions }, models));
  return studies[0].contenders.map(({ model }, index) => ({
    model,
    points: SIZES.map((x, size) => ({ x, y: studies[size].contenders[index].error })),
  }));
}

export const MATRIX_SESSIONS = 10_000;

/** For each true model in turn, the held-out log-likelihood of each model on its clicks. */
export async function winnerMatrix(options: StudyOptions): Promise<number[][]> {
  const rows: number[][] = [];
  for (const model of TRUE_MODELS) {
    const { contenders } = await studyWorld(
      { ...options, model, sessions: Math.min(options.sessions, MATRIX_SESSIONS) },
      TRUE_MODELS.join(','),
    );
    rows.push(contenders.map(({ logLikelihood }) => logLikelihood));
  }
  return rows;
}
