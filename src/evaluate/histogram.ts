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
