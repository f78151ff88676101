import { biasFrom, positionBiasOf, type PositionBias, type RankExamination } from '../../evaluate/bias/bias.ts';
import { BIAS_ASSUMES, biasSummary } from '../../evaluate/bias/words.ts';
import { measure, type Measurement } from '../../evaluate/checks/measure.ts';
import { biasWarningsIn, healthOf } from '../../evaluate/health.ts';
import type { ClickLog } from '../../log/click-log.ts';
import { rowsWhere, segmentsOf, type Segment } from '../../log/segments.ts';
import { unmergedSplit, unsplit, type Split } from '../../log/split.ts';
import { InputError, quoted } from '../../util/errors.ts';
import type { Fields } from '../../util/fields.ts';
import { range, sum } from '../../util/math.ts';
import { counted } from '../../util/text.ts';
import { SETTING_FIELDS, type Settings } from './settings.ts';

const { depth, minLength, minQuerySessions, dropClickless, keepRobots, scrolling, fixedSlots } = SETTING_FIELDS;

/** The settings that position bias depends on. */
export const BIAS_FIELDS = { depth, minLength, minQuerySessions, dropClickless, keepRobots, scrolling, fixedSlots };

export const GRID_DEFAULTS: { gridColumns: number | null } = { gridColumns: null };

export const GRID_FIELDS: Fields<typeof GRID_DEFAULTS> = {
  gridColumns: {
    kind: 'number',
    min: 2,
    max: 63,
    integer: true,
    unset: 'as the log says',
    label: 'Results side by side',
    help: 'For a page that shows a grid, in a log that has only ranks.',
  },
};

/** The examination of the lists that stood in a grid of one width. */
export interface Grid {
  columns: number;
  sessions: number;
  /** By row, and then by column. */
  examination: RankExamination[][];
}

/** Position bias as scripts see it, in `clicklab bias --json` and in the library. Fields are only ever added. */
export interface BiasReport extends PositionBias {
  summary: string;
  assumptions: string;
  warnings: string[];
  /** If a kept column was named: the same for each of its values, the commonest first; or for each day or week. */
  segments?: (BiasReport & { name: string })[];
  grids?: Grid[];
}

export function biasOfSplit(split: Split, measurement: Measurement): BiasReport {
  const bias = biasFrom(measurement);
  const warnings = biasWarningsIn(healthOf(split, bias));
  return { summary: biasSummary(bias), ...bias, assumptions: BIAS_ASSUMES, warnings };
}

/** Prepares one segment at a time, and passes over those that the filters leave empty. */
function* splitsOf(
  segments: Segment[],
  settings: Settings,
  warnings: string[] = [],
): Generator<{ name: string; split: Split }> {
  for (const { name, log } of segments) {
    let split: Split;
    try {
      split = unsplit(log(), settings);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      warnings.push(`The filters leave no session with ${quoted(name)}.`);
      continue;
    }
    yield { name, split };
  }
}

/** The warnings are complete once the splits have been read. */
export function splitSegments(
  log: ClickLog,
  settings: Settings,
  by: string,
): { count: number; splits: ReturnType<typeof splitsOf>; warnings: string[] } {
  const segments = segmentsOf(log, by);
  const untimed = sum(log.count) - sum(segments.map((segment) => sum(segment.log().count)));
  const warnings = untimed ? [`${counted(untimed, 'session')} without a time belong to no ${by}.`] : [];
  return { count: segments.length, splits: splitsOf(segments, settings, warnings), warnings };
}

/** A rank means another cell in a grid of another width, so each width with a tenth of the sessions is measured apart. */
export function gridsOf(log: ClickLog, settings: Settings, columns: number | null = null): Grid[] {
  const widthOf = (row: number): number => columns ?? log.context?.gridWidth?.[row] ?? 0;
  if (!columns && !log.context?.gridWidth) return [];
  const traffic = new Map<number, number>();
  log.count.forEach((count, row) => traffic.set(widthOf(row), (traffic.get(widthOf(row)) ?? 0) + count));
  const segments = [...traffic]
    .filter(([width, sessions]) => width > 1 && sessions >= sum(log.count) / 10)
    .sort((a, b) => b[1] - a[1])
    .map(([width]) => ({ name: String(width), log: () => rowsWhere(log, (row) => widthOf(row) === width) }));
  return [...splitsOf(segments, settings)].flatMap(({ name, split }) => {
    const width = Number(name);
    const { examination, impressionsByRank, reliable } = positionBiasOf(split);
    if (!reliable) return [];
    const rows = range(Math.ceil((1 + impressionsByRank.findLastIndex(Boolean)) / width));
    return {
      columns: width,
      sessions: sum(split.train.count),
      examination: rows.map((row) => examination.slice(row * width, (row + 1) * width)),
    };
  });
}

/** Over every session that passes the filters. */
export function biasReportOf(log: ClickLog, settings: Settings, by?: string, gridColumns?: number | null): BiasReport {
  const parts = by === undefined ? undefined : splitSegments(log, settings, by);
  const whole = unmergedSplit(log, settings);
  const measurement = measure(whole);
  const report = biasOfSplit(whole, measurement);
  const grids = gridsOf(log, settings, gridColumns);
  if (grids.length) report.grids = grids;
  if (!parts) return report;
  const segments = Array.from(parts.splits, ({ name, split }) => ({
    name,
    ...biasOfSplit(split, measure(split, measurement)),
  }));
  return { ...report, warnings: [...report.warnings, ...parts.warnings], segments };
}
