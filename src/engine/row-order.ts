import { blocksOf } from '../kernels/frame.ts';
import { groupBy } from '../util/arrays.ts';
import type { Rows } from './cells.ts';

/** In results. A block's parameters stay in the processor's cache. */
export const BLOCK = 28_000;

const PATTERN_BITS = 10;

export interface RowOrder {
  /** Block b holds the rows blocks[b] to blocks[b + 1] - 1. */
  blocks: number[];
  /** Block by block, the rows in the order of visit, counted from the block's first. */
  visits: Int32Array;
}

/**
 * Makes neighbours of a block's rows that have the same clicks. A CPU then takes them two at a time, and the threads
 * of a GPU stay in step.
 */
export function rowOrderOf({ rows, start, click }: Pick<Rows, 'rows' | 'start' | 'click'>): RowOrder {
  const blocks = blocksOf(start, rows, BLOCK);
  const visits = new Int32Array(rows);
  for (let row = 0; row < rows; row++) {
    let pattern = 0;
    for (let i = Math.min(start[row + 1], start[row] + PATTERN_BITS) - 1, from = start[row]; i >= from; i--)
      pattern = 2 * pattern + click[i];
    visits[row] = pattern;
  }
  for (let block = 1; block < blocks.length; block++) {
    const own = visits.subarray(blocks[block - 1], blocks[block]);
    own.set(groupBy(own, 1 << PATTERN_BITS).members);
  }
  return { blocks, visits };
}
