import type { Sessions } from '../../log/click-log.ts';
import { pairPlaces } from '../../log/places.ts';
import { queryCounts } from '../../log/statistics.ts';

const FEWEST_IMPRESSIONS = 8;

/**
 * Whether searches for one query draw on different results, as filters and stock make them do. A result that is merely
 * pushed off the list often stands near its end. One that stands high whenever it is shown, and yet is often missing,
 * was not there to be shown.
 */
export function resultsVary(sessions: Sessions): boolean {
  const { rows, start, query, count, pair, rank, vocabulary } = sessions;
  const { impressions, place } = pairPlaces(sessions);
  const traffic = queryCounts(sessions);
  let [shown, missing, nearEnd] = [0, 0, 0];
  for (let row = 0; row < rows && !vocabulary.isTotals; row++) {
    const [from, to] = [start[row], start[row + 1]];
    const upperHalf = Math.log(rank[(from + to - 1) >> 1] + 1);
    for (let i = from; i < to; i++) {
      if (place[pair[i]] > upperHalf + 1e-6 || impressions[pair[i]] < FEWEST_IMPRESSIONS) continue;
      const presence = Math.min(1, impressions[pair[i]] / traffic[query[row]]);
      shown += count[row];
      missing += count[row] * (1 - presence);
      if (i - from >= 0.7 * (to - from)) nearEnd += count[row] * presence;
    }
  }
  return missing > 3 * nearEnd + 0.02 * shown;
}
