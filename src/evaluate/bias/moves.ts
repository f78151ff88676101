import { withRoom } from '../../util/arrays.ts';
import type { Beliefs } from '../offline/exposure.ts';
import type { Columns, Impressions } from './impressions.ts';
import { Strata, type Design } from './strata.ts';

/**
 * Impressions and clicks by rank, of the strata that have a click and more than one rank. In the plain design a
 * stratum is a pair. Strata come in query order.
 */
export class Moves {
  strata = 0;
  /** Stratum s has the cells start[s] to start[s + 1] - 1. */
  start = new Int32Array(1025);
  query = new Int32Array(1024);
  rank = new Uint16Array(1024);
  impressions = new Float64Array(1024);
  clicks = new Float64Array(1024);
  /** By rank, plus one: its cell in the latest stratum that has it. */
  private readonly cellOf: Int32Array;

  constructor(readonly depth: number) {
    this.cellOf = new Int32Array(depth);
  }

  add(query: number, columns: Columns, members: Int32Array, length: number): void {
    const from = this.start[this.strata];
    const room = from + Math.min(length, this.depth);
    const rank = (this.rank = withRoom(this.rank, room));
    const impressions = (this.impressions = withRoom(this.impressions, room));
    const clicks = (this.clicks = withRoom(this.clicks, room));
    const { cellOf } = this;
    let to = from;
    for (let member = 0; member < length; member++) {
      const at = members[member];
      const k = columns.rank[at];
      if (cellOf[k] <= from) rank[(cellOf[k] = ++to) - 1] = k;
      impressions[cellOf[k] - 1] += columns.looks[at];
      clicks[cellOf[k] - 1] += columns.clicks[at];
    }
    this.query = withRoom(this.query, this.strata + 1);
    this.start = withRoom(this.start, this.strata + 2);
    this.query[this.strata] = query;
    this.start[++this.strata] = to;
  }
}

/** With `beliefs`, an impression counts only as far as no result above it has satisfied. */
export function movesOf(impressions: Impressions, design: Design = {}, beliefs?: Beliefs): Moves {
  const moves = new Moves(impressions.depth);
  let current = 0;
  const strata = new Strata(design, impressions.depth, (columns, members, length) =>
    moves.add(current, columns, members, length),
  );
  impressions.forEachResult(
    (columns, from, to, query) => {
      current = query;
      strata.divide(columns, from, to);
    },
    { isBySwap: design.isBySwap, beliefs },
  );
  return moves;
}
