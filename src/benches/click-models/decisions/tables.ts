import { CHECKS, type Check } from '../../../evaluate/checks/check.ts';
import type { Estimate } from '../../../evaluate/gain.ts';
import { documentLabel, queryLabel } from '../../../log/names.ts';
import type { Robot } from '../../../log/robots.ts';
import { formatChange, formatCount, formatNumber, formatPercent } from '../../../util/text.ts';
import type { Evaluation, QueryChange } from './evaluation.ts';
import type { Fix, Move, Unattractive } from './fixes.ts';
import type { SegmentFigures } from './segments.ts';

// The page, the report and the terminal show the same tables.

export interface TextColumn<Row> {
  header: string;
  text(row: Row): string;
  /** For a column of figures: what it sorts by. */
  value?(row: Row): number | null;
}

function count<Row>(header: string, value: (row: Row) => number): TextColumn<Row> {
  return { header, value, text: (row) => formatCount(value(row)) };
}

export function withBounds(
  { value, low, high }: Record<keyof Estimate, number | null>,
  format: (figure: number) => string,
): string {
  if (value === null) return 'not identified';
  return low === null ? 'not reliable' : `${format(value)} (${format(low)} to ${format(high!)})`;
}

function moves(list: Move[]): string {
  return list.map((move) => `${documentLabel(move)}:\u00a0${move.from}\u00a0→\u00a0${move.to}`).join('\n');
}

const OF_QUERY: TextColumn<Fix | Unattractive | QueryChange>[] = [
  { header: 'Query', text: queryLabel },
  count('Sessions', ({ sessions }) => sessions),
  count('Clicks', ({ clicks }) => clicks),
];

export const FIX_COLUMNS: TextColumn<Fix>[] = [
  ...OF_QUERY,
  count('Clicks to gain', ({ gain }) => gain),
  { header: 'Too low', text: ({ tooLow }) => moves(tooLow) },
  { header: 'Too high', text: ({ tooHigh }) => moves(tooHigh) },
];

export const UNATTRACTIVE_COLUMNS: TextColumn<Unattractive>[] = [
  ...OF_QUERY,
  count('Clicks if average', ({ expectedClicks }) => expectedClicks),
];

export const CHANGE_COLUMNS: TextColumn<QueryChange>[] = [
  ...OF_QUERY,
  { header: 'Change in clicks', value: ({ gain }) => gain.value, text: ({ gain }) => withBounds(gain, formatCount) },
];

export const CHECK_COLUMNS: TextColumn<Check>[] = [
  { header: 'Check', text: ({ id }) => CHECKS[id] },
  { header: 'Status', text: ({ status }) => status },
  { header: 'Finding', text: ({ text }) => text },
];

export const ROBOT_COLUMNS: TextColumn<Robot>[] = [
  { header: 'User', text: ({ user }) => user },
  { header: 'Reason', text: ({ reason }) => reason },
  count('Searches', ({ searches }) => searches),
  { header: 'Share', value: ({ share }) => share, text: ({ share }) => formatPercent(share, 2) },
];

/** Rank 5, or in shorter lists the last. From 1. */
export function probeRank(segments: readonly SegmentFigures[]): number {
  const known = segments.map(({ examination }) => examination.findLastIndex(({ value }) => value !== null) + 1);
  return Math.max(2, Math.min(5, Math.max(...known)));
}

export function segmentColumns(by: string, rank: number, isTotals?: boolean): TextColumn<SegmentFigures>[] {
  const unknown = { value: null, low: null, high: null };
  const looks = ({ examination }: SegmentFigures): Record<keyof Estimate, number | null> =>
    examination[rank - 1] ?? unknown;
  const perSession: TextColumn<SegmentFigures> = {
    header: 'Clicks per session',
    value: ({ clicksPerSession }) => clicksPerSession.value,
    text: ({ clicksPerSession }) => withBounds(clicksPerSession, (figure) => formatNumber(figure, 2)),
  };
  return [
    { header: by, text: ({ name }) => name || '(empty)' },
    count(isTotals ? 'Impressions' : 'Sessions', ({ sessions }) => sessions),
    {
      header: 'With a click',
      value: ({ clickRate }) => clickRate.value,
      text: ({ clickRate }) => withBounds(clickRate, formatPercent),
    },
    ...(isTotals ? [] : [perSession]),
    {
      header: `Looks at rank ${rank}`,
      value: (segment) => looks(segment).value,
      text: (segment) => withBounds(looks(segment), (figure) => (figure > 10 ? 'any' : formatPercent(figure, 0))),
    },
    { header: 'Advised model', text: ({ recommended }) => recommended?.toUpperCase() ?? 'cannot tell' },
  ];
}

/** What an offline test rests on, as names and values. */
export function supportFacts({ support, estimators, users, results, change }: Evaluation): [string, string][] {
  const figures = Object.entries({
    'Change if hardly shown results are never clicked': support.ifUnseen.zero,
    'Change if they do twice as well as expected': support.ifUnseen.high,
    'Change by the model alone': estimators.model,
    'Change by inverse propensity alone': estimators.inversePropensity,
  }).map(([name, value]): [string, string] => [name, formatChange(value)]);
  return [
    ['Sessions whose query the ranking covers', formatPercent(support.traffic)],
    ['Looks that go to results never logged', formatPercent(support.unseenShare)],
    ['Effective sample, in clicks', formatCount(support.effectiveClicks)],
    ['Each search’s results are', results === 'replace' ? 'replaced' : 'reordered'],
    [
      users === 'dbn' ? 'Users are taken to stop when satisfied' : 'Users are taken to look by rank alone',
      users.toUpperCase(),
    ],
    ...(change.value === null ? [] : figures),
  ];
}
