import { largest, mean, range, sum } from '../../util/math.ts';
import type { Estimate } from '../gain.ts';
import type { Impressions } from '../bias/impressions.ts';

/** How far the lists of a log go. */
export interface Reach {
  /** By rank: the share of the searches that get there, where their query has that many results. */
  share: number[];
  /** The variance of each ln share, by Greenwood's formula. */
  variance: number[];
  /** Whether lists end at a clicked result far more than chance would have it. */
  endsAtClick: boolean;
}

/** `uneven` lists may or may not have been logged on scroll. */
export type Scrolling = { kind: 'whole' | 'uneven' } | { kind: 'scrolled'; reach: Reach };

/** Lists count as whole if this share of the searches gets to the last rank. */
const NEARLY_ALL = 0.85;
/** The share of the searches that must end at a rank for it to count as a usual end. */
const USUAL_END = 0.02;
const FEWEST_SHORT = 30;

interface List {
  part: number;
  row: number;
  /** Its last rank. */
  last: number;
}

/** Most logs are told at a glance: nearly every list gets to the last rank. */
function areEven({ parts, depth }: Impressions): boolean {
  let whole = 0;
  for (const { rows, start, count, rank } of parts)
    for (let row = 0; row < rows; row++) if (rank[start[row + 1] - 1] >= depth - 1) whole += count[row];
  return whole > NEARLY_ALL * sum(parts.map(({ count }) => sum(count)));
}

function forEachQuery({ parts, rows, depth }: Impressions, visit: (lists: List[]) => boolean | void): void {
  for (let query = 0; query < parts[0].vocabulary.queries; query++) {
    const lists: List[] = [];
    parts.forEach(({ start, rank }, part) => {
      for (let at = rows[part].start[query]; at < rows[part].start[query + 1]; at++) {
        const row = rows[part].members[at];
        lists.push({ part, row, last: Math.min(depth - 1, rank[start[row + 1] - 1]) });
      }
    });
    if (lists.length > 1 && visit(lists)) return;
  }
}

/**
 * Kaplan and Meier's estimate. A list that ends at a rank has stopped early only if another list of its query goes on,
 * so each search is at risk only where another one goes on.
 */
function reachOf(impressions: Impressions): Omit<Reach, 'endsAtClick'> & Record<'ended' | 'endClicks', Float64Array> {
  const { parts, depth } = impressions;
  const { isTotals } = parts[0].vocabulary;
  const [ended, goneOn, endClicks, ends] = range(4).map(() => new Float64Array(depth));
  forEachQuery(impressions, (lists) => {
    const deepest = largest(lists.map(({ last }) => last));
    ends.fill(0, 0, deepest + 1);
    for (const { part, row, last } of lists) {
      const { count, click, start } = parts[part];
      ends[last] += count[row];
      if (last < deepest) endClicks[last] += count[row] * click[start[row + 1] - 1];
    }
    // A row of totals is one result, so `ends` has the searches that get to each rank.
    for (let k = deepest - 1, below = ends[deepest]; k >= 0; below = isTotals ? ends[k--] : below + ends[k--]) {
      if (below) ended[k] += isTotals ? Math.max(0, ends[k] - below) : ends[k];
      if (below > 1) goneOn[k] += below;
    }
  });
  const [share, variance] = [[1], [0]];
  for (let k = 0; k < depth - 1; k++) {
    const atRisk = goneOn[k] && goneOn[k] + ended[k];
    share.push(share[k] * (atRisk ? goneOn[k] / atRisk : 1));
    variance.push(variance[k] + (atRisk && ended[k] / (atRisk * goneOn[k])));
  }
  return { share, variance, ended, endClicks };
}

/**
 * Whether a short list is the top of its query's long ones, or a choice from all of them, as a filter makes. Both it and
 * the top of a long list are held against the top of another long one, so that the ranker's wavering cancels.
 */
function shortListsIn(impressions: Impressions): 'tops' | 'choices' | 'unclear' {
  const { parts } = impressions;
  const pairsOf = ({ part, row }: List): Int32Array =>
    parts[part].pair.subarray(parts[part].start[row], parts[part].start[row + 1]);
  let [compared, ofShort, ofLong, byChance] = [0, 0, 0, 0];
  forEachQuery(impressions, (lists) => {
    const deepest = largest(lists.map(({ last }) => last));
    const long = lists.filter(({ last }) => last === deepest).map(pairsOf);
    const short = lists.filter(({ last }) => last < deepest).map(pairsOf);
    short.slice(0, long.length - 1).forEach((own, at) => {
      const top = long[at].subarray(0, own.length);
      const missing = (pairs: Int32Array): number => pairs.filter((pair) => !top.includes(pair)).length / own.length;
      compared++;
      ofShort += missing(own);
      ofLong += missing(long[at + 1].subarray(0, own.length));
      byChance += 1 - own.length / long[at].length;
    });
    return compared > 20_000;
  });
  if (compared < FEWEST_SHORT) return 'unclear';
  if (ofShort - ofLong > byChance / 4) return 'choices';
  return ofLong < 0.7 * byChance ? 'tops' : 'unclear';
}

/** Whether a column all but decides a list's length, as the device does where each has its page size. */
function hasPageSizes({ parts: [{ rows, start, count }], context }: Impressions): boolean {
  return (context?.columns ?? []).some(({ values, code }) => {
    const lengths = values.map(() => new Map<number, number>());
    for (let row = 0; row < rows; row++) {
      const length = start[row + 1] - start[row];
      lengths[code[row]].set(length, (lengths[code[row]].get(length) ?? 0) + count[row]);
    }
    return sum(lengths.map((own) => Math.max(0, ...own.values()))) > 0.95 * sum(count);
  });
}

/**
 * Lists were logged on scroll if they are tops of many lengths. If their shape leaves that open, the curve `inSight`
 * decides: users look at what they have scrolled to, so it hardly falls where the lists end.
 */
export function scrollingIn(
  impressions: Impressions,
  inSight: (Estimate | null)[],
  clickRates: number[],
  setting: 'auto' | 'yes' | 'no',
): Scrolling {
  if (setting === 'no' || (setting === 'auto' && areEven(impressions))) return { kind: 'whole' };
  const { share, variance, ended, endClicks } = reachOf(impressions);
  const { isTotals } = impressions.parts[0].vocabulary;
  const expected = sum(ended.map((searches, k) => searches * clickRates[k]));
  const endsAtClick = !isTotals && sum(endClicks) > 1.5 * expected + 3 * Math.sqrt(expected);
  const scrolled = { kind: 'scrolled', reach: { share, variance, endsAtClick } } as const;
  if (setting === 'yes') return scrolled;
  if (share.at(-1)! > NEARLY_ALL || sum(ended) < FEWEST_SHORT) return { kind: 'whole' };
  const shape = isTotals ? 'unclear' : shortListsIn(impressions);
  if (shape === 'choices') return { kind: 'whole' };
  const lengths = 1 + share.filter((own, k) => own - share[k + 1] > USUAL_END).length;
  if (shape === 'tops' && lengths > 2 && !hasPageSizes(impressions)) return scrolled;
  const levelWhere = (isReached: boolean): number =>
    mean(
      inSight.flatMap((own, k) =>
        own && own.high < 4 * own.low && share[k] > NEARLY_ALL === isReached ? Math.log(own.value) : [],
      ),
    );
  return levelWhere(false) - levelWhere(true) > -0.3 ? scrolled : { kind: 'uneven' };
}
