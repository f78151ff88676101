import { gather, groupBy, plainArray, sharedArray } from '../util/arrays.ts';
import { clamp, sum } from '../util/math.ts';
import { binomial, mix, type Random } from '../util/random.ts';
import type { Sessions } from './click-log.ts';

/** Some rows of a log, each with the number of its sessions that are taken. Cheap, unlike a copy. */
export interface Selection {
  rows: Int32Array;
  count: Float64Array;
}

/** How much of each row is kept. */
export interface Cut {
  depth?: number;
  features?: boolean;
  /** Whether other threads will read the copy. */
  shared?: boolean;
}

/** The rows whose count is positive. */
export function select(count: Float64Array, rows?: Int32Array): Selection {
  const kept = new Int32Array(count.length);
  let length = 0;
  for (let i = 0; i < count.length; i++) if (count[i] > 0) kept[length++] = i;
  const indices = kept.subarray(0, length);
  return { rows: rows ? gather(rows, indices) : indices, count: gather(count, indices) };
}

/** Where a row's results end, once the ranks from `depth` on are cut. */
export function endOf({ start, rank, vocabulary }: Sessions, row: number, depth = Infinity): number {
  let end = start[row + 1];
  if (depth >= vocabulary.depth) return end;
  while (end > start[row] && rank[end - 1] >= depth) end--;
  return end;
}

/** Copies a selection into sessions of its own. */
export function take(
  sessions: Sessions,
  { rows, count }: Selection,
  { depth = Infinity, features = true, shared = false }: Cut = {},
): Sessions {
  const zeros = shared ? sharedArray : plainArray;
  const start = zeros(Int32Array, rows.length + 1);
  for (let row = 0; row < rows.length; row++) {
    start[row + 1] = start[row] + endOf(sessions, rows[row], depth) - sessions.start[rows[row]];
  }
  const results = start[rows.length];
  const width = features && sessions.features.length ? sessions.vocabulary.featureNames.length : 0;
  const taken: Sessions = {
    vocabulary: { ...sessions.vocabulary, depth: Math.min(depth, sessions.vocabulary.depth) },
    rows: rows.length,
    start,
    count: zeros(Float64Array, rows.length),
    query: gather(sessions.query, rows, zeros),
    intent: zeros(Float32Array, rows.length),
    pair: zeros(Int32Array, results),
    rank: zeros(Uint16Array, results),
    click: zeros(Uint8Array, results),
    vertical: zeros(Uint8Array, results),
    outcome: sessions.outcome && zeros(Uint8Array, results),
    // In totals a row is a result.
    clickAbove: sessions.clickAbove && gather(sessions.clickAbove, rows),
    features: zeros(Float32Array, results * width),
  };
  taken.count.set(count);
  countUp(start, taken.rank);
  // In the order of the source: a scattered write holds the processor up far less than a scattered read.
  const { pair, rank, click, vertical } = sessions;
  const { pair: toPair, rank: toRank, click: toClick } = taken;
  const { members } = groupBy(rows, sessions.rows);
  for (let member = 0; member < members.length; member++) {
    const row = members[member];
    const first = sessions.start[rows[row]];
    let from = first;
    for (let to = start[row], end = start[row + 1]; to < end; to++, from++) {
      toPair[to] = pair[from];
      if (rank[from] !== from - first) toRank[to] = rank[from];
      toClick[to] = click[from];
      if (vertical[from]) taken.vertical[to] = 1;
    }
    if (sessions.intent[rows[row]]) taken.intent[row] = sessions.intent[rows[row]];
    taken.outcome?.set(sessions.outcome!.subarray(first, from), start[row]);
    if (width) taken.features.set(sessions.features.subarray(first * width, from * width), start[row] * width);
  }
  return taken;
}

/** Gives each row the ranks that it has without gaps. In this order that costs little. */
function countUp(start: Int32Array, rank: Uint16Array): void {
  for (let row = 1; row < start.length; row++)
    for (let from = start[row - 1], i = from, end = start[row]; i < end; i++) rank[i] = i - from;
}

const INDEX_RANGE = 2 ** 26;

/**
 * Puts rows in query order and merges equal ones. Within a query they are ordered by a hash of their content,
 * so that the outcome does not depend on the order of the file or on how it was merged before.
 */
