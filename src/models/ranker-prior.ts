import { clamp, sigmoid } from '../util/math.ts';
import { dot } from '../util/matrix.ts';

/**
 * What a by-pair table expects of a pair that training never showed. The pair's odds are
 * exp(byPlace · placeTerms(its mean ln rank)) × its query's factor × its document's factor.
 */
export interface RankerPrior {
  byPlace: number[];
  /** The mean ln rank is held within these. */
  places: [number, number];
  /** By query. */
  query: Float32Array;
  /** By pair; none if documents do not recur across queries. */
  document?: Float32Array;
}

export const PLACE_TERMS = 3;

export function placeTerms(place: number): number[] {
  return [1, place, (place * place) / 4];
}

/** Bounds the exponent, so that no chance rounds to 0 or 1. */
export const MAX_LOG_ODDS = 16;

export function priorMean(
  { byPlace, places, query, document }: RankerPrior,
  own: number,
  pair: number,
  place: number,
): number {
  const logOdds = dot(byPlace, placeTerms(clamp(place, ...places))) + Math.log(query[own] * (document?.[pair] ?? 1));
  return sigmoid(clamp(logOdds, -MAX_LOG_ODDS, MAX_LOG_ODDS));
}
