import type { Screening } from '../../log/screening.ts';
import type { Split } from '../../log/split.ts';
import { range } from '../../util/math.ts';
import { DAY } from '../../util/text.ts';
import { Impressions } from '../bias/impressions.ts';
import { corrected, curveBy, levelOf, TRIFLE, type Cause, type Correction, type Curve } from './correction.ts';
import { scrollingIn, type Scrolling } from './scrolling.ts';

/** Why a curve cannot be believed. */
export type Failure = 'uncorrected' | 'imprecise' | 'contradicted' | 'rising';

/** A log's position bias, and all that the checks found on the way to it. */
export interface Measurement {
  impressions: Impressions;
  screening?: Screening;
  /** By rank, over the searches that were measured. */
  shown: Float64Array;
  clicks: Float64Array;
  /** The first rank that is shown, from 0. */
  top: number;
  /** The share of the pairs that were shown at more than one rank. */
  movedShare: number;
  /** The best that there is. Where results are logged on scroll, it is that of those in sight. */
  curve: Curve;
  causes: Set<Cause>;
  failure?: Failure;
  errors: Correction['errors'];
  designEffect: number;
  scrolling: Scrolling;
  /** If the log has original ranks: whether the curve rests on them, or why not. */
  swaps?: 'used' | 'few' | 'no-coin';
}

/**
 * The largest standard error of ln examination, on average over the top ranks, at which a corrected curve is believed.
 * Each further correction was chosen by a test and leaves some bias, so several need more, as does one within hours. So do swaps, which displace
 * the curve of all other moves.
 */
const LARGEST_ERROR = { oneCorrection: 0.125, several: 0.04, swaps: 0.085 };
/** A curve is no better than none beyond this. */
const USELESS_ERROR = 0.3;
/** In ln examination. Grids and the last rank do draw a few more looks. */
const STEEP_RISE = Math.log(1.25);

/** `like` is the measurement of a log that this is a segment of. Its checks hold here too, where fewer clicks could miss a cause. */
export function measure(split: Pick<Split, 'train' | 'test' | 'screening'>, like?: Measurement): Measurement {
  const { train, test, screening } = split;
  const parts = screening?.searches ? [screening.searches] : test === train ? [train] : [train, test];
  const impressions = new Impressions(parts, train.vocabulary.depth);
  const counts = countsOf(impressions);
  const ranks = range(impressions.depth).filter((k) => counts.shown[k] > 0);
  const top = ranks[0] ?? 0;
  const found = like ? { ...like, curve: curveBy(impressions, like.curve.design, top) } : bestOf(impressions, ranks);
  const rates = Array.from(counts.clicks, (clicks, k) => clicks / (counts.shown[k] || 1));
  const { estimates } = found.curve.examination;
  const scrolling = scrollingIn(impressions, estimates, rates, screening?.options.scrolling ?? 'auto');
  const level = levelOf(found.curve, ranks);
  const rises = scrolling.kind !== 'scrolled' && level.value > STEEP_RISE && level.value > 2 * level.error;
  // Such a curve makes the other tests object too, for no cause of their own.
  const rising = rises && !found.causes.has('feedback') && { causes: new Set<Cause>(), failure: 'rising' as const };
  return {
    ...found,
    failure: found.failure ?? (rises ? 'rising' : undefined),
    ...rising,
    ...counts,
    impressions,
    screening,
    top,
    scrolling,
  };
}

type Found = Pick<Measurement, 'curve' | 'causes' | 'failure' | 'errors' | 'designEffect' | 'swaps'>;

/** The swaps, if there are enough and they pass for a coin's. Else the ranker's own moves, as far as they can be corrected. */
function bestOf(impressions: Impressions, ranks: number[]): Found {
  const own = settled(corrected(impressions, {}, ranks), ranks);
  const { originalRank } = impressions.context ?? {};
  if (!originalRank?.some((original, i) => original !== impressions.parts[0].rank[i])) return own;
  const correction = corrected(impressions, { isBySwap: true }, ranks);
  if (!correction.holds && !correction.causes.has('trust')) return { ...own, swaps: 'no-coin' };
  const curve = correction.curves.at(-1)!;
  const [bySwaps, byMoves] = [levelOf(curve, ranks), levelOf(own.curve, ranks)];
  // No coin removes trust bias.
  if (!correction.holds || (own.causes.size === 1 && own.causes.has('trust')))
    return { ...own, causes: new Set([...own.causes, 'trust']), failure: 'uncorrected' };
  own.causes.delete('trust');
  const { designEffect } = correction;
  if (bySwaps.error <= LARGEST_ERROR.swaps) return { ...own, curve, designEffect, failure: undefined, swaps: 'used' };
  const gap = Math.abs(bySwaps.value - byMoves.value);
  const failure =
    own.failure ?? (gap > TRIFLE && gap > 3 * Math.hypot(bySwaps.error, byMoves.error) ? 'contradicted' : undefined);
  return { ...own, ...(failure && bySwaps.error < USELESS_ERROR && { curve }), failure, swaps: 'few' };
}

function settled({ curves, holds, ...found }: Correction, ranks: number[]): Found {
  const corrections = curves.length - 1;
  const errorOf = (curve: Curve): number => levelOf(curve, ranks).error;
  const last = curves[corrections];
  const isDeep = corrections > 1 || (last.design.window?.length ?? DAY) < DAY;
  const isPrecise = !corrections || errorOf(last) <= LARGEST_ERROR[isDeep ? 'several' : 'oneCorrection'];
  const curve = curves.findLast((own) => errorOf(own) < USELESS_ERROR) ?? curves[0];
  return { ...found, curve, failure: !holds ? 'uncorrected' : isPrecise ? undefined : 'imprecise' };
}

function countsOf({ parts, depth }: Impressions): Pick<Measurement, 'shown' | 'clicks' | 'movedShare'> {
  const [shown, clicks] = [new Float64Array(depth), new Float64Array(depth)];
  /** By pair: 0 until it is shown, then its rank from 1, and -1 once it has had two. */
  const seenAt = new Int16Array(parts[0].vocabulary.pairs);
  for (const { rows, start, count, pair, rank, click } of parts) {
    for (let row = 0; row < rows; row++) {
      for (let i = start[row], end = count[row] ? start[row + 1] : 0; i < end && rank[i] < depth; i++) {
        shown[rank[i]] += count[row];
        clicks[rank[i]] += count[row] * click[i];
        if (seenAt[pair[i]] !== rank[i] + 1) seenAt[pair[i]] = seenAt[pair[i]] ? -1 : rank[i] + 1;
      }
    }
  }
  return { shown, clicks, movedShare: seenAt.filter((at) => at < 0).length / seenAt.filter(Boolean).length };
}
