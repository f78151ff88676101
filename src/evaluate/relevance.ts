import type { Sessions, Vocabulary } from '../log/click-log.ts';
import { ownShareOf, weightsOf, type FittedModel } from '../models/fitted.ts';
import { isNetwork, isPairwise, priorOf, tableOf, type Component, type Model, type Role } from '../models/model.ts';
import { networkProbabilities } from '../models/network.ts';
import { pairEntry } from '../models/tables.ts';
import { sum } from '../util/math.ts';
import { betaQuantile } from './beta.ts';

/** A probability known up to a distribution. The variance is NaN where the method gives none. */
export interface Belief {
  mean: number;
  variance: number;
  /** How much of it rests on the pair's own clicks, the rest being prior; NaN if it is not the pair's own at all. */
  ownShare: number;
}

export interface Interval {
  value: number;
  /** The bounds of the 90% interval; NaN if there is none. */
  low: number;
  high: number;
}

export interface PairEstimate {
  attraction: Belief;
  /** Only where satisfaction counts toward relevance. */
  satisfaction?: Belief;
  /** The chance that a click has the log's outcome, where relevance is rated by that. */
  outcome?: Belief;
  relevance: Belief;
  /** Of intent-aware models. */
  byIntent?: Record<'web' | 'vertical', Belief>;
}

function describesPairs(model: Model, component: Component, role: Role): boolean {
  const by = model.tables[tableOf(model, component, role)]?.by;
  return by !== undefined && (isPairwise(by) || isNetwork(by) || by === 'grade');
}

/** Whether a model tells documents apart. */
export function hasRelevance(model: Model): boolean {
  return model.components.some((component) => describesPairs(model, component, 'attraction'));
}

/** The interval of the Beta distribution with this mean and variance. */
export function intervalOf({ mean, variance }: Belief): Interval {
  const evidence = (mean * (1 - mean)) / variance - 1;
  if (!(evidence > 0 && Number.isFinite(evidence))) return { value: mean, low: NaN, high: NaN };
  const [low, high] = [0.05, 0.95].map((share) => betaQuantile(share, mean * evidence, (1 - mean) * evidence));
  // The mean of a very skewed distribution can lie beyond its quantiles.
  return { value: mean, low: Math.min(low, mean), high: Math.max(high, mean) };
}

function scaled(belief: Belief, scale: number): Belief {
  return { ...belief, mean: scale * belief.mean, variance: scale ** 2 * belief.variance };
}

/**
 * A result that is more attractive than its prior expects may or may not be more satisfying too. The fit does not
 * learn that, so under the prior that knows the ranker, the interval allows for a correlation between the parts that
 * rest on it. One shared mean counts for too little in an interval to need that.
 */
const PRIOR_CORRELATION = 0.4;

/** Attraction × satisfaction. Its own share is attraction's: a pair that is often seen and never clicked is known. */
export function product(a: Belief, s: Belief, correlation: number): Belief {
  const covariance = correlation * Math.sqrt(a.variance * (1 - a.ownShare) * s.variance * (1 - s.ownShare)) || 0;
  return {
    mean: a.mean * s.mean,
    variance: a.variance * (s.variance + s.mean ** 2) + s.variance * a.mean ** 2 + 2 * a.mean * s.mean * covariance,
    ownShare: a.ownShare,
  };
}

function average(parts: { weight: number; belief: Belief }[]): Belief {
  const total = sum(parts.map(({ weight }) => weight));
  return {
    mean: sum(parts.map(({ weight, belief }) => weight * belief.mean)) / total,
    variance: sum(parts.map(({ weight, belief }) => weight ** 2 * belief.variance)) / total ** 2,
    ownShare: sum(parts.map(({ weight, belief }) => weight * belief.ownShare)) / total,
  };
}

/**
 * Returns what a model believes of a pair. Relevance is attraction, times satisfaction where that has a table of
 * its own. Components are averaged by their prior weights. `sessions` supplies the queries' intents and the features.
 */
