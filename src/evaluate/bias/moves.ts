import type { Sessions } from '../../log/click-log.ts';
import { groupBy, withRoom } from '../../util/arrays.ts';
import { sum } from '../../util/math.ts';

/** Impressions and clicks by rank, of the pairs that were shown at more than one. Pairs come in query order. */
export interface Moves {
  depth: number;
  pairs: number;
  /** Pair p has the cells start[p] to start[p + 1] - 1. */
  start: Int32Array;
  query: Int32Array;
  /** Whether the pair has a click. Those without say nothing of position bias. */
  isClicked: Uint8Array;
  rank: Uint16Array;
  impressions: Float64Array;
  clicks: Float64Array;
  /** Of all pairs, moved or not. */
  shownPairs: number;
  impressionsByRank: Float64Array;
  clicksByRank: Float64Array;
}

/** Adds up some sets of sessions of one log, a query at a time. With `reach`, each result counts as so many impressions. */
export function movesOf(parts: readonly Sessions[], reach?: Float32Array): Moves {
  const { queries, pairs, depth, firstPair } = parts[0].vocabulary;
  // Only the part that is written takes memory.
  const most = Math.min(sum(parts.map(({ pair }) => pair.length)), pairs * depth);
  const moves: Moves = {
    depth,
    pairs: 0,
    start: new Int32Array(pairs + 1),
    query: new Int32Array(pairs),
    isClicked: new Uint8Array(pairs),
    rank: new Uint16Array(most),
    impressions: new Float64Array(most),
    clicks: new Float64Array(most),
    shownPairs: 0,
    impressionsByRank: new Float64Array(depth),
    clicksByRank: new Float64Array(depth),
  };
  const rowsOf = parts.map(({ query }) => groupBy(query, queries));
  // A query's cells are linked lists, one for each pair, and cell 0 ends them.
  const head = new Int32Array(pairs);
  let links = new Int32Array(1024);
  let totals = new Float64Array(1024);

  for (let q = 0; q < queries; q++) {
    let cells = 1;
    for (let part = 0; part < parts.length; part++) {
      const { start, count, pair, rank, click } = parts[part];
      const { start: first, members } = rowsOf[part];
      for (let member = first[q]; member < first[q + 1]; member++) {
        const row = members[member];
        links = withRoom(links, 2 * (cells + start[row + 1] - start[row]));
        totals = withRoom(totals, links.length);
        for (let i = start[row]; i < start[row + 1]; i++) {
          let cell = head[pair[i]];
          while (cell && links[2 * cell] !== rank[i]) cell = links[2 * cell + 1];
          if (!cell) {
            cell = cells++;
            links[2 * cell] = rank[i];
            links[2 * cell + 1] = head[pair[i]];
            head[pair[i]] = cell;
            totals[2 * cell] = totals[2 * cell + 1] = 0;
          }
          totals[2 * cell] += reach ? count[row] * reach[i] : count[row];
          totals[2 * cell + 1] += count[row] * click[i];
        }
      }
    }
    for (let pair = firstPair[q]; pair < firstPair[q + 1]; pair++)
      if (head[pair]) addPair(moves, q, head[pair], links, totals);
  }
  return moves;
}

function addPair(moves: Moves, query: number, first: number, links: Int32Array, totals: Float64Array): void {
  const from = moves.start[moves.pairs];
  let to = from;
  let clicks = 0;
  for (let cell = first; cell; cell = links[2 * cell + 1], to++) {
    const rank = (moves.rank[to] = links[2 * cell]);
    moves.impressionsByRank[rank] += moves.impressions[to] = totals[2 * cell];
    moves.clicksByRank[rank] += moves.clicks[to] = totals[2 * cell + 1];
    clicks += moves.clicks[to];
  }
  moves.shownPairs++;
  if (to - from < 2) return;
  moves.query[moves.pairs] = query;
  moves.isClicked[moves.pairs] = Number(clicks > 0);
  moves.start[++moves.pairs] = to;
}
