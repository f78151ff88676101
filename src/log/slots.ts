import { gather, indices } from '../util/arrays.ts';
import { checkNumber, InputError } from '../util/errors.ts';
import { range, sum } from '../util/math.ts';
import type { Searches } from './click-log.ts';
import { contextOf } from './context.ts';
import { LIMITS } from './limits.ts';
import { searchCounts } from './statistics.ts';

/** Where ads and pinned results stand, and how that is known. `unknown` is for a log in which too little moves. */
export interface Slots {
  by: 'column' | 'setting' | 'guess' | 'unknown';
  /** From 1. */
  ranks: number[];
  /** Of all results shown. */
  share: number;
  /** The most that any list has above its first other result. */
  leading: number;
  /** By pair: whether it is shown in fixed slots alone. */
  isAlwaysFixed?: Uint8Array;
}

/** A pair must be shown this often to say that it does not move, and a rank must have so many such impressions. */
const FEWEST = { ofPair: 10, ofRank: 200 };

/** The ranks that a setting names, from 1; null to guess them. */
export function slotsIn(text: string): number[] | null {
  if (text === 'auto') return null;
  const limits = { min: 1, max: LIMITS.resultsPerList, integer: true };
  return text === 'none' ? [] : text.split(',').map((rank) => checkNumber('A fixed slot', rank.trim(), limits));
}

/** A setting overrules a column, and a column the guess. `isFixed` is by result, and absent if none is. */
export function fixedResults(log: Searches, setting: string): { slots: Slots; isFixed?: Uint8Array } {
  const { rows, start, count, pair, rank, vocabulary } = log;
  const [named, marked] = [slotsIn(setting), log.context?.sponsored];
  const guess = named || marked ? undefined : guessed(log);
  const isFixed = named?.length
    ? Uint8Array.from(rank, (own) => +named.includes(own + 1))
    : named
      ? undefined
      : (marked ?? guess?.isFixed);
  const by = named ? 'setting' : marked ? 'column' : guess ? 'guess' : 'unknown';
  const byRank = new Float64Array(vocabulary.depth);
  let [results, leading] = [0, 0];
  for (let row = 0; row < rows && isFixed; row++) {
    results += count[row] * (start[row + 1] - start[row]);
    for (let i = start[row]; i < start[row + 1]; i++) if (isFixed[i]) byRank[rank[i]] += count[row];
    while (start[row] + leading < start[row + 1] && !isFixed.subarray(start[row], start[row] + leading + 1).includes(0))
      leading++;
  }
  const ranks = range(byRank.length).flatMap((k) => (byRank[k] ? k + 1 : []));
  if (!ranks.length) return { slots: { by, ranks, share: 0, leading } };
  if (sum(byRank) === results)
    throw new InputError(
      'Every result stands in a fixed slot or is marked as sponsored, so none is left to judge. Name fewer slots (--fixed-slots).',
    );
  const isAlwaysFixed = new Uint8Array(vocabulary.pairs).fill(1);
  pair.forEach((own, i) => (isAlwaysFixed[own] &= isFixed![i]));
  return { slots: { by, ranks, share: sum(byRank) / results, leading, isAlwaysFixed }, isFixed };
}

/** By pair: its impressions, and the one rank that it ever has, or else -1. */
function steadyRanks({ rows, start, count, pair, rank, vocabulary }: Searches): {
  shown: Float32Array;
  at: Int16Array;
} {
  const [shown, at] = [new Float32Array(vocabulary.pairs), new Int16Array(vocabulary.pairs)];
  for (let row = 0; row < rows; row++) {
    for (let i = start[row], end = count[row] ? start[row + 1] : 0; i < end; i++) {
      const own = pair[i];
      if (!shown[own]) at[own] = rank[i];
      else if (at[own] !== rank[i]) at[own] = -1;
      shown[own] += count[row];
    }
  }
  return { shown, at };
}

/**
 * A very good result also keeps the top rank, so one steady result proves nothing. Two patterns do, where most other
 * results move: a rank whose results are never seen at another; and results that keep one rank but come and go, as
 * ads do, while the others are nearly always there. None if too little moves to tell.
 */
