import { groupBy, sumBy } from '../util/arrays.ts';
import { largest, sum } from '../util/math.ts';
import type { Sessions } from './click-log.ts';

export interface LogStatistics {
  sessions: number;
  queries: number;
  pairs: number;
  /** Clicked results, each once per session. */
  clicks: number;
  results: number;
  impressionsByRank: number[];
  /** 0 at a rank that is never shown. */
  clickRateByRank: number[];
  /** How many sessions have 0, 1, 2... clicks. */
  sessionsByClicks: number[];
  /** How many sessions have their last click at each rank. */
  lastClickByRank: number[];
  hasVertical: boolean;
  hasIntents: boolean;
}

export interface PairCounts {
  impressions: Float64Array;
  clicks: Float64Array;
}

export function statisticsOf(sessions: Sessions): LogStatistics {
  const { rows, start, count, rank, click, pair, vocabulary } = sessions;
  const impressions = new Float64Array(vocabulary.depth);
  const clicks = new Float64Array(vocabulary.depth);
  const lastClicks = new Float64Array(vocabulary.depth);
  const byClicks = new Float64Array(vocabulary.depth + 1);
  const shown = new Uint8Array(vocabulary.pairs);
  for (let row = 0; row < rows; row++) {
    let clicked = 0;
    let last = -1;
    for (let i = start[row]; i < start[row + 1]; i++) {
      impressions[rank[i]] += count[row];
      shown[pair[i]] = 1;
      if (!click[i]) continue;
      clicks[(last = rank[i])] += count[row];
      clicked++;
    }
    byClicks[clicked] += count[row];
    if (last >= 0) lastClicks[last] += count[row];
  }
  return {
    sessions: sum(byClicks),
    queries: queryCounts(sessions).filter((sessionsOfQuery) => sessionsOfQuery > 0).length,
    pairs: sum(shown),
    clicks: sum(clicks),
    results: sum(impressions),
    impressionsByRank: Array.from(impressions),
    clickRateByRank: Array.from(clicks, (clicksAtRank, k) => clicksAtRank / (impressions[k] || 1)),
    sessionsByClicks: Array.from(byClicks.subarray(0, byClicks.findLastIndex((value) => value > 0) + 1)),
    lastClickByRank: Array.from(lastClicks),
    hasVertical: sessions.vertical.includes(1),
    hasIntents: sessions.intent.some((intent) => intent > 0),
  };
}

/** The number of sessions of each query. */
export function queryCounts({ rows, query, count, vocabulary }: Sessions): Float64Array {
  return sumBy(query, count, vocabulary.queries, rows);
}

/** The same, but in totals, whose sessions are impressions, those at each query's most shown rank. */
export function searchCounts(sessions: Sessions): Float64Array {
  const { query, start, rank, count, vocabulary } = sessions;
  if (!vocabulary.isTotals) return queryCounts(sessions);
  const { start: first, members } = groupBy(query, vocabulary.queries);
  const byRank = new Float64Array(vocabulary.depth);
  return new Float64Array(vocabulary.queries).map((_, own) => {
    byRank.fill(0);
    for (const row of members.subarray(first[own], first[own + 1])) byRank[rank[start[row]]] += count[row];
    return largest(byRank);
  });
}

export function pairCounts({ rows, start, count, pair, click, vocabulary }: Sessions): PairCounts {
  const impressions = new Float64Array(vocabulary.pairs);
  const clicks = new Float64Array(vocabulary.pairs);
  for (let row = 0; row < rows; row++) {
    for (let i = start[row]; i < start[row + 1]; i++) {
      impressions[pair[i]] += count[row];
      if (click[i]) clicks[pair[i]] += count[row];
    }
  }
  return { impressions, clicks };
}

/** By pair; none if the log has no outcome. */
export function outcomeCounts(sessions: Sessions): Float64Array | undefined {
  return sessions.outcome && pairCounts({ ...sessions, click: sessions.outcome }).clicks;
}

/** The number of results shown, over all sessions. */
export function resultCount({ rows, start, count }: Sessions): number {
  let results = 0;
  for (let row = 0; row < rows; row++) results += count[row] * (start[row + 1] - start[row]);
  return results;
}

/** For each pair in turn, each feature's mean over the impressions that have it; NaN if none has. */
export function meanFeatures({ rows, start, count, pair, features, vocabulary }: Sessions): Float32Array {
  const width = vocabulary.featureNames.length;
  const [totals, shown] = [0, 1].map(() => new Float64Array(vocabulary.pairs * width));
  for (let row = 0; row < rows; row++) {
    for (let i = start[row]; i < start[row + 1]; i++) {
      for (let column = 0; column < width; column++) {
        const value = features[i * width + column];
        if (Number.isNaN(value)) continue;
        totals[pair[i] * width + column] += count[row] * value;
        shown[pair[i] * width + column] += count[row];
      }
    }
  }
  return Float32Array.from(totals, (total, at) => total / shown[at]);
}
