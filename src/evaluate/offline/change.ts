import type { Sessions } from '../../log/click-log.ts';
import { pairPlaces } from '../../log/places.ts';
import { pairCounts } from '../../log/statistics.ts';
import type { NumberArray } from '../../util/arrays.ts';
import { mean, sum } from '../../util/math.ts';
import { estimateRates, pairsIn, type Evidence } from '../rates.ts';
import { clicksAfter, exposureOf, lookAt, type Exposure } from './exposure.ts';
import type { Users } from './users.ts';

/** Other results in the places of some sessions' own. */
export interface Proposal {
  /** For each result. Pairs that the log lacks are numbered on from its own. */
  pair: Int32Array;
  /** Of those new pairs. A document has the number of `pairDocument`, or else that of its first new pair. */
  newQueries: number[];
  newDocuments: number[];
}

/** All in clicks over the sessions' period, but for the shares. */
export interface Change {
  /** By query: the logged clicks, the doubly robust estimate of the gain, and its variance by the clicks' chance. */
  clicks: Float64Array;
  gain: Float64Array;
  variance: Float64Array;
  /** By pair, in the logged lists and in the proposed. */
  looksBefore: Float64Array;
  looksAfter: Float64Array;
  /** The variance that the measured examination adds to the whole gain. */
  examinationVariance: number;
  /** The part of the proposal's clicks that only the prior vouches for. */
  borrowed: number;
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

/** No click counts more than this many times. What a pair lacks beyond that is taken from its prior. */
const HEAVIEST = 20;
/** Clicks say far less of satisfaction, so its limit is lower. */
const HEAVIEST_TOLL = 5;
/** Standard errors, as shares, that are allowed for the two parts of a gain that lean on priors. */
const DOUBT = { borrowed: 0.25, stopped: 0.15 };

export function varianceOfGain({ variance, examinationVariance, borrowed, stopped }: Change): number {
  return sum(variance) + examinationVariance + (DOUBT.borrowed * borrowed) ** 2 + (DOUBT.stopped * stopped) ** 2;
}

/** The users with estimates for the new pairs too, and the evidence for them. */
function refitted(users: Users, logged: Sessions, proposed: Sessions, proposal: Proposal): [Users, Evidence] {
  const { newQueries, newDocuments } = proposal;
  const extended = <T extends NumberArray>(values: T, more: number[] | number): T => {
    const all = new (values.constructor as new (length: number) => T)(proposed.vocabulary.pairs);
    all.set(values);
    all.set(typeof more === 'number' ? newQueries.map(() => more) : more, values.length);
    return all;
  };
  const { query, document, places } = pairsIn(logged);
  const evidence = {
    successes: extended(pairCounts(logged).clicks, 0),
    trials: extended(exposureOf(users, logged).looks, 0),
    query: extended(query, newQueries),
    document: extended(document, newDocuments),
    // A prior that knew only the logged ranks would favour the logged ranking, so it learns from the proposed ones too.
    places: [...places, pairPlaces(proposed).place],
  };
  const satisfaction = users.satisfaction && extended(users.satisfaction, mean(users.satisfaction));
  return [{ ...users, attraction: estimateRates(evidence).mean, satisfaction }, evidence];
}

/**
 * The model's gain, corrected by each pair's own clicks: a pair that got R more clicks than the model expects in E
 * looks adds R / E for each look that it gains. With satisfaction, it also takes its toll of the clicks below it.
 */
export function changeBy(known: Users, logged: Sessions, proposal: Proposal): Change {
  const { queries, pairs } = logged.vocabulary;
  const vocabulary = { ...logged.vocabulary, pairs: pairs + proposal.newQueries.length };
  const proposed = { ...logged, vocabulary, pair: proposal.pair };
  const [users, evidence] = refitted(known, logged, proposed, proposal);
  const { attraction, satisfaction } = users;
  const [before, after] = [logged, proposed].map((sessions) => exposureOf(users, sessions));

  const [clicks, gain, variance] = [0, 1, 2].map(() => new Float64Array(queries));
  const [corrected, weights] = [0, 1].map(() => new Float64Array(attraction.length));
  const totals = { borrowed: 0, stopped: 0, model: 0, inversePropensity: 0 };
  let [unseen, weighted, squared] = [0, 0, 0];
  for (let pair = 0; pair < attraction.length; pair++) {
    const [seen, looks] = [before.looks[pair], after.looks[pair]];
    if (!seen && !looks) continue;
    const [query, own, expected] = [evidence.query[pair], evidence.successes[pair], seen * attraction[pair]];
    const trusted = Math.max(seen, looks / HEAVIEST);
    const toll = satisfaction ? satisfaction[pair] * (after.atStake![pair] - before.atStake![pair]) : 0;
    const weight = (looks - seen - toll) / trusted;
    const byModel = (looks - seen) * attraction[pair];
    clicks[query] += own;
    gain[query] += byModel + weight * (own - expected);
    variance[query] += (weight ** 2 * (own + expected)) / 2;
    corrected[pair] = attraction[pair] + (own - expected) / trusted;
    weights[pair] = looks / trusted;
    totals.model += byModel;
    totals.borrowed += byModel * (1 - seen / trusted);
    totals.stopped += toll * attraction[pair];
    if (seen) totals.inversePropensity += (looks / seen - 1) * own;
    else unseen += looks;
    weighted += weights[pair] * own;
    squared += weights[pair] ** 2 * own;
  }
  if (satisfaction) {
    const following = clicksAfter({ ...known, satisfaction }, logged);
    correctTolls(following, [before, after], evidence.query, { gain, variance });
  }

  const { slope, moved } = byRank(users, [logged, proposed], corrected, weights);
  return {
    ...{ clicks, gain, variance, ...totals },
    looksBefore: before.looks,
    looksAfter: after.looks,
    examinationVariance: users.varianceOf(slope),
    unseenShare: unseen / sum(after.looks),
    unmeasuredShare: sum(moved.filter((_, k) => !users.isKnown[k])) / (sum(moved) || 1),
    effectiveClicks: weighted ** 2 / (squared || 1),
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

/** How the gain depends on each rank's ln examination, and how many looks there go to another result. */
function byRank(
  users: Users,
  [logged, proposed]: Sessions[],
  corrected: Float64Array,
  weights: Float64Array,
): Record<'slope' | 'moved', Float64Array> {
  const { rows, start, count, rank, vocabulary } = logged;
  const [slope, moved, before, after] = [0, 1, 2, 3].map(() => new Float64Array(vocabulary.depth));
  for (let row = 0; row < rows; row++) {
    if (!count[row]) continue;
    lookAt(users, logged, row, before);
    lookAt(users, proposed, row, after);
    for (let i = start[row], k = 0; i < start[row + 1]; i++, k++) {
      const old = logged.pair[i];
      const other = proposed.pair[i];
      slope[rank[i]] += count[row] * (after[k] * corrected[other] - before[k] * weights[old] * corrected[old]);
      if (old !== other) moved[rank[i]] += count[row] * after[k];
    }
  }
  return { slope, moved };
}
