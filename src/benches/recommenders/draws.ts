import type { Random } from '../../util/random.ts';

/** Streams of one seed. Repeat r of a training draws from `training` + r, so all repeats share a split. */
export const STREAM = { split: 1, negatives: 2, world: 3, picks: 4, plan: 5, factors: 6, events: 7, training: 100 };

/** Draws an index in proportion to its weight. */
export function weightedDraw(weights: ArrayLike<number>, random: Random): () => number {
  let total = 0;
  const cumulative = Float64Array.from(weights, (weight) => (total += weight));
  return () => {
    const target = random() * total;
    let [low, high] = [0, cumulative.length - 1];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (cumulative[middle] > target) high = middle;
      else low = middle + 1;
    }
    return low;
  };
}
