import { clamp, mean, sum } from '../../../util/math.ts';
import { isMissing, numberOf } from '../../tables/cells.ts';
import type { Columns } from '../mapping.ts';
import { combined, countOf, type Results, type TriedLists } from './results.ts';

// How much the result of a mapping looks like a click log, in points. A known name is worth 4 (names.ts), so values
// overrule it only where they are plain. test/formats/renamed.test.ts set the weights, and holds them.

/** A sign counts in full from this many cases on. So names decide in a table of a few rows. */
function weight(cases: number): number {
  return Math.min(1, cases / 20);
}

/** Ranks count up from the top of each list. Without a rank or an id, the order of the rows must give the lists. */
export function rankSign(results: Results, { rank, session }: Columns, { count, list, place }: TriedLists): number {
  const { length } = results;
  if (results.lists >= 0) return 1 + 5 * weight(length) * (1 - count / length);
  if (rank < 0 && session < 0) return 0;
  const keyAt = (at: number): number => place[at] * length + list[at];
  const present = new Set(Array.from(list, (_, at) => keyAt(at)));
  const [steps, gaps] = [0, 1].map(() => new Int32Array(count));
  for (let at = 0; at < length; at++) {
    const follows = rank < 0 || session < 0 ? keyAt(at - 1) === keyAt(at) - length : present.has(keyAt(at) - length);
    if (place[at]) (follows ? steps : gaps)[list[at]]++;
  }
  const inWholeLists = sum(steps.map((own, at) => (own && !gaps[at] ? own + 1 : 0)));
  return (weight(length) * (rank < 0 ? 4 * sum(steps) : 8 * sum(steps) + 4 * inWholeLists)) / length;
}

/** A search id stands for one list, which a few rows may repeat. A constant is none. */
export function sessionSign(results: Results, { session, query, rank, click }: Columns, { count }: TriedLists): number {
  if (session < 0) return results.lists < 0 ? -1.5 * weight(results.length) : 0;
  const ids = results.codes(session);
  const perId = count / countOf(ids);
  if (countOf(ids) === 1 && (count > 4 || results.length > (rank < 0 ? 50 : 300))) return -Infinity;
  if (results.lists < 0) return -2 * weight(results.length) * Math.log(perId);
  // Rows with lists repeat a search to tell of another click.
  const shown = combined(ids, combined(results.codes(results.lists), results.codes(query)));
  const searches = countOf(shown);
  const repeats = click < 0 || countOf(combined(shown, results.codes(click))) > 0.95 * count ? count - searches : 0;
  return 3 * weight(repeats) - 2 * weight(count) * Math.log((searches / countOf(ids)) * Math.max(1, perId / 4));
}

/** Documents differ within a list, and come again in others. */
export function documentSign(results: Results, { document, rank, session }: Columns, lists: TriedLists): number {
  const { length } = results;
  const documents = results.codes(document, true);
  const missing = results.cells(document, true).filter(isMissing).length / length || 0;
  const below = results.lists < 0 && rank < 0 && session < 0 ? 0 : length - lists.count;
  const shown = below ? countOf(combined(lists.list, documents)) : length;
  const differs = Math.max(-8, 1 - (20 * (length - shown)) / (below || 1));
  return weight(below) * differs + 1.5 * weight(shown - countOf(documents)) * Number(differs > 0) - 6 * missing;
}

/** Whether numbers rise by 1 from result to result: through the file, or from the top of each list. */
export function isCounter(results: Results, column: number, startsOver: boolean): boolean {
  const numbers = (results.lists < 0 ? results.sample.filled(column) : results.cells(column, true)).map(numberOf);
  const rises = (number: number, at: number): boolean =>
    !at || number === numbers[at - 1] + 1 || (startsOver && number <= 1 && number === numbers[0]);
  return numbers.length > 30 && numbers.every(rises);
}

/** The lists of one query share more documents than any two lists do, and documents come again under their query. */
export function querySign(
  queries: Int32Array,
  documents: Int32Array,
  { count, list }: TriedLists,
  isCut = false,
): number {
  const { length } = list;
  const pairs = combined(queries, documents);
  // Each list is held against its query's first, since neighbours in a file are often alike for other reasons.
  const first = new Int32Array(length).fill(-1);
  list.forEach((own, at) => first[queries[at]] < 0 && (first[queries[at]] = own));
  const shown = new Set(Array.from(list, (own, at) => own * length + documents[at]));
  const times = new Int32Array(length);
  let [later, shared] = [0, 0];
  list.forEach((own, at) => {
    times[documents[at]]++;
    if (first[queries[at]] === own) return;
    later++;
    shared += Number(shown.has(first[queries[at]] * length + documents[at]));
  });
  const chance = sum(times.map((own) => own * (own - 1))) / (length * (count - 1));
  if (!later || !(chance < 0.9)) return 0;
  // A long file may be sorted by its queries.
  if (countOf(queries) < 2) return isCut ? 0 : -1.5 * weight(count);
  const overlap = clamp((shared / later - chance) / (1 - chance), 0, 1);
  const explained = (length - countOf(pairs)) / (length - countOf(documents)) || 0;
  return weight(later / 3) * (3.5 * Math.min(1, 4 * overlap, 4 * explained) - 1.5 + 3 * overlap * explained);
}

/**
 * Clicks are few, and fall with the rank: the log-likelihood ratio of a rate that goes as 1 / √rank against a flat one,
 * by the score test. A flag that is never set below an unset one tells what was seen or pinned, and earns nothing.
 */
export function clickSign(clicks: boolean[], { list, place }: TriedLists): number {
  const rate = mean(clicks.map(Number));
  if (rate > 0.8) return -6 * weight(clicks.length);
  const x = Array.from(place, (own) => -Math.log(own + 1) / 2);
  const middle = mean(x);
  const score = sum(x.map((own, at) => (Number(clicks[at]) - rate) * (own - middle)));
  const information = rate * sum(x.map((own) => (own - middle) ** 2));
  const topSkip = new Int32Array(list.length).fill(2 ** 30);
  list.forEach((own, at) => clicks[at] || (topSkip[own] = Math.min(topSkip[own], place[at])));
  const followsSkip = clicks.some((isClick, at) => isClick && place[at] > topSkip[list[at]]);
  // One that is the same down each list describes the search.
  const isMixed = clicks.some((isClick, at) => isClick && topSkip[list[at]] < 2 ** 30);
  if (!isMixed && clicks.filter((isClick, at) => isClick && list[at] === list[at - 1]).length > 20) return -6;
  return clamp((score - information / 2) / (1 - rate) || 0, -2.5, followsSkip ? 1.5 : 0);
}
