import { clamp } from '../../util/math.ts';
import type { Profiles } from './profiles.ts';
import { CEILING, factorsOf, regress } from './regression.ts';

/** How little each level varies: 1 / the variance of its effect on the log-odds. */
export interface Strengths {
  /** Of pairs whose document has no factor of its own, and of the others. */
  lonePair: number;
  pair: number;
  query: number;
  document: number;
}

export const USUAL_STRENGTHS: Strengths = { lonePair: 3, pair: 3, query: 3, document: 3 };

/** The odds factors of the queries or of the documents, each with a Gamma prior of mean 1. */
export interface Level {
  factor: Float64Array;
  /** The curvature of the log-likelihood in each ln factor, with the pairs' own effects integrated out. */
  information: Float64Array;
}

/** Moves a factor f toward strength × (f - 1) = slope by a bounded step, and returns the change of ln f. */
function improve({ factor, information }: Level, at: number, slope: number, strength: number): number {
  const ratio = clamp((strength + information[at] + slope) / (strength * factor[at] + information[at]), 1 / 3, 3);
  factor[at] *= ratio;
  return Math.log(ratio);
}

/**
 * The prior of one by-pair table. A pair's mean m has the odds exp(coefficients · covariates) × query × document, and
 * is worth ν = strength / (m (1 - m)) trials. With T trials and S successes, the estimate is (S + ν m) / (T + ν), of
 * which w = ν / (T + ν) is prior. Every level is fitted by making its Σ w (S - T m) balance its own prior.
 */
export class PairPrior {
  strengths = USUAL_STRENGTHS;
  /** In a shard, whose coefficients are held: by document, the observed and expected successes of other shards. */
  elsewhere?: Float64Array;
  readonly query: Level;
  readonly document: Level;

  /** The arrays are its parameters, which it changes in place. `fixedTrials` overrides ν. */
  constructor(
    readonly profiles: Profiles,
    readonly coefficients: Float64Array,
    queryFactors: Float64Array,
    documentFactors: Float64Array,
    private readonly fixedTrials: number | null,
  ) {
    [this.query, this.document] = [queryFactors, documentFactors].map((factor) => ({
      factor: factor.fill(1),
      information: new Float64Array(factor.length),
    }));
  }

  /** ν, for a pair of this mean and document. */
  trialsOf(mean: number, document: number, { pair, lonePair }: Strengths = this.strengths): number {
    return this.fixedTrials ?? (document ? pair : lonePair) / (mean * (1 - mean));
  }

  /** Moves the queries, the documents and the coefficients in turn toward what these counts say. */
  learn(counts: Float64Array): void {
    const { design, profile, document: documentOf, scratch } = this.profiles;
    const { document, coefficients, elsewhere } = this;
    const byDocument = this.learnQueries(counts);
    const moved = new Float64Array(document.factor.length);
    for (let d = 1; d < moved.length; d++) {
      if (elsewhere) {
        const expected = elsewhere[2 * d + 1] * document.factor[d];
        byDocument[2 * d] += elsewhere[2 * d] - expected;
        byDocument[2 * d + 1] += expected;
      }
      document.information[d] = byDocument[2 * d + 1];
      moved[d] = improve(document, d, byDocument[2 * d], this.strengths.document);
    }
    if (elsewhere) return;
    const byProfile = new Float64Array(2 * design.rows.length);
    for (let pair = 0; pair < profile.length; pair++) {
      if (scratch[2 * pair + 1] === 0) continue;
      byProfile[2 * profile[pair]] += scratch[2 * pair] - scratch[2 * pair + 1] * moved[documentOf[pair]];
      byProfile[2 * profile[pair] + 1] += scratch[2 * pair + 1];
    }
    regress(design, coefficients, byProfile);

    // In the end the queries' factors average 1. Left alone, they would hand their level to the intercept only slowly.
    const { factor, information } = this.query;
    let [total, tried] = [0, 0];
    for (let q = 0; q < factor.length; q++) {
      if (!information[q]) continue;
      total += factor[q];
      tried++;
    }
    for (let q = 0; q < factor.length; q++) factor[q] = information[q] ? (factor[q] * tried) / total : 1;
    if (tried) coefficients[0] += Math.log(total / tried);
  }

