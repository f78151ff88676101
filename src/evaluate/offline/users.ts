import type { Sessions } from '../../log/click-log.ts';
import { sum } from '../../util/math.ts';
import { conditionalExamination, type Examination } from '../bias/conditional.ts';
import { knotsFor } from '../bias/knots.ts';
import { movesOf } from '../bias/moves.ts';
import { WIDEST } from '../bias/words.ts';
import { reachOf, type Beliefs, type Browsing } from './exposure.ts';

/** How a log's users browse, measured from the results that moved between ranks. */
export interface Users extends Browsing, Pick<Examination, 'varianceOf'> {
  /** By rank: whether its examination was measured, and not filled in from the others. */
  isKnown: boolean[];
}

/** A rank that cannot be measured follows the power of the rank that fits the others, from the nearest above it. */
function measure(sessions: Sessions, reach?: Float32Array): Omit<Users, 'attraction'> {
  const moves = movesOf([sessions], reach);
  const top = moves.impressionsByRank.findIndex((shown) => shown > 0);
  const { estimates, varianceOf } = conditionalExamination(moves, knotsFor(moves), top);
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
    varianceOf: (weights) => varianceOf(Array.from(weights, (weight, k) => (isKnown[k] ? weight : 0))),
  };
}

/** With a fitted DBN's tables, users stop when satisfied. Without, attraction has no say in who looks where. */
export function usersOf(sessions: Sessions, dbn?: Beliefs): Users {
  if (!dbn) return { ...measure(sessions), attraction: new Float64Array(sessions.vocabulary.pairs) };
  return { ...measure(sessions, reachOf(dbn, sessions)), ...dbn };
}
