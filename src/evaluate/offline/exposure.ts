import type { Sessions } from '../../log/click-log.ts';

/**
 * A result at rank k is clicked with the chance attraction × examination[k] × reach, where the reach is the chance that
 * no result above has satisfied. Without satisfaction this is PBM; with it, the chances are those of DBN.
 */
export interface Browsing {
  examination: Float64Array;
  /** By pair. */
  attraction: Float64Array;
  /** By pair: the chance that a click ends the search. */
  satisfaction?: Float64Array;
}

/** What some lists give each pair, over all their sessions. */
export interface Exposure {
  /** Σ examination × reach: how often it was looked at. */
  looks: Float64Array;
  /** The clicks below it, were it never to satisfy. */
  atStake?: Float64Array;
}

export type Beliefs = Omit<Browsing, 'examination'>;

export function stopAt({ attraction, satisfaction }: Beliefs, pair: number): number {
  return satisfaction ? attraction[pair] * satisfaction[pair] : 0;
}

/** Writes the chance of a look at each result of a list, and returns the expected clicks. */
export function lookAt(browsing: Browsing, { start, pair, rank }: Sessions, row: number, looks: Float64Array): number {
  const { examination, attraction } = browsing;
  let clicks = 0;
  for (let i = start[row], end = start[row + 1], k = 0, reach = 1; i < end; i++, k++) {
    looks[k] = examination[rank[i]] * reach;
    clicks += looks[k] * attraction[pair[i]];
    reach *= 1 - stopAt(browsing, pair[i]);
  }
  return clicks;
}

export function exposureOf(browsing: Browsing, sessions: Sessions): Exposure {
  const { rows, start, count, pair, vocabulary } = sessions;
  const { attraction, satisfaction } = browsing;
  const looks = new Float64Array(attraction.length);
  const atStake = satisfaction && new Float64Array(attraction.length);
  const own = new Float64Array(vocabulary.depth);
  for (let row = 0; row < rows; row++) {
    if (!count[row]) continue;
    let below = lookAt(browsing, sessions, row, own);
    for (let i = start[row], end = start[row + 1], k = 0; i < end; i++, k++) {
      looks[pair[i]] += count[row] * own[k];
      if (!atStake) continue;
      below -= own[k] * attraction[pair[i]];
      atStake[pair[i]] += (count[row] * Math.max(0, below)) / (1 - stopAt(browsing, pair[i]));
    }
  }
  return { looks, atStake };
}

/**
 * By pair: the clicks that followed a click on it, and those that its satisfaction expects. The latter are scaled to
 * the former at each rank, since a rare query's estimates lean on the very clicks that they are compared with.
 */
export function clicksAfter(
  browsing: Required<Browsing>,
  sessions: Sessions,
): Record<'seen' | 'expected', Float64Array> {
  const { rows, start, count, pair, rank, click, vocabulary } = sessions;
  const { attraction, satisfaction } = browsing;
  const looks = new Float64Array(vocabulary.depth);
  const sumsBy = (key: ArrayLike<number>, keys: number, scale?: Float64Array): ReturnType<typeof clicksAfter> => {
    const [seen, expected] = [new Float64Array(keys), new Float64Array(keys)];
    for (let row = 0; row < rows; row++) {
      lookAt(browsing, sessions, row, looks);
      for (let i = start[row + 1] - 1, clicks = 0, below = 0; i >= start[row]; i--) {
        const look = looks[i - start[row]];
        if (click[i] && look) {
          const goingOn = (1 - satisfaction[pair[i]]) / (look * (1 - stopAt(browsing, pair[i])));
          seen[key[i]] += count[row] * clicks++;
          expected[key[i]] += count[row] * goingOn * below * (scale?.[rank[i]] ?? 1);
        }
        below += look * attraction[pair[i]];
      }
    }
    return { seen, expected };
  };
  const byRank = sumsBy(rank, vocabulary.depth);
  const scale = byRank.seen.map((clicks, k) => (clicks + 1) / (byRank.expected[k] + 1));
  return sumsBy(pair, vocabulary.pairs, scale);
}
