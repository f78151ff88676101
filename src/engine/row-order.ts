import { groupBy } from '../util/arrays.ts';
import type { Problem } from './problem.ts';

/** In results. A block's parameters stay in the processor's cache. */
export const BLOCK = 1 << 14;

const PATTERN_BITS = 10;

export interface RowOrder {
  /** Block b holds the rows blocks[b] to blocks[b + 1] - 1. */
  blocks: number[];
  /** Block by block, the rows in the order of visit, counted from the block's first. */
  visits: Int32Array;
}

/**
 * Makes neighbours of a block's rows that have the same clicks. A CPU then foresees the branches, and the threads of
 * a GPU stay in step.
 */
export function rowOrderOf({ rows, start, click }: Pick<Problem, 'rows' | 'start' | 'click'>): RowOrder {
  const blocks = [0];
  const visits = new Int32Array(rows);
  for (let from = 0, to = 0; from < rows; from = to) {
    for (; to < rows && start[to] - start[from] < BLOCK; to++) {
      let pattern = 0;
      for (let i = Math.min(start[to + 1], start[to] + PATTERN_BITS) - 1; i >= start[to]; i--)
        pattern = 2 * pattern + click[i];
      visits[to] = pattern;
    }
    visits.set(groupBy(visits.subarray(from, to), 1 << PATTERN_BITS).members, from);
    blocks.push(to);
  }
  return { blocks, visits };
}
