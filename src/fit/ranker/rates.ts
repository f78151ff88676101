import { blocksOf, CHUNK } from '../../kernels/frame.ts';
import type { Sessions } from '../../log/click-log.ts';
import { pairPlaces } from '../../log/places.ts';
import { placeTerms } from '../../models/ranker-prior.ts';
import { largest, logit, range, sum } from '../../util/math.ts';
import { PairPrior } from './pair-prior.ts';
import { sharedDocuments, type Profiles } from './profiles.ts';
import { factorsOf, type Design } from './regression.ts';
import { learnStrengths } from './strengths.ts';

// The prior of the click models, for counts that need no pass over sessions.

/** By pair. Pairs beyond the last of `firstPair` have no trials, and may belong to any query. */
export interface Evidence {
  successes: Float64Array;
  trials: Float64Array;
  firstPair: Int32Array;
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
  /** How many trials the prior is worth. */
  weight: Float64Array;
}

const ROUNDS = 8;
const PLACE_STEPS = 24;
const MOST_LIKELY = 0.99;

/** What is known of the pairs before their clicks. */
export function pairsIn(sessions: Sessions): Omit<Evidence, 'successes' | 'trials'> {
  const { queries, pairs, firstPair, pairDocument } = sessions.vocabulary;
  const query = new Int32Array(pairs);
  for (let q = 0; q < queries; q++) query.fill(q, firstPair[q], firstPair[q + 1]);
  return { firstPair, query, document: pairDocument, places: [pairPlaces(sessions).place] };
}

/**
 * Every ranking gets the same terms, with no sign expected, so that the prior favours none. Places are rounded to a few
 * steps, so that the regression has few kinds of pair.
 */
function designOf({ places, trials }: Evidence): { design: Design; profile: Int32Array } {
  const step = (Math.max(0, ...places.map(largest)) + 0.2) / (PLACE_STEPS - 1);
  const profile = new Int32Array(trials.length);
  for (const place of places.toReversed()) {
    for (let pair = 0; pair < profile.length; pair++)
      profile[pair] =
        PLACE_STEPS * profile[pair] + (place[pair] >= 0 ? Math.round(place[pair] / step) : PLACE_STEPS - 1);
  }
  const rows = range(PLACE_STEPS ** places.length).map((own) => [
    1,
    ...places.flatMap((_, which) => placeTerms(step * (Math.floor(own / PLACE_STEPS ** which) % PLACE_STEPS)).slice(1)),
  ]);
  return { design: { rows, terms: rows[0].map((_, term) => ({ precision: term ? 5 : 1e-3 })) }, profile };
}

/** With `learnsStrength`, the prior's weight follows how much the pairs differ from their priors. */
export function estimateRates(evidence: Evidence, learnsStrength = false): Rates {
  const { successes, trials, firstPair, query } = evidence;
  const queries = firstPair.length - 1;
  const { design, profile } = designOf(evidence);
  const { document, documents } = sharedDocuments(evidence.document);
  const profiles: Profiles = {
    ...{ firstPair, design, profile, document, documents, blocks: blocksOf(firstPair, queries, CHUNK) },
    // Only a pass over sessions, and a saved model, read these.
    ...{ querySessions: new Float64Array(0), impressions: new Float32Array(0), places: [0, Infinity] },
  };
  const coefficients = new Float64Array(design.terms.length);
  coefficients[0] = logit(Math.min(MOST_LIKELY, (sum(successes) + 0.5) / (sum(trials) + 1)));
  const pairPrior = new PairPrior(profiles, coefficients, new Float64Array(queries), new Float64Array(documents), null);
  const counts = new Float64Array(2 * trials.length);
  for (let pair = 0; pair < trials.length; pair++) {
    counts[2 * pair] = trials[pair];
    counts[2 * pair + 1] = successes[pair];
  }
  for (let round = 0; round < (learnsStrength ? ROUNDS / 2 : ROUNDS); round++) pairPrior.learn(counts);
  if (learnsStrength) learnStrengths(pairPrior, counts, pairPrior.strengths);

  const base = factorsOf(design, coefficients);
  const prior = trials.map((_, pair) => {
    const odds = base[profile[pair]] * pairPrior.query.factor[query[pair]] * pairPrior.document.factor[document[pair]];
    return Math.min(MOST_LIKELY, odds / (1 + odds));
  });
  const weight = pairPrior.trials(prior);
  const mean = prior.map((own, pair) =>
    Math.min(MOST_LIKELY, (successes[pair] + weight[pair] * own) / (trials[pair] + weight[pair])),
  );
  return { prior, mean, weight };
}
