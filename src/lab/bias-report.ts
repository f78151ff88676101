import { positionBiasOf, type PositionBias } from '../evaluate/bias/bias.ts';
import { BIAS_ASSUMES, biasSummary } from '../evaluate/bias/words.ts';
import { biasWarningsIn, healthOf } from '../evaluate/health.ts';
import type { ClickLog } from '../log/click-log.ts';
import { segmentsOf } from '../log/segments.ts';
import { splitLog } from '../log/split.ts';
import { InputError, quoted } from '../util/errors.ts';
import { SETTING_FIELDS, type Settings } from './settings.ts';

const { depth, minLength, minQuerySessions, dropClickless } = SETTING_FIELDS;

/** The settings that position bias depends on. */
export const BIAS_FIELDS = { depth, minLength, minQuerySessions, dropClickless };

/** Position bias as scripts see it, in `clicklab bias --json` and in the library. Fields are only ever added. */
export interface BiasReport extends PositionBias {
  summary: string;
  assumptions: string;
  warnings: string[];
  /** If a kept column was named: the same for each of its values, the commonest first. */
  segments?: (BiasReport & { name: string })[];
}

/** Over every session that passes the filters. */
export function biasReportOf(log: ClickLog, settings: Settings, by?: string): BiasReport {
  const segments = by === undefined ? undefined : segmentsOf(log, by);
  const split = splitLog({ ...log, firstTestRow: log.rows }, { ...settings, testShare: 0 });
  const bias = positionBiasOf(split);
  const warnings = biasWarningsIn(healthOf(split, bias));
  const report = { summary: biasSummary(bias), ...bias, assumptions: BIAS_ASSUMES, warnings };
  if (!segments) return report;
  const reports = segments.flatMap(({ name, log: segment }) => {
    try {
      return { name, ...biasReportOf(segment(), settings) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      warnings.push(`The filters leave no session with ${quoted(name)}.`);
      return [];
    }
  });
  return { ...report, segments: reports };
}
