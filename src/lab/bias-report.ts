import { positionBiasOf, type PositionBias } from '../evaluate/bias/bias.ts';
import { BIAS_ASSUMES, biasSummary } from '../evaluate/bias/words.ts';
import { biasWarningsIn, healthOf } from '../evaluate/health.ts';
import type { ClickLog } from '../log/click-log.ts';
import { splitLog } from '../log/split.ts';
import { SETTING_FIELDS, type Settings } from './settings.ts';

const { depth, minLength, minQuerySessions, dropClickless } = SETTING_FIELDS;

/** The settings that position bias depends on. */
export const BIAS_FIELDS = { depth, minLength, minQuerySessions, dropClickless };

/** Position bias as scripts see it, in `clicklab bias --json` and in the library. Fields are only ever added. */
export interface BiasReport extends PositionBias {
  summary: string;
  assumptions: string;
  warnings: string[];
}

/** Over every session that passes the filters. */
export function biasReportOf(log: ClickLog, settings: Settings): BiasReport {
  const split = splitLog({ ...log, firstTestRow: log.rows }, { ...settings, testShare: 0 });
  const bias = positionBiasOf(split);
  const warnings = biasWarningsIn(healthOf(split, bias));
  return { summary: biasSummary(bias), ...bias, assumptions: BIAS_ASSUMES, warnings };
}
