import type { Sessions } from '../../log/click-log.ts';
import { deal, select } from '../../log/selection.ts';
import { pairCounts, searchCounts, type PairCounts } from '../../log/statistics.ts';
import { gather, indices } from '../../util/arrays.ts';
import { clamp, range, sum } from '../../util/math.ts';
import { seeded } from '../../util/random.ts';
import { withVariance, Z_95, type Estimate } from '../gain.ts';
import { estimateRates, pairsIn } from '../rates.ts';
import { changeBy, varianceOfGain } from './change.ts';
import { exposureOf } from './exposure.ts';
import type { Users } from './users.ts';

/** Each query's regular results, put in each other's places by their estimated attraction. */
export interface BetterOrders extends PairCounts {
  /** By pair: the one that takes its place, how often it was looked at, and its attraction. */
  replacement: Int32Array;
  looks: Float64Array;
  attraction: Float64Array;
  isRegular: Uint8Array;
  /** By query: the clicks gained, and whether that is well beyond the doubt in the estimates. */
  gain: Float64Array;
  isSure: Uint8Array;
}

/** A result is regular if more than this share of its query's searches show it. Others may be new or sold out. */
const REGULAR = 0.6;
const FOLD_STREAM = 7;

function betterOrders(users: Users, sessions: Sessions): BetterOrders {
  const { queries, pairs, firstPair } = sessions.vocabulary;
  const { impressions, clicks } = pairCounts(sessions);
  const { looks } = exposureOf(users, sessions);
  const { mean: attraction, strength } = estimateRates(
    { ...pairsIn(sessions), successes: clicks, trials: looks },
    true,
  );
  const replacement = indices(pairs);
  const [gain, isSure, isRegular] = [new Float64Array(queries), new Uint8Array(queries), new Uint8Array(pairs)];
  const searches = searchCounts(sessions);
  for (let query = 0; query < queries; query++) {
    const [from, to] = [firstPair[query], firstPair[query + 1]];
    const usual = [...replacement.subarray(from, to)]
      .filter((pair) => looks[pair] > 0 && impressions[pair] > REGULAR * searches[query])
      .sort((a, b) => looks[b] - looks[a]);
    let variance = 0;
    usual
      .toSorted((a, b) => attraction[b] - attraction[a])
      .forEach((pair, place) => {
        const more = (looks[usual[place]] - looks[pair]) * attraction[pair];
        replacement[usual[place]] = pair;
        isRegular[pair] = 1;
        gain[query] += more;
        variance += more ** 2 / (clicks[pair] + strength);
      });
    isSure[query] = Number(gain[query] > Z_95 * Math.sqrt(variance));
  }
  return { impressions, clicks, replacement, looks, attraction, gain, isSure, isRegular };
}

/** Orders that were chosen on half of the sessions, and scored on the other half. As shares of the clicks. */
export interface CrossCheck {
  promised: number;
  delivered: Estimate;
}

/**
 * An order that is fitted to some clicks always looks good on them. So each gain is cut to the share of its promise that
 * such orders kept on other sessions, less a standard error; and to nothing, unless they clearly gained there.
 * Sure and unsure gains are cut apart.
 */
export function provenOrders(users: Users, sessions: Sessions, seed: number): BetterOrders & { check: CrossCheck } {
  const all = select(sessions.count);
  const halves = deal(sessions, all, Math.floor(sum(all.count) / 2), seeded(seed, FOLD_STREAM)).map(
    ({ rows, count }) => {
      const own = new Float64Array(sessions.rows);
      rows.forEach((row, place) => (own[row] = count[place]));
      return { ...sessions, count: own };
    },
  );
  const kinds = range(2).map(() => ({ promised: 0, delivered: 0, variance: 0 }));
  let deviation = 0;
  halves.forEach((half, which) => {
    const { replacement, gain, isSure } = betterOrders(users, half);
    const proposal = { pair: gather(replacement, sessions.pair), newQueries: [], newDocuments: [] };
    const change = changeBy(users, halves[1 - which], proposal);
    // The halves share their clicks and their examination, so their errors are added as if they were one.
    deviation += Math.sqrt(varianceOfGain(change));
    gain.forEach((promised, query) => {
      const kind = kinds[isSure[query]];
      kind.promised += promised;
      kind.delivered += change.gain[query];
      kind.variance += 2 * change.variance[query];
    });
  });
  const kept = kinds.map(({ promised, delivered, variance }) =>
    delivered > Z_95 * Math.sqrt(variance) ? clamp((delivered - Math.sqrt(variance)) / promised, 0, 1) : 0,
  );
  const orders = betterOrders(users, sessions);
  const clicks = sum(orders.clicks) || 1;
  const total = (name: 'promised' | 'delivered'): number => (kinds[0][name] + kinds[1][name]) / clicks;
  return {
    ...orders,
    gain: orders.gain.map((gain, query) => gain * kept[orders.isSure[query]]),
    check: { promised: total('promised'), delivered: withVariance(total('delivered'), (deviation / clicks) ** 2) },
  };
}
