import { range, sum } from '../../util/math.ts';
import type { Moves } from './moves.ts';

/** Down to this rank each has a value of its own. */
export const OWN_RANKS = 20;
/** Below, a knot follows once the ranks since the last have this many clicks on moves, or reach a quarter deeper. */
const KNOT_CLICKS = 20;
const SPACING = 1.25;
/** The work grows with the square of the knots. */
const MOST_KNOTS = 200;

/** Rank k takes ln examination = (1 - share[k]) × that of knot[k] + share[k] × that of the next: linear in ln rank. */
export interface Knots {
  count: number;
  knot: number[];
  share: number[];
}

export function knotsFor({ depth, strata, start, rank, clicks }: Moves): Knots {
  const clicksAt = new Float64Array(depth);
  for (let cell = 0; cell < start[strata]; cell++) clicksAt[rank[cell]] += clicks[cell];
  const wanted = Math.max(KNOT_CLICKS, depth > MOST_KNOTS ? sum(clicksAt.subarray(OWN_RANKS)) / MOST_KNOTS : 0);
  const ranks: number[] = [];
  for (let k = 1, since = 0; k <= depth; k++) {
    since += clicksAt[k - 1];
    if (k > OWN_RANKS && k < depth && since < wanted && k < SPACING * ranks.at(-1)!) continue;
    ranks.push(k);
    since = 0;
  }
  const knot = range(depth).map((k) => ranks.findLastIndex((rank) => rank <= k + 1));
  const share = knot.map((at, k) => Math.log((k + 1) / ranks[at]) / Math.log((ranks[at + 1] ?? Infinity) / ranks[at]));
  return { count: ranks.length, knot, share };
}

/**
 * The ranks whose examination the moves determine. A pair that stood at rank j, and was clicked at k, shows that k is
 * not infinitely worse than j. A rank needs a chain of those from the top rank and one back. Deep ranks count together
 * with their knot's, if some clicked pair moved through them.
 */
export function identifiedRanks(moves: Moves, { count, knot, share }: Knots, top: number): boolean[] {
  const { strata, start, rank, clicks, depth } = moves;
  const node = knot.map((at, k) => at + Math.ceil(share[k]));
  const leads = new Uint8Array(count * count);
  const isVisited = new Uint8Array(depth);
  for (let stratum = 0; stratum < strata; stratum++) {
    for (let to = start[stratum]; to < start[stratum + 1]; to++) {
      isVisited[rank[to]] = 1;
      for (let from = start[stratum]; from < start[stratum + 1] && clicks[to]; from++)
        leads[node[rank[from]] * count + node[rank[to]]] = 1;
    }
  }
  const reached = (isEdge: (from: number, to: number) => number): Set<number> => {
    const found = new Set([node[top]]);
    for (const from of found) for (let to = 0; to < count; to++) if (isEdge(from, to)) found.add(to);
    return found;
  };
  const down = reached((from, to) => leads[from * count + to]);
  const up = reached((from, to) => leads[to * count + from]);
  return node.map((at, k) => k === top || (isVisited[k] === 1 && at !== node[top] && down.has(at) && up.has(at)));
}
