import { changed, Frame } from '../../kernels/frame.ts';
import type { Sessions } from '../../log/click-log.ts';
import { gather } from '../../util/arrays.ts';
import { profilesOf, type Profiles } from './profiles.ts';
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

/** A prior as plain data. It holds nothing by pair, so it is cheap to keep and to send. */
export interface PriorRecord extends Pick<PairPrior, 'strengths' | 'coefficients' | 'query' | 'document'> {
  places: Profiles['places'];
  isShared: Profiles['isShared'];
  fixedTrials: number | null;
}

/** A block of queries, with the arguments that every kernel of the prior begins with. */
interface Block {
  queries: [from: number, to: number];
  from: number;
  to: number;
  shared: Parameters<Frame['run']>[1][];
}

/** The slope and the curvature in each ln factor, side by side, from observed and expected successes. */
function slopesOf(successes: Float64Array, { factor }: Level): Float64Array {
  return successes.map((value, at) => (at % 2 ? value * factor[at >> 1] : value - successes[at + 1] * factor[at >> 1]));
}

function trialsFor(means: Float64Array, document: Int32Array, weights: Float64Array): Float64Array {
  const trials = new Float64Array(document.length);
  for (let pair = 0; pair < trials.length; pair++)
    trials[pair] = weights[document[pair] ? 1 : 0] / (means[pair] * (1 - means[pair])) + weights[2];
  return trials;
}

function variancesOf(factor: Float64Array, information: Float64Array, strength: number): Float64Array {
  const variances = new Float64Array(factor.length);
  for (let at = 0; at < factor.length; at++) variances[at] = 1 / (strength * factor[at] + information[at]);
  return variances;
}

function addByQuery(byPair: Float64Array, firstPair: Int32Array, byQuery: Float64Array): Float64Array {
  for (let q = 0; q < byQuery.length; q++)
    for (let pair = firstPair[q], end = firstPair[q + 1]; pair < end; pair++) byPair[pair] += byQuery[q];
  return byPair;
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

  /** The prior that was recorded on these sessions. */
  static from({ places, isShared, coefficients, fixedTrials, ...learned }: PriorRecord, train: Sessions): PairPrior {
    const none = new Float64Array(0);
    const profiles = profilesOf(train, places, isShared);
    return Object.assign(new PairPrior(profiles, coefficients, none, none, fixedTrials), learned);
  }

  record(): PriorRecord {
    const {
      profiles: { places, isShared },
      strengths,
      fixedTrials,
    } = this;
    const [query, document] = [this.query, this.document].map((level) => ({ ...level, factor: level.factor.slice() }));
    return { places, isShared, strengths, coefficients: this.coefficients.slice(), query, document, fixedTrials };
  }

  /** ν, for a pair of this mean and document. */
  trialsOf(mean: number, document: number): number {
    const { pair, lonePair } = this.strengths;
    return this.fixedTrials ?? (document ? pair : lonePair) / (mean * (1 - mean));
  }

  /** Moves the queries, the documents and the coefficients in turn toward what these counts say. */
  learn(counts: Float64Array): void {
    const { design, profile, document: documentOf } = this.profiles;
    const { query, document, coefficients, strengths, elsewhere } = this;
    const frame = new Frame();
    const [g, blocks] = this.blocksIn(frame);
    const weights = frame.hold(this.weights());
    const byDocument = elsewhere ? frame.hold(slopesOf(elsewhere, document)) : frame.zeros(16 * document.factor.length);
    const byProfile = frame.zeros(16 * design.rows.length);
    const left = frame.reserve(8 * profile.length);
    for (const { queries, from, to, shared } of blocks) {
      const own = [counts.subarray(2 * from, 2 * to), changed(query.information.subarray(...queries))];
      const learning = shared.with(2, changed(query.factor.subarray(...queries)));
      frame.run('learnQueries', ...learning, weights, ...own, strengths.query, left + 8 * from, byDocument);
    }
    frame.run(
      'learnDocuments',
      document.factor.length,
      g,
      byDocument,
      changed(document.information),
      strengths.document,
    );
    frame.read(g, document.factor);
    if (elsewhere) return;
    for (const { from, to } of blocks) {
      const keys = [profile.subarray(from, to), documentOf.subarray(from, to)];
      frame.run('sumByProfile', to - from, ...keys, left + 8 * from, byDocument, byProfile);
    }
    regress(design, coefficients, frame.read(byProfile, new Float64Array(2 * design.rows.length)));
    // In the end the queries' factors average 1. Left alone, they would hand their level to the intercept only slowly.
    coefficients[0] += frame.run('centre', query.factor.length, changed(query.factor), query.information);
  }

  /** Returns the address of the documents' factors, and the blocks. */
  private blocksIn(frame: Frame): [number, Block[]] {
    const { firstPair, design, profile, document, blocks: edges } = this.profiles;
    const [base, g] = [frame.hold(factorsOf(design, this.coefficients)), frame.hold(this.document.factor)];
    const blocks = edges.slice(1).map((end, block): Block => {
      const first = edges[block];
      const [from, to] = [firstPair[first], firstPair[end]];
      const ofQueries = [firstPair.subarray(first, end + 1), this.query.factor.subarray(first, end)];
      const ofPairs = [profile.subarray(from, to), document.subarray(from, to)];
      return { queries: [first, end], from, to, shared: [end - first, ...ofQueries, ...ofPairs, base, g] };
    });
    return [g, blocks];
  }

  /** ν m (1 - m) is the first of these for a lone pair or else the second, + the third × m (1 - m). */
  private weights(strengths = this.strengths): Float64Array {
    const { fixedTrials } = this;
    return Float64Array.from(fixedTrials === null ? [strengths.lonePair, strengths.pair, 0] : [0, 0, fixedTrials]);
  }

  /** Writes each pair's prior mean. */
  means(into: Float64Array): Float64Array {
    const frame = new Frame();
    for (const { from, to, shared } of this.blocksIn(frame)[1])
      frame.run('priorMeans', ...shared, changed(into.subarray(from, to)));
    return into;
  }

  /** `trialsOf` for each pair. */
  trials(means: Float64Array, strengths = this.strengths): Float64Array {
    return trialsFor(means, this.profiles.document, this.weights(strengths));
  }

  /** The variance that each pair's log-odds owe to the doubt about its query's and its document's factor. */
  doubts(strengths = this.strengths): Float64Array {
    const [ofQueries, ofDocuments] = (['query', 'document'] as const).map((level) =>
      variancesOf(this[level].factor, this[level].information, strengths[level]),
    );
    return addByQuery(gather(ofDocuments.fill(0, 0, 1), this.profiles.document), this.profiles.firstPair, ofQueries);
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
    const { impressions, querySessions } = this.profiles;
    const frame = new Frame();
    const weights = frame.hold(this.weights());
    for (const { queries, from, to, shared } of this.blocksIn(frame)[1]) {
      const ofPairs = [counts.subarray(2 * from, 2 * to), impressions.subarray(from, to)];
      const ofQueries = [querySessions, this.query.information].map((values) => values.subarray(...queries));
      const rest = [this.strengths.query, +forChain, CEILING, changed(into.subarray(from, to))];
      frame.run('estimatePairs', ...shared, weights, ...ofPairs, ...ofQueries, ...rest);
    }
  }
}
