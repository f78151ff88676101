import type { Sessions } from '../log/click-log.ts';
import { pairCounts, statisticsOf } from '../log/statistics.ts';

/** Clicks over expected clicks: a pair's clicks, divided by the log's click rates at the ranks where it was shown. */
export function coecOf(sessions: Sessions): Float64Array {
  const { rows, start, count, pair, rank, vocabulary } = sessions;
  const { clickRateByRank } = statisticsOf(sessions);
  const expected = new Float64Array(vocabulary.pairs);
  for (let row = 0; row < rows; row++) {
    for (let i = start[row]; i < start[row + 1]; i++) expected[pair[i]] += count[row] * clickRateByRank[rank[i]];
  }
  return pairCounts(sessions).clicks.map((clicks, index) => clicks && clicks / expected[index]);
}