export function pairEstimator(fitted: FittedModel, sessions: Sessions): (pair: number) => PairEstimate {
  const { model } = fitted;
  const weights = weightsOf(fitted);
  const readers = model.tables.map((_, table) => tableReader(fitted, table, sessions));
  const intents = model.components.some(({ intent }) => intent)
    ? meanByPair(sessions, (_, row) => sessions.intent[row])
    : null;
  const users = model.components
    .filter((component) => describesPairs(model, component, 'attraction'))
    .map((component) => {
      const [a, s] = [tableOf(model, component, 'attraction'), tableOf(model, component, 'satisfaction')];
      const scale = topExamination(fitted, component, sessions);
      const correlation = fitted.tables[a].ownShare ? PRIOR_CORRELATION : 0;
      return {
        component,
        a,
        s: s !== a && describesPairs(model, component, 'satisfaction') ? s : -1,
        scale,
        correlation,
      };
    });

  return (pair) => {
    const parts = users.map(({ component, a, s, scale, correlation }) => {
      const attraction = scaled(readers[a](pair), scale);
      const satisfaction = s < 0 ? undefined : readers[s](pair);
      const weight = priorOf(component, weights, intents?.[pair] || 0) + 1e-12;
      return {
        component,
        weight,
        attraction,
        satisfaction,
        relevance: satisfaction ? product(attraction, satisfaction, correlation) : attraction,
      };
    });
    if (parts.length === 1) return parts[0];
    const over = (name: 'attraction' | 'satisfaction' | 'relevance', some = parts): Belief =>
      average(some.map((part) => ({ weight: part.weight, belief: part[name]! })));
    const satisfiable = parts.filter(({ satisfaction }) => satisfaction);
    const given = (intent: string): Belief =>
      over(
        'relevance',
        parts.filter(({ component }) => component.intent === intent),
      );
    return {
      attraction: over('attraction'),
      satisfaction: satisfiable.length ? over('satisfaction', satisfiable) : undefined,
      relevance: over('relevance'),
      byIntent: intents ? { web: given('web'), vertical: given('vertical') } : undefined,
    };
  };
}

/** Only attraction × examination is identified, so attraction is given as the chance of a click at rank 1. */
function topExamination({ model, tables }: FittedModel, component: Component, sessions: Sessions): number {
  const table = tables[tableOf(model, component, 'examination')];
  if (!table) return (component.roles.examination as number | undefined) ?? 1;
  if (!table.network) return table.values[0];
  const atTop = networkProbabilities(table.network, sessions).filter((_, result) => sessions.rank[result] === 0);
  return atTop.length ? sum(atTop) / atTop.length : 1;
}

/** What one table holds for each pair. */
export function tableReader(
  { model, tables }: FittedModel,
  index: number,
  sessions: Sessions,
): (pair: number) => Belief {
  const table = tables[index];
  const { values, evidence, network } = table;
  const isByPair = model.tables[index].by === 'pair';
  const vocabulary: Vocabulary = sessions.vocabulary;
  let means: Float64Array | undefined;
  return (pair) => {
    if (network) {
      if (!means) {
        const probabilities = networkProbabilities(network, sessions);
        means = meanByPair(sessions, (result) => probabilities[result]);
      }
      return { mean: means[pair], variance: NaN, ownShare: NaN };
    }
    const entry = pairEntry(model.tables[index], values.length, vocabulary, pair);
    const variance = (values[entry] * (1 - values[entry])) / ((evidence?.[entry] ?? NaN) + 1);
    return { mean: values[entry], variance, ownShare: isByPair ? ownShareOf(table, entry) : NaN };
  };
}

/** The mean of a value over each pair's impressions. */
function meanByPair(
  { rows, start, count, pair, vocabulary }: Sessions,
  valueOf: (result: number, row: number) => number,
): Float64Array {
  const totals = new Float64Array(vocabulary.pairs);
  const impressions = new Float64Array(vocabulary.pairs);
  for (let row = 0; row < rows; row++) {
    for (let i = start[row]; i < start[row + 1]; i++) {
      totals[pair[i]] += count[row] * valueOf(i, row);
      impressions[pair[i]] += count[row];
    }
  }
  return totals.map((total, index) => total / impressions[index]);
}

/** Each pair's relevance. */
export function relevanceOf(fitted: FittedModel, sessions: Sessions): Float64Array {
  const estimate = pairEstimator(fitted, sessions);
  return new Float64Array(sessions.vocabulary.pairs).map((_, pair) => estimate(pair).relevance.mean);
}

/** Under this share of satisfying clicks, attraction × satisfaction is too near 0 to serve as a scale. */
export const LOW_SATISFACTION = 0.1;

/** The share of these clicks by pair that satisfy; 1 where satisfaction is no part of relevance. */
export function satisfiedShare(estimate: (pair: number) => PairEstimate, clicks: Float64Array): number {
  return sum(clicks.map((own, pair) => own && own * (estimate(pair).satisfaction?.mean ?? 1))) / sum(clicks);
}
