import { quantile, range, sum } from '../util/math.ts';
import { randomInteger, seeded } from '../util/random.ts';
import { metricsOf, totalOf, type Blocks, type Metrics } from './blocks.ts';

/** A value with its 95% interval; NaN bounds if there is too little to resample. */
export interface Estimate {
  value: number;
  low: number;
  high: number;
}

export const Z_95 = 1.96;

export function withVariance(value: number, variance: number): Estimate {
  const margin = Z_95 * Math.sqrt(variance);
  return { value, low: value - margin, high: value + margin };
}

/** Positive where the model does better than the reference. */
export interface Gain {
  logLikelihood: Estimate;
  perplexity: Estimate;
  conditionalPerplexity: Estimate;
  perplexityByRank: Estimate[];
}

const SAMPLES = 1000;
const BOOTSTRAP_STREAM = 4;

/** The gain of a model over a reference that was scored on the same blocks, with a paired bootstrap. */
export function gainOver(model: Blocks, reference: Blocks, seed = 1): Gain {
  const random = seeded(seed, BOOTSTRAP_STREAM);
  const both = (times?: Int32Array): Metrics[] => [model, reference].map((blocks) => metricsOf(totalOf(blocks, times)));
  const observed = both();
  const samples = range(model.count > 1 ? SAMPLES : 0).map(() => {
    const times = new Int32Array(model.count);
    for (let draw = 0; draw < model.count; draw++) times[randomInteger(random, model.count)]++;
    return both(times);
  });
  const estimate = (gain: (metrics: Metrics[]) => number): Estimate => {
    const sorted = Float64Array.from(samples.map(gain).filter(Number.isFinite)).sort();
    return { value: gain(observed), low: quantile(sorted, 0.025), high: quantile(sorted, 0.975) };
  };
  const perplexityGain = (of: (metrics: Metrics) => number): Estimate =>
    estimate(([b, a]) => (of(a) - of(b)) / (of(a) - 1));
  return {
    logLikelihood: estimate(([b, a]) => Math.expm1(b.logLikelihood - a.logLikelihood)),
    perplexity: perplexityGain((metrics) => metrics.perplexity),
    conditionalPerplexity: perplexityGain((metrics) => metrics.conditionalPerplexity),
    perplexityByRank: range(model.depth).map((k) => perplexityGain((metrics) => metrics.perplexityByRank[k])),
  };
}

/** The gain in likelihood alone. It needs no sums by rank, and so takes a fraction of the time. */
export function likelihoodGain(model: Blocks, reference: Blocks, seed: number): Estimate {
  const pooled = ({ count, depth, ...sums }: Blocks): Blocks => {
    const [results, conditional] = [sums.results, sums.conditional].map((byRank) =>
      new Float64Array(count).map((_, block) => sum(byRank.subarray(block * depth, (block + 1) * depth))),
    );
    return { count, depth: 1, results, conditional, unconditional: conditional };
  };
  return gainOver(pooled(model), pooled(reference), seed).logLikelihood;
}
