import type { Sessions } from '../../log/click-log.ts';
import { pairCounts, queryCounts } from '../../log/statistics.ts';
import { sum } from '../../util/math.ts';
import { estimateRates, pairsIn } from '../rates.ts';
import type { Change } from './change.ts';

/** In a query's usual clicks: below the first, luck decides which results get them, and above the second merit. */
const [RARE, FREQUENT] = [5, 30];

/**
 * Whether a proposal seems to have been fitted to these very clicks. One that knows merit raises the results that beat
 * their prior alike in rare and in frequent queries. One that has seen the clicks predicts the luck of rare queries
 * too, so there the slope of surplus clicks on its moves is far steeper.
 */
export function looksLearned(sessions: Sessions, { looksBefore, looksAfter }: Change): boolean {
  const { clicks } = pairCounts(sessions);
  const pairs = pairsIn(sessions);
  const { prior } = estimateRates({ ...pairs, successes: clicks, trials: looksBefore.subarray(0, clicks.length) });
  const traffic = queryCounts(sessions);
  const rate = sum(clicks) / sum(traffic);
  // A small log has no frequent query, so those with its top third of the sessions serve.
  const ascending = traffic.toSorted();
  const usualAt = (share: number): number => {
    let rest = share * sum(traffic);
    return rate * ascending.find((own) => (rest -= own) <= 0)!;
  };
  const frequent = Math.min(FREQUENT, usualAt(2 / 3));
  const rare = Math.min(RARE, frequent / 2);
  const groups = [0, 1].map(() => ({ product: 0, spread: 1e-9 }));
  clicks.forEach((own, pair) => {
    const [expected, usual] = [prior[pair] * looksBefore[pair], rate * traffic[pairs.query[pair]]];
    if (!expected || (usual > rare && usual < frequent)) return;
    const move = (looksAfter[pair] - looksBefore[pair]) / (looksAfter[pair] + looksBefore[pair]);
    // So that no single query decides.
    const weight = Math.min(1, FREQUENT / usual);
    const sums = groups[Number(usual > rare)];
    sums.product += weight * move * (own - expected);
    sums.spread += weight * move ** 2 * expected;
  });
  const [luck, merit] = groups.map(({ product, spread }) => product / spread);
  const error = Math.sqrt(sum(groups.map(({ spread }) => 1 / spread)));
  return luck - 1.2 * Math.max(0, merit) > 3 * error;
}
