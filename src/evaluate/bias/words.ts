import { formatNumber, formatPercent } from '../../util/text.ts';
import type { PositionBias, RankExamination } from './bias.ts';

export const BIAS_ASSUMES =
  'This assumes that rank scales every result’s clicks alike, and that a result’s moves between ranks have nothing ' +
  'to do with its relevance or with the user. Personalisation, re-ranking by past clicks and changes over time break that.';

/** An interval whose top is more than this many times its bottom is too wide to quote. */
export const WIDEST = 4;
/** A model must lie outside the interval, and this far from the estimate, to be said to disagree. */
const NOTABLE = 1.15;

type Known = { [Key in keyof RankExamination]: number };

/** Without the ranks that no list has. */
export function shownRanks({ examination, impressionsByRank }: PositionBias): RankExamination[] {
  return examination.filter((_, k) => impressionsByRank[k] > 0);
}

/** The top one included. */
export function identified({ examination }: Pick<PositionBias, 'examination'>): Known[] {
  return examination.filter((point): point is Known => point.value !== null);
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

/** "rank 3", "ranks 2, 5 to 9". */
export function ranksText(ranks: readonly number[]): string {
  const runs: number[][] = [];
  for (const rank of ranks) {
    if (runs.at(-1)?.at(-1) === rank - 1) runs.at(-1)!.push(rank);
    else runs.push([rank]);
  }
  const texts = runs.flatMap((run) => (run.length > 2 ? `${run[0]} to ${run.at(-1)}` : run.map(String)));
  return `${ranks.length > 1 ? 'ranks' : 'rank'} ${texts.slice(0, 12).join(', ')}${texts.length > 12 ? ' and more' : ''}`;
}

/** The answer in a sentence. */
export function biasSummary(bias: PositionBias): string {
  const { vague } = unsureRanks(bias);
  const [, ...below] = knownRanks(bias);
  if (!below.length) {
    return vague.length
      ? 'This log tells too little of position bias to quote a figure.'
      : 'Position bias is not identified in this log.';
  }
  const looks = (share: number): string => formatNumber(100 * share, share < 0.02 ? 1 : 0);
  const probes = [...new Set([below[0], below[3], below.at(-1)])]
    .filter((point) => point !== undefined)
    .map(({ rank, value, low, high }) => `${looks(value)} at rank ${rank} (${looks(low)} to ${looks(high)})`);
  return `For every 100 looks at the top result, there are ${new Intl.ListFormat('en').format(probes)}.`;
}

/** A sentence, if a fitted model's examination by rank clearly leaves the interval. */
export function disagreementOf(
  bias: PositionBias,
  label: string,
  examinationByRank: readonly number[],
): string | undefined {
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
