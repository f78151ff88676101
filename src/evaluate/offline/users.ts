import { estimateRates, pairsIn } from '../../fit/ranker/rates.ts';
import type { Sessions } from '../../log/click-log.ts';
import { pairCounts } from '../../log/statistics.ts';
import { sum } from '../../util/math.ts';
import type { Examination } from '../bias/conditional.ts';
import { WIDEST } from '../bias/words.ts';
import { curveBy } from '../checks/correction.ts';
import type { Measurement } from '../checks/measure.ts';
import { exposureOf, type Beliefs, type Browsing } from './exposure.ts';

/** How a log's users browse, measured from the results that moved between ranks. On scroll, it is how they look at what is in sight. */
export interface Users extends Browsing, Pick<Examination, 'varianceOf'> {
  /** By rank: whether its examination was measured, and not filled in from the others. */
  isKnown: boolean[];
  /** Whether the logged ranker knew something of each search, so that it left results out for a reason. */
  rankerAdapts: boolean;
  /** Whether lists end where users stopped scrolling. */
  isScrolled: boolean;
}

/**
 * With attraction and satisfaction, users stop when satisfied. Without, attraction has no say in who looks where. A rank that
 * cannot be measured follows the power of the rank that fits the others, from the nearest above it.
 */
export function usersOf(
  { impressions, curve, top, causes, scrolling, designEffect }: Measurement,
  dbn?: Beliefs,
): Users {
  const { estimates, varianceOf } = (dbn ? curveBy(impressions, curve.design, top, dbn) : curve).examination;
  const isKnown = estimates.map((estimate) => estimate !== null && estimate.high <= WIDEST * estimate.low);
  const depths = estimates.map((_, k) => (isKnown[k] ? Math.log((k + 1) / (top + 1)) : 0));
  const falls = depths.map((depth, k) => depth && depth * Math.log(estimates[k]!.value));
  const power = Math.min(0, sum(falls) / sum(depths.map((depth) => depth ** 2))) || 0;
  const examination = Float64Array.from(estimates, (_, k) => {
    const above = Math.max(top, isKnown.lastIndexOf(true, k));
    return estimates[above]!.value * ((k + 1) / (above + 1)) ** power;
  });
  return {
    examination,
    isKnown,
    rankerAdapts: [...causes].some((cause) => cause !== 'trust'),
    isScrolled: scrolling.kind === 'scrolled',
    varianceOf: (weights) => designEffect * varianceOf(Array.from(weights, (weight, k) => (isKnown[k] ? weight : 0))),
    attraction: new Float64Array(impressions.parts[0].vocabulary.pairs),
    ...dbn,
  };
}

/** By pair, from its clicks and the looks that these users give it. */
export function attractionIn(users: Browsing, sessions: Sessions): Float64Array {
  const evidence = {
    ...pairsIn(sessions),
    successes: pairCounts(sessions).clicks,
    trials: exposureOf(users, sessions).looks,
  };
  return estimateRates(evidence, true).mean;
}
