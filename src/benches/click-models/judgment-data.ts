import { biasFrom } from '../../evaluate/bias/bias.ts';
import { measure, type Measurement } from '../../evaluate/checks/measure.ts';
import { fittingWarningsIn, healthOf } from '../../evaluate/health.ts';
import { usersOf } from '../../evaluate/offline/users.ts';
import { hasRelevance } from '../../evaluate/relevance.ts';
import type { ClickLog, Sessions } from '../../log/click-log.ts';
import { withoutRegions } from '../../log/dictionary.ts';
import { unsplit } from '../../log/split.ts';
import { usesFeatures, type Model } from '../../models/model.ts';
import { modelsFor } from '../../models/totals.ts';
import { InputError } from '../../util/errors.ts';
import { modelsOf, type Settings } from './settings.ts';

/** What judgments are made from: every session that passes the filters, without ads, with regions pooled or one picked. */
export interface JudgmentData {
  log: ClickLog;
  sessions: Sessions;
  /** Of the health check. */
  warnings: string[];
}

/** The sessions with the corrected examination, if the ranker's moves needed a correction or swaps took their place. */
export function forJudging(sessions: Sessions, measurement: Measurement): Sessions {
  if (!Object.keys(measurement.curve.design).length) return sessions;
  return { ...sessions, vocabulary: { ...sessions.vocabulary, examination: [...usersOf(measurement).examination] } };
}

export function checkJudges(model: Model): Model {
  if (hasRelevance(model)) return model;
  throw new InputError(`${model.label} does not tell documents apart, so it gives no judgments. Try dbn, pbm or coec.`);
}

/** Without a model, for ratings that are counted or for one that is yet to be chosen. */
export function judgmentData(
  whole: ClickLog,
  settings: Settings,
  model: Model | null,
  region?: string,
  { isShard = false } = {},
): JudgmentData {
  if (model) modelsFor([checkJudges(model)], whole.vocabulary);
  const log = withoutRegions(whole, region);
  const split = unsplit(
    log,
    settings,
    // The page keeps these sessions when the user turns to another of the models.
    modelsOf(settings)
      .concat(model ?? [])
      .some(usesFeatures),
  );
  const measurement = measure(split);
  // A shard takes its position bias from a sample, whatever it could tell of that itself.
  const health = healthOf(split, biasFrom(measurement)).filter(({ topic }) => !isShard || topic !== 'position-bias');
  return {
    log,
    sessions: isShard ? split.train : forJudging(split.train, measurement),
    warnings: fittingWarningsIn(health),
  };
}
