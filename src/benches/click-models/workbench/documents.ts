import { intervalOf, type Interval, type PairEstimate } from '../../../evaluate/relevance.ts';
import { queryText, type ClickLog, type Sessions } from '../../../log/click-log.ts';
import { pairsOf } from '../../../log/dictionary.ts';
import { documentName, queryName, type DocumentName, type QueryName } from '../../../log/names.ts';
import { queryCounts } from '../../../log/statistics.ts';
import { range } from '../../../util/math.ts';

/** The query `also` is listed even beyond the limit, if it matches. */
export type QuerySearch = (search: string, limit: number, also?: number) => { total: number; rows: QueryRow[] };

export interface QueryRow extends QueryName {
  id: number;
  sessions: number;
}

export interface DocumentEstimate {
  attraction: Interval;
  satisfaction?: Interval;
  relevance: Interval;
  ownShare: number;
  byIntent?: Record<'web' | 'vertical', Interval>;
}

export interface DocumentRow extends DocumentName {
  pair: number;
  isVertical: boolean;
  grade: number;
  impressions: number;
  clicks: number;
  /** Of the log's outcome, if it has one. */
  outcomes: number;
  meanRank: number;
  /** One for each model asked for. */
  estimates: DocumentEstimate[];
}

const MAX_DOCUMENTS = 2000;

/** Finds the queries of some sessions by their text, the most frequent first. */
export function querySearch(log: ClickLog, sessions: Sessions): QuerySearch {
  const counts = queryCounts(sessions);
  const order = range(counts.length)
    .filter((query) => counts[query] > 0)
    .sort((a, b) => counts[b] - counts[a]);
  let lowered: string[] | undefined;
  return (search, limit, also) => {
    const wanted = search.trim().toLowerCase();
    let found = order;
    if (wanted) {
      const texts = (lowered ??= range(counts.length).map((query) => queryText(log, query).toLowerCase()));
      found = order
        .filter((query) => texts[query].includes(wanted))
        .sort((a, b) => Number(texts[b] === wanted) - Number(texts[a] === wanted));
    }
    const rows = found
      .filter((query, at) => at < limit || query === also)
      .map((query) => ({
        id: query,
        ...queryName(log, query),
        sessions: counts[query],
      }));
    return { total: found.length, rows };
  };
}

/** A query's documents in some sessions, the most shown first. */
export function documentRows(
  log: ClickLog,
  sessions: Sessions,
  query: number,
  estimators: ((pair: number) => PairEstimate)[],
): { total: number; rows: DocumentRow[] } {
  const { firstPair, pairGrade } = log.vocabulary;
  const totals = pairsOf(log, query).map((pair) => ({
    pair,
    isVertical: false,
    impressions: 0,
    clicks: 0,
    outcomes: 0,
    ranks: 0,
  }));
  for (let row = sessions.query.indexOf(query); row >= 0 && sessions.query[row] === query; row++) {
    for (let i = sessions.start[row]; i < sessions.start[row + 1]; i++) {
      const total = totals[sessions.pair[i] - firstPair[query]];
      total.isVertical ||= sessions.vertical[i] === 1;
      total.impressions += sessions.count[row];
      total.clicks += sessions.count[row] * sessions.click[i];
      total.outcomes += sessions.count[row] * (sessions.outcome?.[i] ?? NaN);
      total.ranks += sessions.count[row] * (sessions.rank[i] + 1);
    }
  }
  const shown = totals.filter(({ impressions }) => impressions > 0).sort((a, b) => b.impressions - a.impressions);
  const rows = shown.slice(0, MAX_DOCUMENTS).map(({ ranks, ...total }) => ({
    ...total,
    ...documentName(log, total.pair),
    grade: pairGrade?.[total.pair] ?? NaN,
    meanRank: ranks / total.impressions,
    estimates: estimators.map((estimate) => {
      const { attraction, satisfaction, relevance, byIntent } = estimate(total.pair);
      return {
        attraction: intervalOf(attraction),
        satisfaction: satisfaction && intervalOf(satisfaction),
        relevance: intervalOf(relevance),
        ownShare: relevance.ownShare,
        byIntent: byIntent && { web: intervalOf(byIntent.web), vertical: intervalOf(byIntent.vertical) },
      };
    }),
  }));
  return { total: shown.length, rows };
}
