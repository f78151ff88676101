import { factorsOf, regress, type Design } from '../fit/ranker/regression.ts';
import type { Sessions } from '../log/click-log.ts';
import { pairPlaces } from '../log/places.ts';
import { clamp, largest, range, sum } from '../util/math.ts';

/** By pair. */
export interface Evidence {
  successes: Float64Array;
  trials: Float64Array;
  query: Int32Array;
  /** The same number under every query. */
  document: Int32Array;
  /** One or two mean ln ranks, at which some ranking puts the pair. A pair without one counts as below all. */
  places: ArrayLike<number>[];
}

/** By pair, the chance of a success: before its own trials, and after. */
export interface Rates {
  prior: Float64Array;
  mean: Float64Array;
  /** How many successes the prior is worth. */
  strength: number;
}

const USUAL_STRENGTH = 4;
const ROUNDS = 8;
const PLACE_STEPS = 24;
const MOST_LIKELY = 0.99;

/** What is known of the pairs before their clicks. */
export function pairsIn(sessions: Sessions): Omit<Evidence, 'successes' | 'trials'> {
  const { queries, pairs, firstPair, pairDocument } = sessions.vocabulary;
  const query = new Int32Array(pairs);
  for (let q = 0; q < queries; q++) query.fill(q, firstPair[q], firstPair[q + 1]);
  return { query, document: pairDocument, places: [pairPlaces(sessions).place] };
}

/** Places are rounded to a few steps, so that the regression has few kinds of pair. */
function designOf({ places, trials }: Evidence): { design: Design; kind: Int32Array } {
  const step = (Math.max(0, ...places.map(largest)) + 0.2) / (PLACE_STEPS - 1);
  const kind = new Int32Array(trials.length);
  for (const place of places.toReversed()) {
    for (let pair = 0; pair < kind.length; pair++)
      kind[pair] = PLACE_STEPS * kind[pair] + (place[pair] >= 0 ? Math.round(place[pair] / step) : PLACE_STEPS - 1);
  }
  const rows = range(PLACE_STEPS ** places.length).map((own) => {
    const at = places.map((_, which) => step * (Math.floor(own / PLACE_STEPS ** which) % PLACE_STEPS));
    return [1, ...at.flatMap((place) => [place, (place * place) / 4])];
  });
  return { design: { rows, terms: rows[0].map((_, term) => ({ precision: term ? 10 : 1e-3 })) }, kind };
}

/**
 * A Gamma-Poisson model, for counts that need no pass over sessions. A pair's prior is
 * m = exp(a curve in its places) × its query's factor × its document's, and its estimate (S + s) / (T + s / m).
 * With `learnsStrength`, s follows how much the pairs differ from their priors.
 */
export function estimateRates(evidence: Evidence, learnsStrength = false): Rates {
  const { successes, trials, query, document } = evidence;
  const { design, kind } = designOf(evidence);
  const coefficients = new Float64Array(design.terms.length);
  coefficients[0] = Math.log((sum(successes) + 0.5) / (sum(trials) + 1));
  const [ofQuery, ofDocument] = [query, document].map((ids) => new Float64Array(largest(ids) + 1).fill(1));
  const recurs = new Uint8Array(ofDocument.length);
  for (const own of document) recurs[own] = Math.min(2, recurs[own] + 1);
  const prior = new Float64Array(trials.length);
  let strength = USUAL_STRENGTH;

  const updatePrior = (): void => {
    const base = factorsOf(design, coefficients);
    for (let pair = 0; pair < prior.length; pair++)
      prior[pair] = Math.min(MOST_LIKELY, base[kind[pair]] * ofQuery[query[pair]] * ofDocument[document[pair]]);
  };
  /** For each group, the successes seen and expected, each pair weighted by the share of it that is prior. */
  const sumsBy = (group: Int32Array, groups: number): Float64Array => {
    updatePrior();
    const sums = new Float64Array(2 * groups);
    for (let pair = 0; pair < prior.length; pair++) {
      const expected = prior[pair] * trials[pair];
      const weight = strength / (strength + expected);
      sums[2 * group[pair]] += weight * successes[pair];
      sums[2 * group[pair] + 1] += weight * expected;
    }
    return sums;
  };
  const learnFactors = (factors: Float64Array, group: Int32Array, isLearned?: Uint8Array): void => {
    const sums = sumsBy(group, factors.length);
    for (let at = 0; at < factors.length; at++) {
      if (isLearned && isLearned[at] < 2) continue;
      factors[at] = (USUAL_STRENGTH + sums[2 * at]) / (USUAL_STRENGTH + sums[2 * at + 1] / factors[at]);
    }
  };

  for (let round = 0; round < ROUNDS; round++) {
    const sums = sumsBy(kind, design.rows.length);
    for (let at = 0; at < sums.length; at += 2) sums[at] -= sums[at + 1];
    regress(design, coefficients, sums);
    learnFactors(ofQuery, query);
    if (recurs.includes(2)) learnFactors(ofDocument, document, recurs);
    if (learnsStrength && round) strength = strengthOf(evidence, prior, strength);
  }
  updatePrior();
  const mean = prior.map((own, pair) =>
    Math.min(MOST_LIKELY, (successes[pair] + strength) / (trials[pair] + strength / own)),
  );
  return { prior, mean, strength };
}

/**
 * By moments: successes vary by m T + (m T)² / s. Only pairs with several count, since a rare query's factor has already
 * absorbed its pairs' luck. With few such pairs it stays near the usual.
 */
function strengthOf({ successes, trials }: Evidence, prior: Float64Array, current: number): number {
  let [excess, scale] = [1 / USUAL_STRENGTH, 1];
  for (let pair = 0; pair < prior.length; pair++) {
    const expected = prior[pair] * trials[pair];
    if (expected < 3) continue;
    const weight = 1 / (current + expected) ** 2;
    excess += weight * ((successes[pair] - expected) ** 2 - successes[pair]);
    scale += weight * expected ** 2;
  }
  return 1 / clamp(excess / scale, 1 / 50, 1);
}
