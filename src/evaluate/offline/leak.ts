import { estimateRates, pairsIn } from '../../fit/ranker/rates.ts';
import type { Sessions } from '../../log/click-log.ts';
import { pairCounts, queryCounts } from '../../log/statistics.ts';
import { sum } from '../../util/math.ts';
import type { Change } from './change.ts';

/** In a query's usual clicks: below the first, luck decides which results get them, and above the second merit. */
const [RARE, FREQUENT] = [5, 30];

/** A pair's clicks beside what its place, query and document expect, and how far the proposal moves it: -1 to 1. */
interface Surplus {
  surplus: number;
  expected: number;
  variance: number;
  move: number;
  query: number;
}

function* surplusesOf(sessions: Sessions, { looksBefore, looksAfter }: Change): Generator<Surplus> {
  const { clicks, impressions } = pairCounts(sessions);
  const pairs = pairsIn(sessions);
  const { prior } = estimateRates({ ...pairs, successes: clicks, trials: looksBefore.subarray(0, clicks.length) });
  for (let pair = 0; pair < clicks.length; pair++) {
    const expected = prior[pair] * looksBefore[pair];
    const variance = expected * Math.max(0.3, 1 - expected / impressions[pair]);
    const move = (looksAfter[pair] - looksBefore[pair]) / (looksAfter[pair] + looksBefore[pair]);
    if (expected) yield { surplus: clicks[pair] - expected, expected, variance, move, query: pairs.query[pair] };
  }
}

/** The regression of surplus clicks on moves. */
class Slope {
  product = 0;
  spread = 1e-9;

  add({ surplus, expected, move }: Surplus, weight: number): void {
    this.product += weight * move * surplus;
    this.spread += weight * move ** 2 * expected;
  }
}

/**
 * Whether a proposal seems to have been fitted to these very clicks, by one of two signs. A ranking that knows merit
 * predicts surplus clicks alike in rare and in frequent queries, whereas one that has seen the clicks also predicts the
 * luck of the rare. And merit cannot explain more of the surpluses than they vary beyond chance.
 */
export function looksLearned(sessions: Sessions, change: Change): boolean {
  const traffic = queryCounts(sessions);
  const rate = sum(change.clicks) / sum(traffic);
  // A small log has no frequent query, so those with its top third of the sessions serve.
  let rest = (2 / 3) * sum(traffic);
  const frequent = Math.min(FREQUENT, rate * traffic.toSorted().find((own) => (rest -= own) <= 0)!);
  const rare = Math.min(RARE, frequent / 2);

  const [luck, merit, all] = [new Slope(), new Slope(), new Slope()];
  let [beyondChance, pairs, lastQuery] = [0, 0, -1];
  for (const own of surplusesOf(sessions, change)) {
    const usual = rate * traffic[own.query];
    if (usual <= rare) luck.add(own, 1);
    // Weighted so that no single query decides.
    if (usual >= frequent) merit.add(own, Math.min(1, FREQUENT / usual));
    if (own.expected < 1) continue;
    all.add(own, 1);
    // A query's own factor has absorbed about one pair's worth of chance.
    beyondChance += (own.surplus ** 2 - own.variance) / own.expected + Number(own.query !== lastQuery);
    lastQuery = own.query;
    pairs++;
  }
  const steeper = luck.product / luck.spread - (1.2 * Math.max(0, merit.product)) / merit.spread;
  const explained = Math.max(0, all.product) ** 2 / all.spread;
  // Each margin is a few standard errors, and a little more for what the prior gets wrong.
  return (
    steeper > 3 * Math.sqrt(1 / luck.spread + 1 / merit.spread) ||
    explained > 9 + 1.1 * Math.max(0, beyondChance) + Math.sqrt(2 * pairs)
  );
}
