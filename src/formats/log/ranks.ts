import { largest } from '../../util/math.ts';
import { isTaken } from '../events/origin.ts';
import { GRID, type Shown } from '../events/shown.ts';
import type { Reading } from '../reading.ts';

/** The number that a scope gives to its top result. */
export function firstRankOf({ options, countsFromZero }: Reading, scope: string): number {
  return options.firstRank ?? (countsFromZero.has(scope) ? 0 : 1);
}

/** The number that a grid gives to its top left cell. */
export function firstCellOf(reading: Reading): number {
  return GRID * firstRankOf(reading, 'rows') + Number(!reading.countsFromZero.has('columns'));
}

/** Makes every rank count from 0. In a grid, the row and the column each do. */
export function countFromTop(shown: Shown, reading: Reading): void {
  const { start, rank } = shown;
  const { countsFromZero, options, builder } = reading;
  const forEachRanked = (visit: (run: number, scope: string, isGrid: boolean) => void): void => {
    for (let run = 0; run < shown.runs; run++) {
      const origin = shown.originOf(run);
      if (origin.scope !== undefined && origin.ranks !== 'order' && isTaken(origin))
        visit(run, origin.scope, origin.ranks === 'grid');
    }
  };
  let [zeros, ones, file, lastScope] = [0, 0, '', ''];
  forEachRanked((run, scope, isGrid) => {
    const before = zeros;
    if (scope !== lastScope) reading.rankedScopes.add((lastScope = scope));
    for (let i = start[run], end = start[run + 1]; i < end; i++) {
      if (isGrid) {
        if (rank[i] < GRID) countsFromZero.add('rows');
        if (rank[i] % GRID === 0) countsFromZero.add('columns');
      } else if (rank[i] === 0) zeros++;
      else if (rank[i] === 1) ones++;
    }
    if (zeros === before) return;
    countsFromZero.add(scope);
    file ||= shown.originOf(run).file;
  });
  forEachRanked((run, scope, isGrid) => {
    const top = isGrid ? firstCellOf(reading) : firstRankOf(reading, scope);
    if (top) for (let i = start[run], end = start[run + 1]; i < end; i++) rank[i] -= top;
  });
  if (options.firstRank === undefined && zeros && zeros < ones / 5 && countsFromZero.has('table')) {
    builder.report.file = file;
    const advice = 'if ranks start at 1, set the first rank (--first-rank 1)';
    builder.report.note('rare rows of rank 0, which make rank 1 the second result', 0, advice, zeros);
  }
}

/** The place of a grid's cell, counted along its rows. */
export function placeInGrid(cell: number, width: number): number {
  return Math.floor(cell / GRID) * width + (cell % GRID);
}

/** Numbers the cells of one search's grid by row, and then by column. */
export function flattenGrid(shown: Shown, runs: number[]): void {
  const { rank } = shown;
  const results = shown.resultsOf(runs.filter((run) => shown.originOf(run).ranks === 'grid'));
  const width = 1 + largest(results.map((result) => rank[result] % GRID));
  for (const run of runs) shown.width.set(run, width);
  for (const result of results) rank[result] = placeInGrid(rank[result], width);
}
