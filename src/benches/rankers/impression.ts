/** One list as it was shown and clicked. Only the first `length` entries count, so short lists need no padding. */
export interface Impression {
  query: number;
  length: number;
  documents: Int32Array;
  /** From 0. Only real logs have gaps. */
  ranks: Int32Array;
  /** 0 or 1; the gain of the grade, from 0 to 1, when training on grades. */
  clicks: Float64Array;
  /** The simulated user's chance of examining each result, given the clicks above it. */
  examination: Float64Array;
  /** What a loss multiplies each click by. */
  weights: Float64Array;
}

export function emptyImpression(depth: number): Impression {
  return {
    query: 0,
    length: 0,
    documents: new Int32Array(depth),
    ranks: Int32Array.from({ length: depth }, (_, k) => k),
    clicks: new Float64Array(depth),
    examination: new Float64Array(depth),
    weights: new Float64Array(depth).fill(1),
  };
}

export function hasClick({ clicks, length }: Impression): boolean {
  for (let k = 0; k < length; k++) if (clicks[k] > 0) return true;
  return false;
}

/** The value of a table by rank, whose last entry serves all deeper ranks. */
export function atRank<T>(table: ArrayLike<T>, rank: number): T {
  return table[Math.min(rank, table.length - 1)];
}
