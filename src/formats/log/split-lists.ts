import { partition } from '../../util/arrays.ts';

export interface Split {
  lists: number[][];
  /** Rows that only repeat a result, each with the row that it repeats. */
  repeats: [row: number, original: number][];
  /** False if nothing but the order of the rows says which list a row is in. */
  isSure: boolean;
}

/** A new list begins with each row whose value the present one has already. */
export function cutAtRepeats(rows: number[], values: ArrayLike<number>): number[][] {
  const lists: number[][] = [[]];
  const seen = new Set<number>();
  for (const row of rows) {
    if (seen.has(values[row])) {
      lists.push([]);
      seen.clear();
    }
    seen.add(values[row]);
    lists[lists.length - 1].push(row);
  }
  return lists;
}

/** For the impressions of one search, which may be sent again: a new list begins when a rank shows another document. */
export function splitImpressions(rows: number[], rank: ArrayLike<number>, pair: ArrayLike<number>): Split {
  const lists: Map<number, number>[] = [];
  const repeats: Split['repeats'] = [];
  for (const row of rows) {
    const before = lists.at(-1)?.get(rank[row]);
    if (before !== undefined && pair[before] === pair[row]) repeats.push([row, before]);
    else if (before !== undefined || !lists.length) lists.push(new Map([[rank[row], row]]));
    else lists.at(-1)!.set(rank[row], row);
  }
  return { lists: lists.map((list) => [...list.values()]), repeats, isSure: true };
}

/** Makes sense of rows with one session id and one query in which a rank occurs more than once. */
export function splitLists(
  rows: number[],
  rank: ArrayLike<number>,
  pair: ArrayLike<number>,
  isClicked: (row: number) => boolean,
): Split {
  // The search was made again: one list follows another, and each starts from the top.
  const runs = cutAtRepeats(rows, rank);
  const byRank = partition(rows, (row) => rank[row]);
  const ties = [...byRank.values()];
  const top = Math.min(...byRank.keys());
  const areWhole = runs.every((run) => run.some((row) => rank[row] === top));
  const isOneList = ties.every((tie) => tie.every((row) => pair[row] === pair[tie[0]]));
  const isEven = ties.every((tie) => tie.length === ties[0].length);
  const isRepeatedWhole = isEven && !runs.some((run) => run.every(isClicked));
  if (areWhole && (!isOneList || isRepeatedWhole)) return { lists: runs, repeats: [], isSure: true };

  // A join with the clicks, or a table of events, gave some results more than one row.
  if (isOneList && !isRepeatedWhole) {
    const repeats = ties.flatMap(([original, ...rest]) => rest.map((row): [number, number] => [row, original]));
    return { lists: [ties.map(([row]) => row)], repeats, isSure: true };
  }

  const lists: number[][] = [];
  const dealt = new Map<number, number>();
  for (const row of rows) {
    const list = dealt.get(rank[row]) ?? 0;
    dealt.set(rank[row], list + 1);
    (lists[list] ??= []).push(row);
  }
  return { lists, repeats: [], isSure: false };
}
