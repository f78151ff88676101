import { quantile } from '../util/math.ts';

export interface Bin {
  from: number;
  to: number;
  count: number;
}

/** Equal bins from 0 to `top`; the last also takes what lies beyond. */
export function histogram(values: Iterable<number>, top = 1, bins = 20): Bin[] {
  const counts = new Float64Array(bins);
  for (const value of values) if (value >= 0) counts[Math.min(bins - 1, Math.floor((value / top) * bins))]++;
  return Array.from(counts, (count, bin) => ({ from: (bin * top) / bins, to: ((bin + 1) * top) / bins, count }));
}

/** A round top for values in ascending order, such that a few outliers do not squeeze the rest into one bin. */
export function roundTop(sorted: ArrayLike<number>): number {
  const most = quantile(sorted, 0.99) || 1;
  const power = 10 ** Math.floor(Math.log10(most));
  return power * [1, 2, 4, 5, 10].find((factor) => factor * power >= most)!;
}
