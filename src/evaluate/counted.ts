import { estimateRates, pairsIn } from '../fit/ranker/rates.ts';
import type { Sessions } from '../log/click-log.ts';
import { outcomeCounts, pairCounts } from '../log/statistics.ts';
import { refuseTotals } from '../models/totals.ts';
import { coecOf } from './coec.ts';
import { product, type PairEstimate } from './relevance.ts';

type Estimator = (pair: number) => PairEstimate;

export function coecEstimator(sessions: Sessions): Estimator {
  const coec = coecOf(sessions);
  const none = { mean: NaN, variance: NaN, ownShare: 1 };
  return (pair) => ({ attraction: none, relevance: { ...none, mean: coec[pair] } });
}

const PRIOR = { clicks: 30, examined: 100 };

/** What the book AI-Powered Search calls SDBN. A result is examined if it stands at or above its session's last click. */
export function textbookEstimator(sessions: Sessions): Estimator {
  const { rows, start, count, pair, click, vocabulary } = sessions;
  refuseTotals(vocabulary, 'This preset');
  const { clicks } = pairCounts(sessions);
  const examined = new Float64Array(vocabulary.pairs);
  for (let row = 0; row < rows; row++) {
    const last = start[row] + click.subarray(start[row], start[row + 1]).lastIndexOf(1);
    for (let i = start[row]; i <= last; i++) examined[pair[i]] += count[row];
  }
  return (own) => {
    const trials = examined[own] + PRIOR.examined;
    const mean = (clicks[own] + PRIOR.clicks) / trials;
    const belief = { mean, variance: (mean * (1 - mean)) / (trials + 1), ownShare: examined[own] / trials };
    return { attraction: belief, relevance: belief };
  };
}

/** Rates by attraction × the chance that a click has the log's outcome, which takes the place of satisfaction. */
export function byOutcome(estimate: Estimator, sessions: Sessions): Estimator {
  const { clicks } = pairCounts(sessions);
  const outcomes = outcomeCounts(sessions)!;
  const { mean, weight } = estimateRates({ ...pairsIn(sessions), successes: outcomes, trials: clicks }, true);
  return (pair) => {
    const trials = clicks[pair] + weight[pair];
    const outcome = {
      mean: mean[pair],
      variance: (mean[pair] * (1 - mean[pair])) / (trials + 1),
      ownShare: clicks[pair] / trials,
    };
    const { attraction, relevance } = estimate(pair);
    return { attraction, outcome, relevance: product(attraction.mean >= 0 ? attraction : relevance, outcome, 0) };
  };
}
