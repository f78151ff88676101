import { formatNumber, formatPercent, ranksText } from '../../util/text.ts';
import { failureText } from '../checks/check.ts';
import type { PositionBias, RankExamination } from './bias.ts';

export const BIAS_ASSUMES =
  'This assumes that rank scales every result’s clicks alike, and that a result’s moves between ranks have nothing ' +
  'to do with its relevance or with the user. The checks test that as far as the log allows, and only random swaps make it certain.';

/** An interval whose top is more than this many times its bottom is too wide to quote. */
export const WIDEST = 4;
/** A model must lie outside the interval, and this far from the estimate, to be said to disagree. */
const NOTABLE = 1.15;

type Known = { [Key in keyof RankExamination]: number };

/** Without the ranks that no list has. */
export function shownRanks({ examination, impressionsByRank }: PositionBias): RankExamination[] {
  return examination.filter((_, k) => impressionsByRank[k] > 0);
}

/** Those with an interval, the top one included. */
export function identified({ examination }: Pick<PositionBias, 'examination'>): Known[] {
  return examination.filter((point): point is Known => point.low !== null);
}

/** For charts. A vague rank whose band reaches far above the top would flatten the rest. */
export function drawnRanks(examination: RankExamination[]): Known[] {
  return identified({ examination }).filter(({ value, high }) => high < Math.max(1.5, 2 * value));
}

/** The ranks that the log shows, but whose examination it cannot tell at all, or only vaguely. */
export function unsureRanks(bias: PositionBias): Record<'unknown' | 'vague', number[]> {
  return {
    unknown: shownRanks(bias).flatMap(({ rank, value }) => (value === null ? rank : [])),
    vague: identified(bias).flatMap(({ rank, low, high }) => (high > WIDEST * low ? rank : [])),
  };
}

/** Those that are sure enough to quote. */
function knownRanks(bias: PositionBias): Known[] {
  return identified(bias).filter(({ low, high }) => high <= WIDEST * low);
}

/** The answer in a sentence. */
export function biasSummary(bias: PositionBias): string {
  if (!bias.reliable) return `Position bias cannot be measured, because ${failureText(bias.checks)}.`;
  const { vague } = unsureRanks(bias);
  const [top, ...below] = knownRanks(bias);
  if (!below.length) {
    return vague.length
      ? 'This log tells too little of position bias to quote a figure.'
      : 'Position bias is not identified in this log.';
  }
  const looks = (share: number): string => formatNumber(100 * share, share < 0.02 ? 1 : 0);
  const probes = [...new Set([below[0], below[3], below.at(-1)])]
    .filter((point) => point !== undefined)
    .map(({ rank, value, low, high }) => `${looks(value)} at rank ${rank} (${looks(low)} to ${looks(high)})`);
  return `For every 100 looks at ${top.rank > 1 ? `rank ${top.rank}` : 'the top result'}, there are ${new Intl.ListFormat('en').format(probes)}.`;
}

/** A model's examination by rank as the measured curve counts it: from the same rank, and with the chance of scrolling. */
export function onScaleOf({ examination, reach }: PositionBias, ofModel: readonly number[]): number[] {
  const top = Math.max(
    0,
    examination.findIndex(({ value }) => value !== null),
  );
  const reached = ofModel.map((value, k) => value * (reach?.[k] ?? 1));
  return reached.map((value) => value / reached[top]);
}

/** A sentence, if a fitted model's examination by rank clearly leaves the interval. */
export function disagreementOf(bias: PositionBias, label: string, ofModel: readonly number[]): string | undefined {
  const examinationByRank = onScaleOf(bias, ofModel);
  const gapAt = ({ rank, value }: Known): number => Math.abs(Math.log(examinationByRank[rank - 1] / value));
  const outside = knownRanks(bias).filter((point) => {
    const own = examinationByRank[point.rank - 1];
    if (bias.interpolatedRanks.includes(point.rank)) return false;
    return (own < point.low || own > point.high) && gapAt(point) > Math.log(NOTABLE);
  });
  if (!outside.length) return undefined;
  const worst = outside.reduce((a, b) => (gapAt(b) > gapAt(a) ? b : a));
  const [own, low, high] = [examinationByRank[worst.rank - 1], worst.low, worst.high].map((share) =>
    formatPercent(share),
  );
  return `${label} disagrees with the measured curve at ${ranksText(outside.map(({ rank }) => rank))}: ${outside.length > 1 ? `at rank ${worst.rank} ` : ''}it has ${own}, outside ${low} to ${high}.`;
}
