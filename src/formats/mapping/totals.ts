import { quoted } from '../../util/errors.ts';
import { largest, sum } from '../../util/math.ts';
import { flagOf, numberOf } from '../tables/cells.ts';
import { columnsNamed, plainName } from '../tables/names.ts';
import type { Mapping } from './mapping.ts';
import { Sample } from './sample.ts';

/** The column that is named like a count of impressions and holds one, or -1. */
export function impressionsColumn({ table, columns }: Mapping): number {
  const sample = new Sample(table.sample);
  const isCount = (at: number): boolean =>
    !Object.values(columns).includes(at) && sample.filled(at).some((cell) => numberOf(cell) > 1);
  return columnsNamed(table.header, 'impressions').find(isCount) ?? -1;
}

/** Marks a table of totals as one. It has a count of impressions, or else a count of rows beside a click flag. */
export function findTotals(mapping: Mapping, given: Partial<Mapping['columns']>, isChosen: boolean): void {
  const { table, columns } = mapping;
  if (!('impressions' in given) && (isChosen || !(given.session! >= 0))) {
    const found = guessedImpressions(mapping, isChosen);
    if (found === columns.count && found >= 0) columns.count = -1;
    columns.impressions = found;
  }
  const hasWeights = columns.count >= 0 && (isChosen || (columns.session < 0 && countVaries(mapping)));
  if (columns.impressions < 0 && !hasWeights && !isChosen) return;
  mapping.holds = 'totals';
  mapping.doubts = mapping.doubts.filter(
    (doubt) => !doubt.includes(`${quoted(table.header[columns.session])} was taken`),
  );
  columns.session = -1;
}

function guessedImpressions(mapping: Mapping, isChosen: boolean): number {
  const { table, columns } = mapping;
  const { click, count, query, document, rank } = columns;
  const sample = new Sample(table.sample);
  const clicks = sample.filled(click).map(flagOf);
  const several = clicks.filter((number) => number > 1).length;
  const areCounts = several > 0 || /clicks|count|inlist/.test(plainName(table.header[click] ?? ''));
  const exceeds = (at: number): boolean =>
    table.sample.filter((row) => !(numberOf(row[at]) < flagOf(row[click]))).length >= 0.9 * table.sample.length;
  const named = impressionsColumn(mapping);
  // Beside a search id, such a column is a feature, unless the clicks are totals too.
  if (columns.session >= 0 && !isChosen)
    return named >= 0 && several > clicks.length / 5 && exceeds(named) ? named : -1;
  if (named >= 0) {
    // A result's popularity may have such a name too, and is then far above its one click.
    const isBeside =
      largest(clicks.filter(Number.isFinite)) > 3 ||
      sum(clicks.filter(Number.isFinite)) > 0.02 * sum(sample.filled(named).map((cell) => numberOf(cell) || 0));
    return (areCounts && isBeside) || isChosen ? named : -1;
  }
  const isOnceEach = sample.distinct(query, document, rank) === table.sample.length;
  if (count >= 0) return areCounts && (several > 0 || isOnceEach) && (isChosen || countVaries(mapping)) ? count : -1;
  const isLikely = (at: number): boolean =>
    several > clicks.length / 5 || (several > 0 && /count|cnt|^n$|searches|total|num|shown/i.test(table.header[at]));
  const others = [...table.header.keys()].filter(
    (at) =>
      !Object.values(columns).includes(at) &&
      isLikely(at) &&
      sample.mostly(at, (cell) => flagOf(cell) >= 0, 1) &&
      exceeds(at),
  );
  if (others.length !== 1) return -1;
  mapping.doubts.push(`column ${quoted(table.header[others[0]])} was taken as the number of impressions`);
  return others[0];
}

/** A count of equal sessions stays the same down a list. */
function countVaries({ table: { sample }, columns: { query, rank, count } }: Mapping): boolean {
  const steps = sample
    .slice(1)
    .map((row, above) => [sample[above], row])
    .filter(([above, row]) => above[query] === row[query] && numberOf(above[rank]) < numberOf(row[rank]));
  if (!steps.length) return rank >= 0 && new Sample(sample).distinct(count) > 1;
  return steps.filter(([above, row]) => above[count] !== row[count]).length > steps.length / 25;
}

/** The column of a table of totals that gives each result's mean position, or -1. */
export function meanRankColumn({ table, columns }: Mapping, isRankGiven: boolean): number {
  const sample = new Sample(table.sample);
  const isMean = (at: number): boolean =>
    sample.mostly(at, (cell) => numberOf(cell) % 1 > 0, 0.05) ||
    (!isRankGiven && /av(era)?g|mean/i.test(table.header[at]));
  const candidates =
    columns.rank >= 0 ? [columns.rank] : [...table.header.keys()].filter((at) => /pos|rank/i.test(table.header[at]));
  return candidates.find(isMean) ?? -1;
}
