import { likelihoodGain } from '../../../evaluate/gain.ts';
import { biasWarningsIn, healthOf } from '../../../evaluate/health.ts';
import { backtest, type Backtest } from '../../../evaluate/offline/backtest.ts';
import { usersOf, type Users } from '../../../evaluate/offline/users.ts';
import { fitModel } from '../../../fit/fit.ts';
import type { ClickLog, Sessions } from '../../../log/click-log.ts';
import { unsplit } from '../../../log/split.ts';
import { tableOf } from '../../../models/model.ts';
import { quoted } from '../../../util/errors.ts';
import { BIAS_FIELDS } from '../bias-report.ts';
import { adviseOn } from '../judgment-model.ts';
import { SETTING_FIELDS, type Settings } from '../settings.ts';
import type { Contestant } from '../verdict.ts';

/** The settings that decisions depend on. */
export const STUDY_FIELDS = { ...BIAS_FIELDS, seed: SETTING_FIELDS.seed };

/** All sessions of a log, and how their users browse. Offline tests and fixes both start from this. */
export interface Study {
  log: ClickLog;
  sessions: Sessions;
  seed: number;
  users: Users;
  /** Users of the other kind, if the log does not rule them out. */
  rival?: Users;
  backtest: Backtest;
  /** Of the health check. */
  warnings: string[];
}

/**
 * Users who stop when satisfied gain about half as many clicks from a better order as those who do not, so the kind
 * matters. Held-out clicks choose between DBN and PBM. If they cannot, or if UBM beats a leading DBN, both count.
 */
async function usersIn(sessions: Sessions, settings: Settings): Promise<Pick<Study, 'users' | 'rival'>> {
  const { seed } = settings;
  const glancing = usersOf(sessions);
  const advice = await adviseOn(sessions, { ...settings, fixed: '' });
  const [dbn, pbm] = ['dbn', 'pbm'].map((id) => advice.contestants.find(({ model }) => model.id === id));
  const lead = dbn && pbm && likelihoodGain(dbn.score.blocks, pbm.score.blocks, seed);
  if (!lead || !(lead.high > 0)) return { users: glancing };
  const stopping = await stoppingUsers(dbn, sessions, seed);
  if (lead.value <= 0) return { users: glancing, rival: stopping };
  return { users: stopping, rival: lead.low > 0 && advice.model === dbn.model ? undefined : glancing };
}

async function stoppingUsers({ model }: Contestant, sessions: Sessions, seed: number): Promise<Users> {
  const { tables } = (await fitModel(model, sessions, { seed }, { intervals: false })).fitted;
  const [attraction, satisfaction] = (['attraction', 'satisfaction'] as const).map(
    (role) => tables[tableOf(model, model.components[0], role)].values,
  );
  return usersOf(sessions, { attraction, satisfaction });
}

export function outcomeUnused({ vocabulary: { outcome } }: ClickLog): string[] {
  const advice = 'To count the outcome here, read it as the click (--click-column or --click-actions).';
  return outcome
    ? [`These figures count clicks; only judgments and training files use the outcome ${quoted(outcome)}. ${advice}`]
    : [];
}

export async function studyOf(log: ClickLog, settings: Settings, features = false): Promise<Study> {
  const split = unsplit(log, settings, features);
  const sessions = split.train;
  const { users, rival } = await usersIn(sessions, settings);
  const warnings = [...biasWarningsIn(healthOf(split)), ...outcomeUnused(log)];
  return { log, sessions, seed: settings.seed, users, rival, backtest: backtest(users, sessions), warnings };
}
