import type { Searches, Sessions } from '../../log/click-log.ts';
import { deal, select } from '../../log/selection.ts';
import { pairCounts, searchCounts, type PairCounts } from '../../log/statistics.ts';
import { gather, indices } from '../../util/arrays.ts';
import { clamp, quantile, range, sum } from '../../util/math.ts';
import { mix, seeded } from '../../util/random.ts';
import type { Scrolling } from '../checks/scrolling.ts';
import { withVariance, Z_95, type Estimate } from '../gain.ts';
import { changeBy, varianceOfGain } from './change.ts';
import { exposureOf } from './exposure.ts';
import type { Proposal } from './proposals.ts';
import type { Users } from './users.ts';

/** Each query's regular results, put in each other's places by their ratings. */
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

/** By pair, from a model that was fitted on some sessions. */
export interface Ratings {
  /** What judgments rate by, and so what the better order follows. */
  relevance: Float64Array;
  attraction: Float64Array;
  /** How many clicks the prior is worth. */
  strength: number;
}

/** What the orders are chosen from. */
export interface Basis {
  users: Users;
  sessions: Searches;
  seed: number;
  /** Rates the pairs by some of the sessions, or by all. */
  judge(some?: Sessions): Promise<Ratings>;
  scrolling: Scrolling;
}

/** A result is regular if more than this share of its query's searches show it. Others may be new or sold out. */
const REGULAR = 0.6;
const FOLD_STREAM = 7;

/** By pair: the searches that had it in their list. On scroll, an impression stands for those that did not get to its rank. */
function listingsOf(sessions: Sessions, scrolling: Scrolling, impressions: Float64Array): Float64Array {
  if (scrolling.kind !== 'scrolled') return impressions;
  const examination = Float64Array.from(scrolling.reach.share, (share) => 1 / share);
  return exposureOf({ examination, attraction: impressions }, sessions).looks;
}

function betterOrders(
  { users, scrolling }: Basis,
  sessions: Sessions,
  { relevance, attraction, strength }: Ratings,
): BetterOrders {
  const { queries, pairs, firstPair } = sessions.vocabulary;
  const { impressions, clicks } = pairCounts(sessions);
  const { looks } = exposureOf(users, sessions);
  const listings = listingsOf(sessions, scrolling, impressions);
  const replacement = indices(pairs);
  const [gain, isSure, isRegular] = [new Float64Array(queries), new Uint8Array(queries), new Uint8Array(pairs)];
  const searches = searchCounts(sessions);
  for (let query = 0; query < queries; query++) {
    const [from, to] = [firstPair[query], firstPair[query + 1]];
    const usual = [...replacement.subarray(from, to)]
      .filter((pair) => looks[pair] > 0 && listings[pair] > REGULAR * searches[query])
      .sort((a, b) => looks[b] - looks[a]);
    let variance = 0;
    usual
      .toSorted((a, b) => relevance[b] - relevance[a])
      .forEach((pair, place) => {
        const more = (looks[usual[place]] - looks[pair]) * attraction[pair];
        replacement[usual[place]] = pair;
        isRegular[pair] = 1;
        gain[query] += more;
        variance += more ** 2 / (clicks[pair] + strength);
      });
    // Satisfying results may attract less.
    gain[query] = Math.max(0, gain[query]);
    isSure[query] = Number(gain[query] > Z_95 * Math.sqrt(variance));
  }
  return { impressions, clicks, replacement, looks, attraction, gain, isSure, isRegular };
}

/**
 * The lists under the better orders. A fixed order would also take away what an adaptive ranker knew, so there the
 * regular results of each search are put in that very order.
 */
function proposalOf({ users, sessions }: Basis, orders: BetterOrders, { relevance }: Ratings): Proposal {
  const { rows, start, query } = sessions;
  if (!users.rankerAdapts || sessions.vocabulary.isTotals)
    return { pair: gather(orders.replacement, sessions.pair), newQueries: [], newDocuments: [] };
  const pair = sessions.pair.slice();
  for (let row = 0; row < rows; row++) {
    if (!orders.gain[query[row]]) continue;
    const list = pair.subarray(start[row], start[row + 1]);
    const sorted = list.filter((own) => orders.isRegular[own]).sort((a, b) => relevance[b] - relevance[a]);
    for (let k = 0, next = 0; k < list.length; k++) if (orders.isRegular[list[k]]) list[k] = sorted[next++];
  }
  return { pair, newQueries: [], newDocuments: [] };
}

/**
 * Halves of the sessions: one to choose orders on, and one to test them on. A user's searches stay together, or one
 * user's habit would seem to hold on other sessions. An adaptive ranker passes clicks on to later lists, so there the
 * earlier half chooses and the later tests.
 */
function foldsOf({ users, sessions, seed }: Basis): Searches[][] {
  const { user, time } = sessions.context ?? {};
  const halvesBy = (isSecond: (row: number) => boolean): Searches[] =>
    [false, true].map((side) => ({
      ...sessions,
      count: sessions.count.map((count, row) => (isSecond(row) === side ? count : 0)),
    }));
  if (users.rankerAdapts && time) {
    const middle = quantile(time.filter(Number.isFinite).sort(), 0.5);
    return [halvesBy((row) => time[row] > middle)];
  }
  const all = select(sessions.count);
  const halves = user
    ? halvesBy((row) => (mix(seed, user[row] < 0 ? ~row : user[row]) & 1) === 1)
    : deal(sessions, all, Math.floor(sum(all.count) / 2), seeded(seed, FOLD_STREAM)).map(({ rows, count }) => {
        const own = new Float64Array(sessions.rows);
        rows.forEach((row, place) => (own[row] = count[place]));
        return { ...sessions, count: own };
      });
  return [halves, halves.toReversed()];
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
export async function provenOrders(basis: Basis): Promise<BetterOrders & { check: CrossCheck }> {
  const { users, sessions, judge } = basis;
  const folds = foldsOf(basis).filter((halves) => halves.every(({ count }) => sum(count) > 0));
  const kinds = range(2).map(() => ({ promised: 0, delivered: 0, variance: 0 }));
  let [deviation, clicks] = [0, 0];
  for (const [half, other] of folds) {
    const ratings = await judge(half);
    const orders = betterOrders(basis, half, ratings);
    const change = changeBy(users, other, proposalOf(basis, orders, ratings));
    // The halves share their clicks and their examination, so their errors are added as if they were one.
    deviation += Math.sqrt(varianceOfGain(change));
    clicks += sum(change.clicks);
    orders.gain.forEach((promised, query) => {
      const kind = kinds[orders.isSure[query]];
      kind.promised += promised;
      kind.delivered += change.gain[query];
      kind.variance += folds.length * change.variance[query];
    });
  }
  const kept = kinds.map(({ promised, delivered, variance }) =>
    delivered > Z_95 * Math.sqrt(variance) ? clamp((delivered - Math.sqrt(variance)) / promised, 0, 1) : 0,
  );
  const orders = betterOrders(basis, sessions, await judge());
  clicks ||= 1;
  const total = (name: 'promised' | 'delivered'): number => (kinds[0][name] + kinds[1][name]) / clicks;
  return {
    ...orders,
    gain: orders.gain.map((gain, query) => gain * kept[orders.isSure[query]]),
    check: { promised: total('promised'), delivered: withVariance(total('delivered'), (deviation / clicks) ** 2) },
  };
}
