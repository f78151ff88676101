import type { Sessions } from './click-log.ts';

/** Where the ranker put each pair. */
export interface PairPlaces {
  impressions: Float32Array;
  /** The mean of ln rank over a pair's impressions, with ranks from 1; NaN if it has none. */
  place: Float32Array;
  /** Whether results change rank enough to tell a good ranker from position bias. */
  hasMoves: boolean;
}

/**
 * Σ clicks × the variance of ln rank within a pair is the information on β in examination = rank^-β. Below this, β has
 * a standard error over 0.3, which is a factor of 2 at rank 10.
 */
const LEAST_INFORMATION = 10;

/** Every model that is fitted on the same sessions asks for these. */
const known = new WeakMap<Sessions, PairPlaces>();

export function pairPlaces(sessions: Sessions): PairPlaces {
  if (!known.has(sessions)) known.set(sessions, findPlaces(sessions));
  return known.get(sessions)!;
}

function findPlaces({ rows, start, count, pair, rank, click, vocabulary }: Sessions): PairPlaces {
  const { pairs, depth } = vocabulary;
  const logRank = new Float64Array(depth).map((_, k) => Math.log(k + 1));
  const sums = new Float64Array(4 * pairs);
  for (let row = 0; row < rows; row++) {
    const weight = count[row];
    for (let i = start[row], end = start[row + 1]; i < end; i++) {
      const at = 4 * pair[i];
      const x = logRank[rank[i]];
      sums[at] += weight;
      sums[at + 1] += weight * x;
      sums[at + 2] += weight * x * x;
      sums[at + 3] += weight * click[i];
    }
  }
  const [impressions, place] = [new Float32Array(pairs), new Float32Array(pairs)];
  let information = 0;
  for (let index = 0, at = 0; index < pairs; index++, at += 4) {
    const mean = sums[at + 1] / sums[at];
    impressions[index] = sums[at];
    place[index] = mean;
    if (sums[at + 3]) information += sums[at + 3] * (sums[at + 2] / sums[at] - mean * mean);
  }
  return { impressions, place, hasMoves: information >= LEAST_INFORMATION };
}
