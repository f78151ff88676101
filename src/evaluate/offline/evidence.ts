import { estimateRates, pairsIn, type Evidence } from '../../fit/ranker/rates.ts';
import type { Sessions } from '../../log/click-log.ts';
import { pairPlaces } from '../../log/places.ts';
import { pairCounts, searchCounts } from '../../log/statistics.ts';
import type { NumberArray } from '../../util/arrays.ts';
import { exposureOf, lookAt } from './exposure.ts';
import type { Proposal } from './proposals.ts';
import type { Users } from './users.ts';

/** The share of a list that lies above its bottom. */
const ABOVE_BOTTOM = 0.7;

/** What is known of the logged pairs and of the new ones. */
export function evidenceOf(
  users: Users,
  logged: Sessions,
  proposed: Sessions,
  { newQueries, newDocuments }: Proposal,
): Evidence {
  const { pairs } = proposed.vocabulary;
  const { firstPair, query, document, places } = pairsIn(logged);
  return {
    successes: extended(pairCounts(logged).clicks, pairs),
    trials: extended(exposureOf(users, logged).looks, pairs),
    firstPair,
    query: extended(query, pairs, newQueries),
    document: extended(document, pairs, newDocuments),
    // A prior that knew only the logged ranks would favour the logged ranking, so it learns from the proposed ones too.
    places: [...places, pairPlaces(proposed).place],
  };
}

export function extended<T extends NumberArray>(values: T, length: number, more: number[] | number = 0): T {
  const all = new (values.constructor as new (length: number) => T)(length);
  all.set(values);
  if (typeof more === 'number') all.fill(more, values.length);
  else all.set(more, values.length);
  return all;
}

/**
 * By pair: its attraction in a search where an adaptive ranker passed it over. Its clicks elsewhere would flatter it, so
 * only the bottoms of lists count, where the ranker thought nearly as little of a result. A search that lacks it counts
 * as a place below the list.
 */
export function attractionIfPassedOver(users: Users, logged: Sessions, evidence: Evidence): Float64Array {
  const { rows, start, count, pair, click, vocabulary } = logged;
  const [successes, trials] = [0, 1].map(() => new Float64Array(evidence.trials.length));
  const looks = new Float64Array(vocabulary.depth);
  for (let row = 0; row < rows; row++) {
    lookAt(users, logged, row, looks);
    const length = start[row + 1] - start[row];
    for (let k = Math.floor(ABOVE_BOTTOM * length), i = start[row] + k; k < length; k++, i++) {
      successes[pair[i]] += count[row] * click[i];
      trials[pair[i]] += count[row] * looks[k];
    }
  }
  const [{ impressions, place }, searches] = [pairPlaces(logged), searchCounts(logged)];
  const below = Math.log(vocabulary.depth + 2);
  const usual = place.map((own, at) => below + ((own - below) * impressions[at]) / searches[evidence.query[at]]);
  return estimateRates({ ...evidence, successes, trials, places: [usual, evidence.places[1]] }).mean;
}