function guessed(log: Searches): { isFixed?: Uint8Array } | undefined {
  const { pair, rank, vocabulary } = log;
  const { queries, firstPair, pairDocument, depth } = vocabulary;
  const { shown, at } = steadyRanks(log);
  const traffic = searchCounts(log);
  const [steady, missing] = [new Float64Array(depth), new Float64Array(depth)];
  const isOftenMissing = new Uint8Array(shown.length);
  let moving = 0;
  for (let query = 0; query < queries; query++) {
    for (let own = firstPair[query]; own < firstPair[query + 1]; own++) {
      if (shown[own] < FEWEST.ofPair) continue;
      if (at[own] < 0) moving += shown[own];
      else steady[at[own]] += shown[own];
      isOftenMissing[own] = Number(shown[own] < 0.8 * traffic[query]);
      if (at[own] >= 0 && isOftenMissing[own]) missing[at[own]] += shown[own];
    }
  }
  if (moving < FEWEST.ofRank || moving < sum(steady)) return undefined;
  if (steady.every((impressions) => impressions < FEWEST.ofRank)) return {};

  const { all, movers, missingMovers } = byRank(log, shown, at, isOftenMissing);
  const isAlways = range(depth).map((k) => steady[k] >= FEWEST.ofRank && movers[k] < all[k] / 200);
  // Results near the end of a list come and go by falling off it, so the rank below must hold steadier ones.
  const isSometimes = range(depth).map(
    (k) =>
      missing[k] >= Math.max(FEWEST.ofRank, all[k] / 10) &&
      all[k + 1] > all[k] / 2 &&
      missingMovers[k + 1] / movers[k + 1] < missing[k] / all[k] / 4,
  );
  if (!isAlways.includes(true) && !isSometimes.includes(true)) return {};
  // An ad that is known from frequent queries is one in rare queries too.
  const isAd = new Uint8Array(shown.length);
  at.forEach((k, own) => isSometimes[k] && isOftenMissing[own] && (isAd[pairDocument[own]] = 1));
  const isFixed = (own: number, k: number): boolean =>
    isAlways[k] || (isSometimes[k] && at[own] === k && isAd[pairDocument[own]] === 1);
  return { isFixed: Uint8Array.from(rank, (k, i) => Number(isFixed(pair[i], k))) };
}

/** The impressions at each rank of the pairs that are shown often: all, those that move, and those that are often missing too. */
function byRank(
  { rows, start, count, pair, rank, vocabulary }: Searches,
  shown: Float32Array,
  at: Int16Array,
  isOftenMissing: Uint8Array,
): Record<'all' | 'movers' | 'missingMovers', Float64Array> {
  const [all, movers, missingMovers] = range(3).map(() => new Float64Array(vocabulary.depth));
  for (let row = 0; row < rows; row++) {
    for (let i = start[row], end = start[row + 1]; i < end; i++) {
      const own = pair[i];
      if (shown[own] < FEWEST.ofPair) continue;
      all[rank[i]] += count[row];
      if (at[own] >= 0) continue;
      movers[rank[i]] += count[row];
      missingMovers[rank[i]] += count[row] * isOftenMissing[own];
    }
  }
  return { all, movers, missingMovers };
}

/** The other results keep their ranks, and the rows their numbers. */
export function withoutResults(log: Searches, isLeftOut: Uint8Array): Searches {
  const { rows, outcome, context } = log;
  const start = new Int32Array(rows + 1);
  const kept = new Int32Array(isLeftOut.length - sum(isLeftOut));
  for (let row = 0, length = 0; row < rows; start[++row] = length)
    for (let i = log.start[row]; i < log.start[row + 1]; i++) if (!isLeftOut[i]) kept[length++] = i;
  const width = log.features.length / log.pair.length;
  const features = new Float32Array(width * kept.length);
  if (width)
    kept.forEach((from, to) => features.set(log.features.subarray(from * width, (from + 1) * width), to * width));
  return {
    ...log,
    start,
    count: log.count.map((count, row) => (start[row] < start[row + 1] ? count : 0)),
    pair: gather(log.pair, kept),
    rank: gather(log.rank, kept),
    click: gather(log.click, kept),
    vertical: gather(log.vertical, kept),
    outcome: outcome && gather(outcome, kept),
    features,
    context: context && contextOf(context, indices(rows), kept),
  };
}
