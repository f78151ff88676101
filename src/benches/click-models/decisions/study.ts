import { biasFrom, type PositionBias } from '../../../evaluate/bias/bias.ts';
import { measure, type Measurement } from '../../../evaluate/checks/measure.ts';
import type { Scrolling } from '../../../evaluate/checks/scrolling.ts';
import { likelihoodGain } from '../../../evaluate/gain.ts';
import { biasWarningsIn, healthOf } from '../../../evaluate/health.ts';
import { backtest, type Backtest } from '../../../evaluate/offline/backtest.ts';
import type { Ratings } from '../../../evaluate/offline/better-order.ts';
import { attractionIn, usersOf, type Users } from '../../../evaluate/offline/users.ts';
import { pairEstimator } from '../../../evaluate/relevance.ts';
import { fitModel } from '../../../fit/fit.ts';
import type { ClickLog, Searches, Sessions } from '../../../log/click-log.ts';
import { pairPlaces, rememberPlaces } from '../../../log/places.ts';
import { endOf, merge, select, take, type Cut } from '../../../log/selection.ts';
import type { Slots } from '../../../log/slots.ts';
import { unsplit } from '../../../log/split.ts';
import type { FittedModel } from '../../../models/fitted.ts';
import { tableOf, type Model } from '../../../models/model.ts';
import { gather } from '../../../util/arrays.ts';
import { quoted } from '../../../util/errors.ts';
import { BIAS_FIELDS } from '../bias-report.ts';
import { adviseOn, chooseJudgingModel, type Advice } from '../judgment-model.ts';
import { forJudging } from '../judgment-data.ts';
import { SETTING_FIELDS, type Settings } from '../settings.ts';

/** The settings that decisions depend on. */
export const STUDY_FIELDS = { ...BIAS_FIELDS, seed: SETTING_FIELDS.seed };

/** All sessions of a log, and how their users browse. Offline tests and fixes both start from this. */
export interface Study {
  log: ClickLog;
  /** In query order, without robots and ads. Where users or times matter they are not merged, and have their context. */
  sessions: Searches;
  /** The same, never merged if the log has search ids. */
  searches(): Searches;
  seed: number;
  users: Users;
  /** Users of the other kind, if the log does not rule them out. */
  rival?: Users;
  /** Fits the model of the default judgments on some of the sessions, or on all. */
  judge(some?: Sessions): Promise<Ratings>;
  bias: PositionBias;
  scrolling: Scrolling;
  slots: Slots;
  backtest: Backtest;
  /** Of the health check. */
  warnings: string[];
}

/**
 * Users who stop when satisfied gain about half as many clicks from a better order as those who do not, so the kind
 * matters. Held-out clicks choose between DBN and PBM. If they cannot, or if UBM beats a leading DBN, both count.
 */
async function usersIn(
  sessions: Sessions,
  measurement: Measurement,
  advice: Advice,
  seed: number,
): Promise<Pick<Study, 'users' | 'rival'>> {
  const glancing = usersOf(measurement);
  const [dbn, pbm] = ['dbn', 'pbm'].map((id) => advice.contestants.find(({ model }) => model.id === id));
  const lead = dbn && pbm && likelihoodGain(dbn.score.blocks, pbm.score.blocks, seed);
  if (!lead || !(lead.high > 0)) return { users: glancing };
  const { model, tables } = await fitted(dbn.model, sessions, seed);
  const satisfaction = tables[tableOf(model, model.components[0], 'satisfaction')].values;
  // DBN's own attraction makes up for its geometric examination, and would not suit the measured one. So
  // attraction and examination are estimated in turns.
  let stopping = glancing;
  for (let round = 0; round < 2; round++)
    stopping = usersOf(measurement, { attraction: attractionIn(stopping, sessions), satisfaction });
  if (lead.value <= 0) return { users: glancing, rival: stopping };
  return { users: stopping, rival: lead.low > 0 && advice.model === dbn.model ? undefined : glancing };
}

async function fitted(model: Model, sessions: Sessions, seed: number): Promise<FittedModel> {
  return (await fitModel(model, sessions, { seed }, { intervals: false })).fitted;
}

async function ratingsBy(model: Model, sessions: Sessions, seed: number): Promise<Ratings> {
  const fit = await fitted(model, sessions, seed);
  const estimate = pairEstimator(fit, sessions);
  const [relevance, attraction] = [0, 1].map(() => new Float64Array(sessions.vocabulary.pairs));
  for (let pair = 0; pair < relevance.length; pair++) {
    const own = estimate(pair);
    [relevance[pair], attraction[pair]] = [own.relevance.mean, own.attraction.mean];
  }
  const { mean, strength } = fit.tables[tableOf(model, model.components[0], 'attraction')].prior;
  return { relevance, attraction, strength: mean * strength };
}

/** The searches that were measured, in query order, each with its user, its id and its time. */
function unmerged({ impressions }: Measurement, cut: Cut): Searches {
  const [log] = impressions.parts;
  const rows = impressions.rows[0].members.filter((row) => endOf(log, row, cut.depth) > log.start[row]);
  const { user, search, time } = log.context!;
  const context = {
    columns: [],
    user: user && gather(user, rows),
    search: search && gather(search, rows),
    time: time && gather(time, rows),
  };
  return { ...take(log, { rows, count: gather(log.count, rows) }, cut), context };
}

export function outcomeUnused({ vocabulary: { outcome } }: ClickLog): string[] {
  const advice = 'To count the outcome here, read it as the click (--click-column or --click-actions).';
  return outcome
    ? [`These figures count clicks; only judgments and training files use the outcome ${quoted(outcome)}. ${advice}`]
    : [];
}

export async function studyOf(log: ClickLog, settings: Settings, features = false): Promise<Study> {
  const { seed } = settings;
  const split = unsplit(log, settings, features);
  const merged = split.train;
  const measurement = measure(split);
  const bias = biasFrom(measurement);
  const { robots, slots } = split.screening!;
  const cut = { depth: settings.depth ?? undefined, features };
  const plain = { ...settings, fixed: '' };
  const advice = await adviseOn(merged, plain);
  const { users, rival } = await usersIn(merged, measurement, advice, seed);
  const sessions = robots.hasUsers || (users.rankerAdapts && log.context?.time) ? unmerged(measurement, cut) : merged;
  rememberPlaces(sessions, pairPlaces(merged));
  const judged = forJudging(merged, measurement);
  const model = await chooseJudgingModel(judged, plain, advice);
  const mergedPart = (some: Sessions): Sessions => {
    const cut = { features: false };
    return { ...take(some, merge(some, select(some.count), cut), cut), vocabulary: judged.vocabulary };
  };
  return {
    ...{ log, sessions, seed, users, rival, bias, slots, scrolling: measurement.scrolling },
    searches: () => (sessions === merged && log.context?.search ? unmerged(measurement, cut) : sessions),
    judge: (some) => ratingsBy(model, some ? mergedPart(some) : judged, seed),
    backtest: backtest(users, merged),
    warnings: [...biasWarningsIn(healthOf(split, bias)), ...outcomeUnused(log)],
  };
}
