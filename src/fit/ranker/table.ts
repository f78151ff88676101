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
  const { firstPair, impressions, querySessions, document, documents, places } = prior.profiles;
  const { coefficients } = prior;
  const ranker: RankerPrior = {
    byPlace: [...coefficients.subarray(0, PLACE_TERMS)],
    places,
    query: queryFactors(prior.query.factor, querySessions, coefficients[PLACE_TERMS]),
    document: documents > 1 ? documentFactors(prior, counts, vocabulary.pairDocument) : undefined,
  };
  const sums = new Float64Array(3);
  sumShown(impressions, document, values, sums);
  const [total, shown, lone] = sums;
  const mean = total / shown;
  for (let pair = -1, q = 0; (pair = impressions.indexOf(0, pair + 1)) >= 0;) {
    while (firstPair[q + 1] <= pair) q++;
    const place = vocabulary.heldOutPlace?.[pair] ?? NaN;
    values[pair] = place >= 0 ? priorMean(ranker, q, pair, place) : mean;
  }
  return { values, prior: { mean, strength: prior.trialsOf(mean, Number(2 * lone < shown)) }, ranker };
}

/** A new pair would have been shown in one of its query's sessions. */
function queryFactors(factor: Float64Array, sessions: Float64Array, ofShare: number): Float32Array {
  const factors = new Float32Array(factor);
  for (let q = 0; q < factors.length; q++) factors[q] *= Math.exp(ofShare * (1 / (sessions[q] + 1) - 1));
  return factors;
}

/** Of the pairs that training showed: their values, their number, and the number of lone ones. */
function sumShown(impressions: Float32Array, document: Int32Array, values: Float64Array, sums: Float64Array): void {
  for (let pair = 0; pair < impressions.length; pair++) {
    if (!impressions[pair]) continue;
    sums[0] += values[pair];
    sums[1]++;
    if (!document[pair]) sums[2]++;
  }
}

/** By pair. A document of one query had no factor in the fit, but its clicks there say something for the next. */
function documentFactors(prior: PairPrior, counts: Float64Array, pairDocument: Int32Array): Float32Array {
  const { document, impressions } = prior.profiles;
  const factors = gather(new Float32Array(prior.document.factor), document);
  if (!document.includes(0)) return factors;
  const means = prior.means(new Float64Array(document.length));
  // `pairDocument` may count the pairs of a larger log. Memory that is never written costs nothing.
  const lone = new Float32Array(largest(pairDocument) + 1);
  const eachLone = (visit: (pair: number) => void): void => {
    for (let pair = -1; (pair = document.indexOf(0, pair + 1)) >= 0;) visit(pair);
  };
  eachLone((pair) => {
    if (impressions[pair])
      lone[pairDocument[pair]] = loneFactor(prior, means[pair], counts[2 * pair], counts[2 * pair + 1]);
  });
  eachLone((pair) => (factors[pair] = lone[pairDocument[pair]] || 1));
  return factors;
}

function loneFactor(prior: PairPrior, mean: number, trials: number, successes: number): number {
  const w = 1 / (1 + trials / prior.trialsOf(mean, 1));
  const information = w * trials * mean * (1 - mean);
  return clamp(1 + (w * (successes - trials * mean)) / (prior.strengths.document + information), 1 / 3, 3);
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
  const { document, impressions } = prior.profiles;
  const means = prior.means(new Float64Array(document.length));
  const [shown, taken, doubts] = [prior.trials(means, strengths), prior.trials(means), prior.doubts(strengths)];
  for (let pair = 0; pair < document.length; pair++) {
    const trials = counts[2 * pair];
    const value = table.values[pair];
    const weight = Math.min(1 / (leastVariance(impressions[pair]) * means[pair] * (1 - means[pair])), shown[pair]);
    const posterior = trials ? (counts[2 * pair + 1] + weight * means[pair]) / (trials + weight) : value;
    const unit = value * (1 - value);
    const fromPrior = ((unit * weight) / (weight + trials)) ** 2 * doubts[pair];
    const variance = unit / (weight + trials + 1) + (posterior - value) ** 2 + fromPrior;
    table.evidence![pair] = Math.max(1, unit / variance - 1);
    table.ownShare![pair] = trials / (trials + taken[pair]);
  }
}