export function merge(sessions: Sessions, selection: Selection, { depth, features = true }: Cut = {}): Selection {
  const { start, pair, rank, click, vertical, outcome, clickAbove, intent, vocabulary } = sessions;
  const width = features && sessions.features.length ? vocabulary.featureNames.length : 0;
  const marksOf = (i: number): number => 4 * rank[i] + 2 * vertical[i] + click[i];
  const isSame = (a: number, b: number): boolean => {
    const length = endOf(sessions, a, depth) - start[a];
    if (clickAbove && clickAbove[a] !== clickAbove[b]) return false;
    if (intent[a] !== intent[b] || length !== endOf(sessions, b, depth) - start[b]) return false;
    for (let i = start[a], j = start[b]; i < start[a] + length; i++, j++) {
      if (pair[i] !== pair[j] || marksOf(i) !== marksOf(j) || outcome?.[i] !== outcome?.[j]) return false;
      for (let f = 0; f < width; f++) {
        if (!Object.is(sessions.features[i * width + f], sessions.features[j * width + f])) return false;
      }
    }
    return true;
  };

  const groups = groupBy(gather(sessions.query, selection.rows), vocabulary.queries);
  // A double holds 27 bits of hash above 26 bits of index, and typed arrays sort fast.
  const keysInFileOrder = new Float64Array(selection.rows.length);
  const { pairHash } = vocabulary;
  for (let member = 0; member < selection.rows.length; member++) {
    const row = selection.rows[member];
    let hash = Math.round(intent[row] * 1e6) + (clickAbove ? clickAbove[row] : 0);
    for (let i = start[row], end = endOf(sessions, row, depth); i < end; i++) {
      hash = (Math.imul(hash, 0x2c1b3c6d) + (pairHash[pair[i]] ^ Math.imul(marksOf(i), 0x9e3779b1))) | 0;
      if (outcome?.[i]) hash = ~hash;
    }
    keysInFileOrder[member] = (mix(hash, 0) >>> 5) * INDEX_RANGE + member;
  }
  const keys = gather(keysInFileOrder, groups.members);

  const rows = new Int32Array(keys.length);
  const count = new Float64Array(keys.length);
  let length = 0;
  for (let query = 0; query < vocabulary.queries; query++) {
    let previousHash = -1;
    for (const key of keys.subarray(groups.start[query], groups.start[query + 1]).sort()) {
      const hash = Math.floor(key / INDEX_RANGE);
      const member = key - hash * INDEX_RANGE;
      const row = selection.rows[member];
      if (hash !== previousHash || !isSame(row, rows[length - 1])) rows[length++] = row;
      count[length - 1] += selection.count[member];
      previousHash = hash;
    }
  }
  return { rows: rows.subarray(0, length), count: count.subarray(0, length) };
}

/** Calls back with the places in a selection of each query's rows, in an order set by the queries' texts. */
export function forEachQuery(sessions: Sessions, { rows }: Selection, visit: (places: Int32Array) => void): void {
  const { queries, queryHash } = sessions.vocabulary;
  const { start, members } = groupBy(gather(sessions.query, rows), queries);
  const keys = Float64Array.from(queryHash, (hash, query) => (hash >>> 5) * INDEX_RANGE + query).sort();
  for (const key of keys) {
    const query = key % INDEX_RANGE;
    if (start[query] < start[query + 1]) visit(members.subarray(start[query], start[query + 1]));
  }
}

const DRAWN_SINGLY = 1000;

/** Draws exactly `wanted` sessions at random. Returns the rest, then the drawn ones. */
export function deal(sessions: Sessions, selection: Selection, wanted: number, random: Random): [Selection, Selection] {
  const drawn = new Float64Array(selection.rows.length);
  let remaining = sum(selection.count);
  forEachQuery(sessions, selection, (places) => {
    for (const place of places) {
      const count = selection.count[place];
      if (count > DRAWN_SINGLY) {
        const guess = binomial(random, count, wanted / remaining);
        drawn[place] = clamp(guess, wanted - (remaining - count), Math.min(count, wanted));
      } else {
        for (let i = 0; i < count; i++) if (random() * (remaining - i) < wanted - drawn[place]) drawn[place]++;
      }
      wanted -= drawn[place];
      remaining -= count;
    }
  });
  const rest = selection.count.map((count, place) => count - drawn[place]);
  return [select(rest, selection.rows), select(drawn, selection.rows)];
}

/** The rows from..to - 1, sharing the memory of the whole. */
export function rowRange(sessions: Sessions, from: number, to: number): Sessions {
  const [first, end] = [sessions.start[from], sessions.start[to]];
  const width = sessions.features.length / sessions.pair.length;
  return {
    vocabulary: sessions.vocabulary,
    rows: to - from,
    start: sessions.start.subarray(from, to + 1).map((result) => result - first),
    query: sessions.query.subarray(from, to),
    count: sessions.count.subarray(from, to),
    intent: sessions.intent.subarray(from, to),
    pair: sessions.pair.subarray(first, end),
    rank: sessions.rank.subarray(first, end),
    click: sessions.click.subarray(first, end),
    vertical: sessions.vertical.subarray(first, end),
    outcome: sessions.outcome?.subarray(first, end),
    clickAbove: sessions.clickAbove?.subarray(first, end),
    features: sessions.features.subarray(first * width, end * width),
  };
}