  /** Leaves each pair's remaining slope and its curvature in the scratch array, and returns their sums by document. */
  private learnQueries(counts: Float64Array): Float64Array {
    const { firstPair, design, profile, document, scratch } = this.profiles;
    const f = this.query.factor;
    const g = this.document.factor;
    const base = factorsOf(design, this.coefficients);
    const { ofLone, ofShared, fixed } = this.weights();
    const byDocument = new Float64Array(2 * g.length);
    for (let q = 0; q < f.length; q++) {
      const from = firstPair[q];
      const end = firstPair[q + 1];
      const factor = f[q];
      let slope = 0;
      let information = 0;
      for (let pair = from; pair < end; pair++) {
        const trials = counts[2 * pair];
        // Most pairs were never clicked, so their satisfaction was never tried.
        if (trials === 0) {
          scratch[2 * pair] = scratch[2 * pair + 1] = 0;
          continue;
        }
        const odds = base[profile[pair]] * factor * g[document[pair]];
        const mean = odds / (1 + odds);
        const variance = mean * (1 - mean);
        const strength = (document[pair] ? ofShared : ofLone) + fixed * variance;
        const w = strength / (strength + trials * variance);
        let successes = counts[2 * pair + 1];
        // As in `estimate`. A surplus that no chance can explain would drive the factors up without end.
        if (successes > trials) successes = Math.min(successes, trials + strength / (2 * mean));
        slope += scratch[2 * pair] = w * (successes - trials * mean);
        information += scratch[2 * pair + 1] = w * trials * variance;
      }
      this.query.information[q] = information;
      const moved = improve(this.query, q, slope, this.strengths.query);
      for (let pair = from; pair < end; pair++) {
        if (scratch[2 * pair + 1] === 0) continue;
        byDocument[2 * document[pair]] += scratch[2 * pair] -= scratch[2 * pair + 1] * moved;
        byDocument[2 * document[pair] + 1] += scratch[2 * pair + 1];
      }
    }
    return byDocument;
  }

  /** For loops that cannot afford `trialsOf`: ν m (1 - m) = `ofLone` or `ofShared`, + `fixed` × m (1 - m). */
  private weights(): Record<'ofLone' | 'ofShared' | 'fixed', number> {
    const { strengths, fixedTrials } = this;
    return fixedTrials === null
      ? { ofLone: strengths.lonePair, ofShared: strengths.pair, fixed: 0 }
      : { ofLone: 0, ofShared: 0, fixed: fixedTrials };
  }

  /** Writes each pair's prior mean. */
  means(into: Float64Array): Float64Array {
    const { firstPair, design, profile, document } = this.profiles;
    const f = this.query.factor;
    const g = this.document.factor;
    const base = factorsOf(design, this.coefficients);
    for (let q = 0; q < f.length; q++) {
      for (let pair = firstPair[q], end = firstPair[q + 1]; pair < end; pair++) {
        const odds = base[profile[pair]] * f[q] * g[document[pair]];
        into[pair] = odds / (1 + odds);
      }
    }
    return into;
  }

  /** The variance that a pair's log-odds owe to the doubt about its query's and its document's factor. */
  doubt(q: number, d: number, strengths: Strengths = this.strengths): number {
    const { query, document } = this;
    const ofDocument = d && 1 / (strengths.document * document.factor[d] + document.information[d]);
    return 1 / (strengths.query * query.factor[q] + query.information[q]) + ofDocument;
  }

  /**
   * Writes the posterior mean of each pair that has trials. A pass reads no others.
   *
   * A chain's pass asks whether the results below a session's last click were examined. Estimates that have already
   * been lowered by those very skips explain them too well, so users would seem too patient. `forChain` takes the
   * session out again: an average impression from the pair, and half an average session from the query, which is
   * about the part that lies below the last click and is in doubt.
   */
  estimate(counts: Float64Array, into: Float64Array, forChain: boolean): void {
    const { firstPair, design, profile, document, impressions, querySessions } = this.profiles;
    const g = this.document.factor;
    const base = factorsOf(design, this.coefficients);
    const { ofLone, ofShared, fixed } = this.weights();
    for (let q = 0; q < querySessions.length; q++) {
      const factor = this.query.factor[q];
      const lift = forChain ? (this.doubt(q, 0) * this.query.information[q]) / (2 * querySessions[q] || 1) : 0;
      for (let pair = firstPair[q], end = firstPair[q + 1]; pair < end; pair++) {
        if (counts[2 * pair] === 0) continue;
        const odds = base[profile[pair]] * factor * g[document[pair]];
        const mean = odds / (1 + odds);
        // Trials and successes are all times m (1 - m) × n, which spares two divisions.
        const variance = mean * (1 - mean);
        const n = impressions[pair];
        const prior = n * ((document[pair] ? ofShared : ofLone) + fixed * variance);
        const trials = variance * counts[2 * pair] * (forChain ? n - 1 : n);
        const successes = n * variance * counts[2 * pair + 1] + prior * (mean + lift * variance);
        // Clicks can exceed an exposure, so half of the prior's failures always stay.
        const most = trials + 0.5 * prior * (1 + mean);
        const value = (successes < most ? successes : most) / (trials + prior);
        into[pair] = value < CEILING ? value : CEILING;
      }
    }
  }
}
