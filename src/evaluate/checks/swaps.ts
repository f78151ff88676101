import { clamp, range, sum } from '../../util/math.ts';
import { counted, formatCount, formatPercent } from '../../util/text.ts';
import { Z_95 } from '../gain.ts';
import { TOP_RANKS } from './contrasts.ts';

/** An experiment that measures position bias whatever the ranker does: neighbours are paired, and each pair is swapped on a coin toss. */
export interface SwapPlan {
  /** Of the searches. */
  share: number;
  /** How many searches are made in that time, swapped or not. */
  searches: number;
  /** At the log's traffic; null if it has no times. */
  days: number | null;
  /** Half the 95% interval of examination, relative to it, on average over the top ten ranks. */
  precision: number;
  /** The most that it costs of all clicks while it runs. */
  cost: number;
  text: string;
}

const PRECISION = 0.12;
/** The least share that gets there within four weeks is advised. */
const SHARES = [0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5];
const LONGEST = 28;

/**
 * `rates` are the clicks per search at each rank, from the top. Two neighbours change places in a quarter of the
 * swapped searches, and then get about c(k) + c(k + 1) clicks, whose inverse is the variance of ln θ(k + 1) / θ(k). Each
 * such swap costs (θ(k) - θ(k + 1)) (a(k) - a(k + 1)), which for given click rates θ a is at most (√c(k) - √c(k + 1))².
 */
export function swapPlanFor(rates: number[], searches: number, days: number | null): SwapPlan | undefined {
  const top = rates.slice(0, TOP_RANKS);
  const links = range(top.length - 1).filter((k) => top[k] + top[k + 1] > 0);
  if (!links.length) return undefined;
  const variances = links.map((k) => 4 / (top[k] + top[k + 1]));
  const error = sum(links.map((_, below) => Math.sqrt(sum(variances.slice(0, below + 1))))) / links.length;
  // The results that stay in place are the control, and a larger share leaves fewer of them.
  const needed = (share: number): number => ((Z_95 * error) / PRECISION) ** 2 / share / (1 - share / 2);
  const daysAt = (share: number): number | null => days && Math.max(1, Math.ceil((needed(share) * days) / searches));
  const share = days ? (SHARES.find((own) => daysAt(own)! <= LONGEST) ?? SHARES.at(-1)!) : 0.1;
  const lost = sum(range(rates.length - 1).map((k) => (Math.sqrt(rates[k]) - Math.sqrt(rates[k + 1])) ** 2)) / 4;
  const cost = clamp((share * lost) / sum(rates), 0, 1);
  const plan = {
    share,
    searches: Number(needed(share).toPrecision(2)),
    days: daysAt(share),
    precision: PRECISION,
    cost,
  };
  const length = plan.days
    ? `for ${counted(plan.days, 'day')} at this traffic`
    : `until ${formatCount(plan.searches)} searches are made in all`;
  const text =
    `To measure it, swap neighbouring results at random in ${formatPercent(share, 0)} of the searches ${length}, and log each result’s rank before the swap as original_position. ` +
    `That gives the curve to within about ${formatPercent(PRECISION, 0)}, and costs at most ${formatPercent(cost, cost < 0.001 ? 2 : 1)} of the clicks while it runs.`;
  return { ...plan, text };
}
