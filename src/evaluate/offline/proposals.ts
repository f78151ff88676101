import type { Sessions } from '../../log/click-log.ts';
import { range } from '../../util/math.ts';

/** Other results in the places of some sessions' own. */
export interface Proposal {
  /** For each result. Pairs that the log lacks are numbered on from its own. */
  pair: Int32Array;
  /** Of those new pairs. A document has the number of `pairDocument`, or else that of its first new pair. */
  newQueries: number[];
  newDocuments: number[];
  /** Whether it may know something of each search, as scores for each search do. */
  isBySearch?: boolean;
}

/** Calls back with the rows from..to - 1 of each query. Merged sessions have them together. */
export function forEachQueryRange(
  { rows, query }: Sessions,
  visit: (query: number, from: number, to: number) => void,
): void {
  for (let from = 0, to = 0; from < rows; from = to) {
    while (to < rows && query[to] === query[from]) to++;
    visit(query[from], from, to);
  }
}

/** Those that the rows from..to - 1 have, rising. */
export function ranksIn({ start, rank, vocabulary }: Sessions, from: number, to: number): number[] {
  const isShown = new Uint8Array(vocabulary.depth);
  for (let i = start[from]; i < start[to]; i++) isShown[rank[i]] = 1;
  return range(isShown.length).filter((k) => isShown[k]);
}

/**
 * Shows each query's list, where it has one, at the ranks that its sessions have. Below a short list follow a
 * session's other results in their logged order; in totals, and on a later page alone, the query's most shown.
 * A session may lack its `leading` ranks because they held ads, which stay where they are.
 */
export function fixedLists(
  sessions: Sessions,
  listOf: (query: number) => number[] | undefined,
  leading = 0,
): Int32Array {
  const { start, count, pair, rank } = sessions;
  const proposed = pair.slice();
  forEachQueryRange(sessions, (query, from, to) => {
    const list = listOf(query);
    if (!list) return;
    const ranks = ranksIn(sessions, from, to);
    const slotOf = new Map(ranks.map((own, slot) => [own, slot]));
    const isListed = new Set(list);
    const prominence = new Map<number, number>();
    for (let row = from; row < to && list.length < ranks.length; row++) {
      for (let i = start[row]; i < start[row + 1]; i++)
        if (!isListed.has(pair[i]))
          prominence.set(pair[i], (prominence.get(pair[i]) ?? 0) + count[row] / (rank[i] + 1));
    }
    const usual = [...list, ...[...prominence.keys()].sort((a, b) => prominence.get(b)! - prominence.get(a)!)];
    for (let row = from; row < to; row++) {
      const isFromTop = rank[start[row]] <= ranks[0] + (sessions.vocabulary.isTotals ? 0 : leading);
      for (let i = start[row], k = 0, next = i; i < start[row + 1]; i++, k++) {
        if (!isFromTop) proposed[i] = usual[slotOf.get(rank[i])!] ?? pair[i];
        else if (k < list.length) proposed[i] = list[k];
        else {
          while (next < start[row + 1] && isListed.has(pair[next])) next++;
          if (next < start[row + 1]) proposed[i] = pair[next++];
        }
      }
    }
  });
  return proposed;
}

/** Sorts each session's own results by their scores. Ties keep their order. */
export function sortedLists({ rows, start, pair }: Sessions, scores: Float64Array): Int32Array {
  const proposed = new Int32Array(pair.length);
  for (let row = 0; row < rows; row++) {
    const first = start[row];
    const order = range(start[row + 1] - first).sort((a, b) => scores[first + b] - scores[first + a]);
    order.forEach((k, place) => (proposed[first + place] = pair[first + k]));
  }
  return proposed;
}

/** Puts each session's own results in the order of its query's list. Those that it lacks follow. */
export function reorderedLists(sessions: Sessions, listOf: (query: number) => number[] | undefined): Int32Array {
  const scores = new Float64Array(sessions.pair.length);
  forEachQueryRange(sessions, (query, from, to) => {
    const scoreOf = new Map(listOf(query)?.map((pair, place, { length }) => [pair, length - place]));
    for (let i = sessions.start[from]; i < sessions.start[to]; i++) scores[i] = scoreOf.get(sessions.pair[i]) ?? 0;
  });
  return sortedLists(sessions, scores);
}
