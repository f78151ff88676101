import { measure, type Measurement } from '../../../evaluate/checks/measure.ts';
import { checkWarnings } from '../../../evaluate/health.ts';
import { biasFrom } from '../../../evaluate/bias/bias.ts';
import { withVariance, type Estimate } from '../../../evaluate/gain.ts';
import type { ClickLog } from '../../../log/click-log.ts';
import { withOwnVocabulary } from '../../../log/sample.ts';
import { keptColumn } from '../../../log/segments.ts';
import { unmergedSplit, type Split } from '../../../log/split.ts';
import { statisticsOf } from '../../../log/statistics.ts';
import { sum } from '../../../util/math.ts';
import { biasOfSplit, splitSegments, type BiasReport } from '../bias-report.ts';
import { adviseOn } from '../judgment-model.ts';
import type { Settings } from '../settings.ts';
import { outcomeUnused } from './study.ts';

export interface SegmentFigures extends Pick<BiasReport, 'summary' | 'examination' | 'reliable' | 'warnings'> {
  name: string;
  sessions: number;
  clicks: number;
  /** In totals, a session is an impression. */
  clicksPerSession: Estimate;
  /** The share of the sessions that have a click. */
  clickRate: Estimate;
  /** Of PBM, UBM and DBN; null if the segment is too small to tell. */
  recommended: string | null;
  verdict: string;
}

/** Segments as scripts see them, in `clicklab segments --json` and in the library. Fields are only ever added. */
export interface Segments {
  by: string;
  /** Whether they are days or weeks, in their order. */
  arePeriods: boolean;
  segments: SegmentFigures[];
  warnings: string[];
}

/** The rows that the models of all segments are compared on, and the fewest and the most for one. */
const ROWS = { all: 200_000, fewest: 5000, most: 30_000 };

/** Wilson's interval, which stays within 0 and 1. */
function shareOf(some: number, all: number): Estimate {
  const { low, high } = withVariance((some + 2) / (all + 4), ((some * (all - some)) / all + 1) / (all + 4) ** 2);
  return {
    value: some / all,
    low: Math.max(0, Math.min(some / all, low)),
    high: Math.min(1, Math.max(some / all, high)),
  };
}

async function figuresOf(
  split: Split,
  whole: Measurement,
  settings: Settings,
  rows: number,
): Promise<Omit<SegmentFigures, 'name'>> {
  const { sessions, clicks, sessionsByClicks } = statisticsOf(split.train);
  const mean = clicks / sessions;
  // One session more with a click of surprise, so that equal sessions do not make the variance vanish.
  const scatter = 1 + sum(sessionsByClicks.map((some, own) => some * (own - mean) ** 2));
  const perSession = withVariance(mean, scatter / sessions ** 2);
  const { summary, examination, reliable, warnings } = biasOfSplit(split, measure(split, whole));
  const { model, isDecided, verdict } = await adviseOn(
    withOwnVocabulary(split.train),
    { ...settings, fixed: '' },
    rows,
  );
  return {
    ...{ sessions, clicks, clicksPerSession: { ...perSession, low: Math.max(0, perSession.low) } },
    clickRate: shareOf(sessions - sessionsByClicks[0], sessions),
    ...{ summary, examination, reliable, recommended: isDecided ? model.id : null, verdict, warnings },
  };
}

/** `by` is a kept column, `day` or `week`. */
export async function segmentsReport(log: ClickLog, settings: Settings, by: string): Promise<Segments> {
  const { count, splits, warnings } = splitSegments(log, settings, by);
  const rows = Math.max(ROWS.fewest, Math.min(ROWS.most, Math.round(ROWS.all / count)));
  const whole = measure(unmergedSplit(log, settings));
  const segments: SegmentFigures[] = [];
  for (const { name, split } of splits) segments.push({ name, ...(await figuresOf(split, whole, settings, rows)) });
  const { alarms = [] } = log.vocabulary;
  return {
    by,
    arePeriods: !keptColumn(log, by),
    segments,
    warnings: [...alarms, ...checkWarnings(biasFrom(whole)), ...warnings, ...outcomeUnused(log)],
  };
}
