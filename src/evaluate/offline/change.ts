import { estimateRates } from '../../fit/ranker/rates.ts';
import type { Searches } from '../../log/click-log.ts';
import { mean, sum } from '../../util/math.ts';
import { covarianceWithin } from '../by-user.ts';
import { Z_95 } from '../gain.ts';
import { attractionIfPassedOver, evidenceOf, extended } from './evidence.ts';
import { clicksAfter, exposureOf, type Exposure } from './exposure.ts';
import { HEAVIEST, Matching, unshownLooks, weighImpressions } from './matching.ts';
import type { Proposal } from './proposals.ts';
import type { Users } from './users.ts';

/** All in clicks over the sessions' period, but for the shares. */
export interface Change {
  /** By query: the logged clicks, the doubly robust estimate of the gain, and its variance by the clicks' chance. */
  clicks: Float64Array;
  gain: Float64Array;
  variance: Float64Array;
  /** By pair, in the logged lists and in the proposed. */
  looksBefore: Float64Array;
  looksAfter: Float64Array;
  /** The variance that users who search often, and the measured examination, add to the whole gain. */
  userVariance: number;
  examinationVariance: number;
  /** The part of the proposal's clicks that only the prior vouches for. */
  borrowed: number;
  /** The part that falls on results which an adaptive ranker had left out of that search. */
  passedOver: number;
  /** How many more clicks the proposal forgoes because users are satisfied sooner. */
  stopped: number;
  /** The whole gain by the two estimators that the doubly robust one combines. */
  model: number;
  inversePropensity: number;
  /** Of the proposal's looks: those at pairs that the log never shows. */
  unseenShare: number;
  /** Of the looks that go to another result: those at ranks whose examination is not measured. */
  unmeasuredShare: number;
  /** How many clicks of equal weight would tell as much. */
  effectiveClicks: number;
}

/** Clicks say far less of satisfaction than of attraction, so their limit is lower. */
const HEAVIEST_TOLL = 5;
/** Standard errors, as shares, that are allowed for the parts of a gain that lean on priors. */
const DOUBT = { borrowed: 0.25, passedOver: 0.25, stopped: 0.15 };
/** A standard error, as a share of the clicks. */
const NOISY = 0.005;

export function varianceOfGain(change: Change): number {
  const allowances = Object.entries(DOUBT).map(([part, share]) => (share * change[part as keyof typeof DOUBT]) ** 2);
  return sum(change.variance) + change.userVariance + change.examinationVariance + sum(allowances);
}

/**
 * Impressions are weighed one by one, so that a fixed order gets no credit for what the ranker knew of each search.
 * Where ranks vary much, that is far noisier than pooling each pair's impressions. So a noisy estimate gives way to the
 * pooled one, if neither ranking adapts and the two agree within chance (Hausman's test).
 */
export function changeBy(users: Users, logged: Searches, proposal: Proposal): Change {
  // A row of totals does not say what else its searches showed. On scroll, only long lists show a result at both of its
  // ranks, and their users look more than others.
  if (logged.vocabulary.isTotals || users.isScrolled) return estimate(users, logged, proposal, true);
  const weighed = estimate(users, logged, proposal, false);
  const variance = sum(weighed.variance);
  if (users.rankerAdapts || proposal.isBySearch || variance < (NOISY * sum(weighed.clicks)) ** 2) return weighed;
  const pooled = estimate(users, logged, proposal, true);
  return (sum(weighed.gain) - sum(pooled.gain)) ** 2 < Z_95 ** 2 * (variance - sum(pooled.variance)) ? pooled : weighed;
}

/**
 * The doubly robust estimate: the model's gain, corrected by each impression's surplus over the model. A result that the
 * proposal shows in the same search weighs its surplus by the ratio of its looks there to those that it got. For the
 * searches that lack it, all its impressions stand in, unless the ranker adapts. With satisfaction, a result also takes
 * its toll of the clicks below it.
 */
