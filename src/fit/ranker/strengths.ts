import { clamp } from '../../util/math.ts';
import { USUAL_STRENGTHS, type Level, type PairPrior, type Strengths } from './pair-prior.ts';

const ROUNDS = 8;
/** The usual strengths count as this many well-known effects, which decides on a small log. */
const USUAL_WEIGHT = 5;
const WEAKEST = 0.3;
const STRONGEST = 200;

/**
 * Real clicks come in bursts, as when one user repeats a search, so they vary more than relevance does. Estimates
 * therefore never take a strength below this. Intervals do, and are the wider for it.
 */
const LEAST_FOR_ESTIMATES = 2;

function each(valueOf: (level: keyof Strengths) => number): Strengths {
  const levels = Object.keys(USUAL_STRENGTHS) as (keyof Strengths)[];
  return Object.fromEntries(levels.map((level) => [level, valueOf(level)])) as unknown as Strengths;
}

export function forEstimates(strengths: Strengths): Strengths {
  return each((level) => Math.max(LEAST_FOR_ESTIMATES, strengths[level]));
}

/** The sum of a level's squared effects, and how many of them the data determine. */
interface Spread {
  squares: number;
  determined: number;
}

function spreadOf({ factor, information }: Level, strength: number): Spread {
  const sums = new Float64Array(2);
  addLevelSpread(factor, information, strength, sums);
  return { squares: sums[0], determined: sums[1] };
}

function addLevelSpread(factor: Float64Array, information: Float64Array, strength: number, sums: Float64Array): void {
  for (let at = 0; at < factor.length; at++) {
    sums[0] += (factor[at] - 1) * (factor[at] - 1);
    sums[1] += 1 - (strength * factor[at] * factor[at]) / (strength * factor[at] + information[at]);
  }
}

/** Adds to the spread of the lone pairs, and after it to that of the others. */
function addPairSpreads(
  document: Int32Array,
  counts: Float64Array,
  means: Float64Array,
  weights: Float64Array,
  doubts: Float64Array,
  sums: Float64Array,
): void {
  for (let pair = 0; pair < document.length; pair++) {
    const trials = counts[2 * pair];
    const variance = means[pair] * (1 - means[pair]);
    const weight = weights[pair];
    const own = trials / (trials + weight);
    const effect = (counts[2 * pair + 1] - trials * means[pair]) / (trials + weight) / variance;
    // What the pair's query and document took up of its clicks is not left to show in its own effect.
    const leverage = (1 - own) * trials * variance * doubts[pair];
    const at = document[pair] ? 2 : 0;
    sums[at] += (effect * effect * (weight + 1)) / weight;
    sums[at + 1] += own * Math.max(0, 1 - leverage);
  }
}

/**
 * Finds the strengths at which each level's effects vary as much as the level's prior says, by MacKay's update:
 * variance = squares / determined. It needs effective counts, and moves the prior's other parameters along.
 */
export function learnStrengths(prior: PairPrior, counts: Float64Array, from: Strengths): Strengths {
  const { document } = prior.profiles;
  const means = new Float64Array(document.length);
  let strengths = from;
  for (let round = 0; round < ROUNDS; round++) {
    prior.strengths = strengths;
    prior.learn(counts);
    prior.means(means);
    const sums = new Float64Array(4);
    addPairSpreads(document, counts, means, prior.trials(means), prior.doubts(), sums);
    const spreads = {
      lonePair: { squares: sums[0], determined: sums[1] },
      pair: { squares: sums[2], determined: sums[3] },
      query: spreadOf(prior.query, strengths.query),
      document: spreadOf(prior.document, strengths.document),
    };
    strengths = each((level) => {
      const { squares, determined } = spreads[level];
      const strength = (Math.max(0, determined) + USUAL_WEIGHT) / (squares + USUAL_WEIGHT / USUAL_STRENGTHS[level]);
      return clamp(strength, WEAKEST, STRONGEST);
    });
  }
  prior.strengths = forEstimates(strengths);
  return strengths;
}
