import { plainArray, sharedArray } from '../util/arrays.ts';
import type { Sessions } from './click-log.ts';

/** Where the ranker put each pair. */
export interface PairPlaces {
  impressions: Float32Array;
  /** The mean of ln rank over a pair's impressions, with ranks from 1; NaN if it has none. */
  place: Float32Array;
  /**
   * The ln ranks between which results move enough to tell a good ranker from position bias; null if nowhere. Of
   * several such stretches, it is the one with the most clicks on moves.
   */
  moving: [number, number] | null;
}

/**
 * Σ clicks × the variance of ln rank within a pair is the information on β in examination = rank^-β. Below this, β has
 * a standard error over 0.3, which is a factor of 2 at rank 10.
 */
const LEAST_INFORMATION = 10;
/** Two neighbouring ranks are linked if the pairs that stood on both sides of them have this many clicks. */
const LEAST_CROSSING = 5;

/** Every model that is fitted on the same sessions asks for these. */
const known = new WeakMap<Sessions, PairPlaces>();

export function pairPlaces(sessions: Sessions): PairPlaces {
  if (!known.has(sessions)) known.set(sessions, findPlaces(sessions));
  return known.get(sessions)!;
}

/** For a thread that was sent the sessions with their places. */
export function rememberPlaces(sessions: Sessions, places: PairPlaces): void {
  known.set(sessions, places);
}

function findPlaces({ rows, start, count, pair, rank, click, vocabulary }: Sessions): PairPlaces {
  const { pairs, depth } = vocabulary;
  const isShared = !(pair.buffer instanceof ArrayBuffer);
  const logRank = new Float64Array(depth).map((_, k) => Math.log(k + 1));
  const sums = new Float64Array(4 * pairs);
  const [highest, lowest] = [new Uint16Array(pairs).fill(depth), new Uint16Array(pairs)];
  for (let row = 0; row < rows; row++) {
    const weight = count[row];
    for (let i = start[row], end = start[row + 1]; i < end; i++) {
      const at = 4 * pair[i];
      const x = logRank[rank[i]];
      sums[at] += weight;
      sums[at + 1] += weight * x;
      sums[at + 2] += weight * x * x;
      sums[at + 3] += weight * click[i];
      if (rank[i] < highest[pair[i]]) highest[pair[i]] = rank[i];
      if (rank[i] > lowest[pair[i]]) lowest[pair[i]] = rank[i];
    }
  }
  const [impressions, place] = [0, 1].map(() => (isShared ? sharedArray : plainArray)(Float32Array, pairs));
  const crossingSteps = new Float64Array(depth);
  let information = 0;
  for (let index = 0, at = 0; index < pairs; index++, at += 4) {
    const mean = sums[at + 1] / sums[at];
    impressions[index] = sums[at];
    place[index] = mean;
    const clicks = sums[at + 3];
    if (!clicks) continue;
    information += clicks * (sums[at + 2] / sums[at] - mean * mean);
    crossingSteps[highest[index]] += clicks;
    crossingSteps[lowest[index]] -= clicks;
  }
  return { impressions, place, moving: information < LEAST_INFORMATION ? null : busiestStretch(crossingSteps) };
}

/** The running sum of `steps` is the clicks that cross from each rank to the next. */
function busiestStretch(steps: Float64Array): PairPlaces['moving'] {
  let best: PairPlaces['moving'] = null;
  for (let k = 0, from = 0, crossing = 0, total = 0, most = 0; k < steps.length; k++) {
    crossing += steps[k];
    if (crossing < LEAST_CROSSING) [from, total] = [k + 1, 0];
    else if ((total += crossing) > most) [most, best] = [total, [Math.log(from + 1), Math.log(k + 2)]];
  }
  return best;
}