function estimate(known: Users, logged: Searches, proposal: Proposal, isPooled: boolean): Change {
  const { queries, pairs } = logged.vocabulary;
  const vocabulary = { ...logged.vocabulary, pairs: pairs + proposal.newQueries.length };
  const proposed = { ...logged, vocabulary, pair: proposal.pair };
  const evidence = evidenceOf(known, logged, proposed, proposal);
  const satisfaction = known.satisfaction && extended(known.satisfaction, vocabulary.pairs, mean(known.satisfaction));
  const attraction = estimateRates(evidence).mean;
  const users = { ...known, attraction, satisfaction };
  // Without satisfaction, attraction has no say in the looks.
  const before: Exposure = satisfaction ? exposureOf(users, logged) : { looks: evidence.trials };
  const after = exposureOf(users, proposed);
  const matching = new Matching(users, logged, proposed, isPooled);
  const unshown = unshownLooks(matching, proposed);
  const adapts = known.rankerAdapts && !isPooled && unshown.some((looks) => looks > 1e-6);
  const ifUnshown = adapts ? attractionIfPassedOver(known, logged, evidence) : attraction.slice();

  const [clicks, gain, variance] = [0, 1, 2].map(() => new Float64Array(queries));
  const [standIn, toll] = [0, 1].map(() => new Float64Array(attraction.length));
  const totals = { borrowed: 0, passedOver: 0, stopped: 0, model: 0, inversePropensity: 0 };
  let unseen = 0;
  for (let pair = 0; pair < attraction.length; pair++) {
    const [seen, looks] = [before.looks[pair], after.looks[pair]];
    if (!seen && !looks) continue;
    const [query, own] = [evidence.query[pair], evidence.successes[pair]];
    const trusted = Math.max(seen, looks / HEAVIEST);
    const atStake = satisfaction ? satisfaction[pair] * (after.atStake![pair] - before.atStake![pair]) : 0;
    const ofUnshown = unshown[pair] * ifUnshown[pair];
    const byModel = (looks - unshown[pair] - seen) * attraction[pair] + ofUnshown;
    clicks[query] += own;
    gain[query] += byModel;
    standIn[pair] = adapts ? 0 : unshown[pair] / trusted;
    toll[pair] = atStake / trusted;
    totals.model += byModel;
    totals.borrowed += ofUnshown * (1 - seen / trusted);
    totals.stopped += atStake * attraction[pair];
    if (adapts) totals.passedOver += ofUnshown;
    else ifUnshown[pair] += (own - seen * attraction[pair]) / trusted;
    if (seen) totals.inversePropensity += (unshown[pair] / seen) * own;
    else unseen += looks;
  }
  const sums = weighImpressions(
    matching,
    [logged, proposed],
    { attraction, ifUnshown, standIn, toll, adapts },
    { gain, variance },
  );
  if (satisfaction) {
    const following = clicksAfter({ ...known, satisfaction }, logged);
    correctTolls(following, [before, after], evidence.query, { gain, variance });
  }

  const user = logged.context?.user;
  // The change is a ratio to the logged clicks, so a user who clicks more of everything leaves it as it is.
  const share = sum(gain) / sum(clicks);
  return {
    ...{ clicks, gain, variance, ...totals },
    inversePropensity: totals.inversePropensity + sums.inversePropensity,
    looksBefore: before.looks,
    looksAfter: after.looks,
    userVariance: user
      ? covarianceWithin(
          user,
          sums.gainByRow.map((own, row) => own - share * sums.surplusByRow[row]),
        )
      : 0,
    examinationVariance: users.varianceOf(sums.slope),
    unseenShare: unseen / sum(after.looks),
    unmeasuredShare: sum(sums.moved.filter((_, k) => !users.isKnown[k])) / (sum(sums.moved) || 1),
    effectiveClicks: sums.effectiveClicks,
  };
}

/** A pair whose clicks are followed by more clicks than expected satisfies less, and so costs less further up. */
function correctTolls(
  { seen, expected }: ReturnType<typeof clicksAfter>,
  [before, after]: Exposure[],
  query: Int32Array,
  { gain, variance }: Pick<Change, 'gain' | 'variance'>,
): void {
  for (let pair = 0; pair < seen.length; pair++) {
    const [old, own] = [before.atStake![pair], after.atStake![pair]];
    const weight = (own - old) / Math.max(old, own / HEAVIEST_TOLL, 1e-9);
    gain[query[pair]] += weight * (seen[pair] - expected[pair]);
    variance[query[pair]] += (weight ** 2 * (seen[pair] + expected[pair])) / 2;
  }
}
