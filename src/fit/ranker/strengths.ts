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
  const spread = { squares: 0, determined: 0 };
  factor.forEach((value, at) => {
    spread.squares += (value - 1) ** 2;
    spread.determined += 1 - (strength * value ** 2) / (strength * value + information[at]);
  });
  return spread;
}

/**
 * Finds the strengths at which each level's effects vary as much as the level's prior says, by MacKay's update:
 * variance = squares / determined. It needs effective counts, and moves the prior's other parameters along.
 */
export function learnStrengths(prior: PairPrior, counts: Float64Array, from: Strengths): Strengths {
  const { firstPair, document } = prior.profiles;
  const means = new Float64Array(document.length);
  let strengths = from;
  for (let round = 0; round < ROUNDS; round++) {
    prior.strengths = strengths;
    prior.learn(counts);
    prior.means(means);
    const spreads = {
      lonePair: { squares: 0, determined: 0 },
      pair: { squares: 0, determined: 0 },
      query: spreadOf(prior.query, strengths.query),
      document: spreadOf(prior.document, strengths.document),
    };
    for (let q = 0; q + 1 < firstPair.length; q++) {
      for (let pair = firstPair[q]; pair < firstPair[q + 1]; pair++) {
        const trials = counts[2 * pair];
        const mean = means[pair];
        const weight = prior.trialsOf(mean, document[pair]);
        const own = trials / (trials + weight);
        const effect = (counts[2 * pair + 1] - trials * mean) / (trials + weight);
        // What the pair's query and document took up of its clicks is not left to show in its own effect.
        const leverage = (1 - own) * trials * mean * (1 - mean) * prior.doubt(q, document[pair]);
        const spread = document[pair] ? spreads.pair : spreads.lonePair;
        spread.squares += ((effect / (mean * (1 - mean))) ** 2 * (weight + 1)) / weight;
        spread.determined += own * Math.max(0, 1 - leverage);
      }
    }
    strengths = each((level) => {
      const { squares, determined } = spreads[level];
      const strength = (Math.max(0, determined) + USUAL_WEIGHT) / (squares + USUAL_WEIGHT / USUAL_STRENGTHS[level]);
      return clamp(strength, WEAKEST, STRONGEST);
    });
  }
  prior.strengths = forEstimates(strengths);
  return strengths;
}
