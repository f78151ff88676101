import type { Sessions, Vocabulary } from '../../log/click-log.ts';
import type { FittedTable } from '../../models/fitted.ts';
import { PLACE_TERMS, priorMean, type RankerPrior } from '../../models/ranker-prior.ts';
import { gather } from '../../util/arrays.ts';
import { clamp, largest } from '../../util/math.ts';
import { PairPrior, type PriorRecord, type Strengths } from './pair-prior.ts';

/** A by-pair table's prior, as a fit leaves it. */
export interface LearnedPrior {
  record: PriorRecord;
  /** As the log shows them, which may be weaker than those that the estimates took. */
  strengths: Strengths;
}

/** A fitted table from the estimates. It gives the pairs that training never showed their prior mean. */
export function tableFrom(
  prior: PairPrior,
  values: Float64Array,
  counts: Float64Array,
  vocabulary: Vocabulary,
): FittedTable {
  const { firstPair, impressions, querySessions, document } = prior.profiles;
  const { coefficients } = prior;
  const ranker: RankerPrior = {
    byPlace: [...coefficients.subarray(0, PLACE_TERMS)],
    places: prior.profiles.places,
    // A new pair would have been shown in one of its query's sessions.
    query: new Float32Array(prior.query.factor).map(
      (factor, q) => factor * Math.exp(coefficients[PLACE_TERMS] * (1 / (querySessions[q] + 1) - 1)),
    ),
    document: prior.profiles.documents > 1 ? documentFactors(prior, counts, vocabulary) : undefined,
  };
  let [total, shown, lone] = [0, 0, 0];
  for (let pair = 0; pair < impressions.length; pair++) {
    if (!impressions[pair]) continue;
    total += values[pair];
    shown++;
    if (!document[pair]) lone++;
  }
  const mean = total / shown;
  for (let q = 0; q < querySessions.length; q++) {
    for (let pair = firstPair[q]; pair < firstPair[q + 1]; pair++) {
      if (impressions[pair]) continue;
      const place = vocabulary.heldOutPlace?.[pair] ?? NaN;
      values[pair] = place >= 0 ? priorMean(ranker, q, pair, place) : mean;
    }
  }
  return { values, prior: { mean, strength: prior.trialsOf(mean, Number(2 * lone < shown)) }, ranker };
}

/** By pair. A document of one query had no factor in the fit, but its clicks there say something for the next. */
function documentFactors(prior: PairPrior, counts: Float64Array, { pairDocument }: Vocabulary): Float32Array {
  const { document, impressions } = prior.profiles;
  const { strengths } = prior;
  const means = prior.means(new Float64Array(document.length));
  const factors = new Float32Array(largest(pairDocument) + 1).fill(1);
  for (let pair = 0; pair < document.length; pair++) {
    if (!impressions[pair]) continue;
    if (document[pair]) {
      factors[pairDocument[pair]] = prior.document.factor[document[pair]];
      continue;
    }
    const mean = means[pair];
    const w = 1 / (1 + counts[2 * pair] / prior.trialsOf(mean, 1));
    const slope = w * (counts[2 * pair + 1] - counts[2 * pair] * mean);
    const information = w * counts[2 * pair] * mean * (1 - mean);
    factors[pairDocument[pair]] = clamp(1 + slope / (strengths.document + information), 1 / 3, 3);
  }
  return gather(factors, pairDocument);
}

/**
 * The least variance of a pair's log-odds about its prior mean, for intervals. A strength is learned mostly from
 * frequent pairs near the top. Others can vary more, and most of all those whose place rests on a few impressions.
 */
function leastVariance(impressions: number): number {
  return 0.125 + 0.35 / Math.sqrt(Math.max(1, impressions));
}

/**
 * Sets the evidence and the own share of a table's pairs, from their effective counts. The variance is that of the
 * posterior under the strengths that the log shows, about the estimate, plus the prior's part of the doubt in its mean.
 */
export function weighPairs(
  { record, strengths }: LearnedPrior,
  train: Sessions,
  counts: Float64Array,
  table: FittedTable,
): void {
  const prior = PairPrior.from(record, train);
  const { firstPair, document, impressions } = prior.profiles;
  const means = prior.means(new Float64Array(document.length));
  for (let q = 0; q + 1 < firstPair.length; q++) {
    for (let pair = firstPair[q]; pair < firstPair[q + 1]; pair++) {
      const trials = counts[2 * pair];
      const value = table.values[pair];
      const most = 1 / (leastVariance(impressions[pair]) * means[pair] * (1 - means[pair]));
      const weight = Math.min(most, prior.trialsOf(means[pair], document[pair], strengths));
      const posterior = trials ? (counts[2 * pair + 1] + weight * means[pair]) / (trials + weight) : value;
      const unit = value * (1 - value);
      const fromPrior = ((unit * weight) / (weight + trials)) ** 2 * prior.doubt(q, document[pair], strengths);
      const variance = unit / (weight + trials + 1) + (posterior - value) ** 2 + fromPrior;
      table.evidence![pair] = Math.max(1, unit / variance - 1);
      table.ownShare![pair] = trials / (trials + prior.trialsOf(means[pair], document[pair]));
    }
  }
}
