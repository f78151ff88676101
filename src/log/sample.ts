import { gather, groupBy } from '../util/arrays.ts';
import { range, sum } from '../util/math.ts';
import type { Sessions } from './click-log.ts';
import { forEachQuery, select, take } from './selection.ts';
import { queryCounts } from './statistics.ts';

/** A row of totals is one result, so this many stand for a session. */
const TOTALS_PER_SESSION = 10;

/**
 * About `maxRows` rows of merged sessions, taken by whole queries so that pairs are as sparse as before, with a
 * vocabulary cut down to match. One query gives at most a tenth of the rows.
 */
export function sampleQueries(sessions: Sessions, maxRows: number, { features = false } = {}): Sessions {
  const { isTotals, pairHash } = sessions.vocabulary;
  if (isTotals) maxRows *= TOTALS_PER_SESSION;
  if (sessions.rows <= maxRows) return sessions;
  const all = select(sessions.count);
  const chosen: number[] = [];
  forEachQuery(sessions, all, (places) => {
    if (chosen.length >= maxRows) return;
    const share = maxRows / 10 / places.length;
    // A query's rows are in the order of their hashes, so the first ones are a fair sample. In totals they would part
    // a pair's clicks from its skips, so there whole pairs are taken.
    const fair = isTotals
      ? places.filter((place) => (pairHash[sessions.pair[all.rows[place]]] >>> 0) / 2 ** 32 < share)
      : places.subarray(0, maxRows / 10);
    for (const place of fair) chosen.push(all.rows[place]);
  });
  return compacted(sessions, Int32Array.from(chosen), features);
}

/** The most frequent queries, up to two thirds of the sessions or `maxRows` rows, with a vocabulary to match. */
export function frequentQueries(sessions: Sessions, maxRows: number): Sessions {
  const frequency = queryCounts(sessions);
  const { queryHash } = sessions.vocabulary;
  const { start, members } = groupBy(sessions.query, frequency.length);
  const order = range(frequency.length).sort((a, b) => frequency[b] - frequency[a] || queryHash[a] - queryHash[b]);
  const chosen: number[] = [];
  let missing = (2 / 3) * sum(frequency);
  for (const query of order) {
    if (missing <= 0) break;
    for (const row of members.subarray(start[query], start[query + 1])) if (chosen.length < maxRows) chosen.push(row);
    missing -= frequency[query];
  }
  return compacted(sessions, Int32Array.from(chosen));
}

/** Merged sessions with only their own queries in the vocabulary, so that a small part of a log is quick to fit. */
export function withOwnVocabulary(sessions: Sessions): Sessions {
  return compacted(sessions, select(sessions.count).rows);
}

/** Takes rows that are grouped by query, and renumbers their queries and pairs. */
function compacted(sessions: Sessions, rows: Int32Array, features = false): Sessions {
  const sample = take(sessions, { rows, count: gather(sessions.count, rows) }, { features });

  const { firstPair, queryHash, pairHash, pairDocument, pairGrade } = sessions.vocabulary;
  const [queries, pairs, starts]: number[][] = [[], [], []];
  for (let row = 0; row < sample.rows; row++) {
    const query = sample.query[row];
    if (query !== queries.at(-1)) {
      queries.push(query);
      starts.push(pairs.length);
      for (let pair = firstPair[query]; pair < firstPair[query + 1]; pair++) pairs.push(pair);
    }
    sample.query[row] = queries.length - 1;
    for (let i = sample.start[row]; i < sample.start[row + 1]; i++) sample.pair[i] += starts.at(-1)! - firstPair[query];
  }
  sample.vocabulary = {
    ...sample.vocabulary,
    queries: queries.length,
    pairs: pairs.length,
    firstPair: Int32Array.from([...starts, pairs.length]),
    queryHash: gather(queryHash, queries),
    pairHash: gather(pairHash, pairs),
    pairDocument: gather(pairDocument, pairs),
    heldOutPlace: undefined,
    pairGrade: pairGrade && gather(pairGrade, pairs),
  };
  return sample;
}
