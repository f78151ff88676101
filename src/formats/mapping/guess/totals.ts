import { quoted } from '../../../util/errors.ts';
import { largest, sum } from '../../../util/math.ts';
import { cellText, flagOf, numberOf } from '../../tables/cells.ts';
import { columnsNamed, plainName } from '../../tables/names.ts';
import { hasRole, type Mapping } from '../mapping.ts';
import { Sample } from './sample.ts';

/** The column that is named like a count of impressions and holds one, or -1. */
export function impressionsColumn({ table, columns }: Mapping): number {
  const sample = new Sample(table.sample);
  const isCount = (at: number): boolean =>
    !hasRole(columns, at) && sample.filled(at).some((cell) => numberOf(cell) > 1);
  return columnsNamed(table.header, 'impressions').find(isCount) ?? -1;
}

/** Marks a table of totals as one. It has a count of impressions, or else a count of rows beside a click flag. */
export function findTotals(mapping: Mapping, given: Partial<Mapping['columns']>, isChosen: boolean): void {
  const { table, columns } = mapping;
  const weights =
    columns.session < 0 && !('count' in given && given.count! < 0 && !(given.impressions! >= 0))
      ? weightColumn(mapping)
      : -1;
  if (weights >= 0 && (given.impressions ?? weights) === weights) {
    const isNamed = weights === columns.count || weights === columns.impressions;
    if (!isNamed)
      mapping.doubts.push(
        `column ${quoted(table.header[weights])} was taken as the number of impressions with and without a click`,
      );
    Object.assign(columns, { count: weights, impressions: -1 });
    return markTotals(mapping, given);
  }
  if (!('impressions' in given) && (isChosen || !(given.session! >= 0))) {
    const found = guessedImpressions(mapping, isChosen);
    if (found === columns.count && found >= 0) columns.count = -1;
    columns.impressions = found;
  }
  const hasWeights = columns.count >= 0 && (isChosen || (columns.session < 0 && countVaries(mapping)));
  if (columns.impressions < 0 && !hasWeights && !isChosen) return;
  markTotals(mapping, given);
  mapping.doubts = mapping.doubts.filter(
    (doubt) => !doubt.includes(`${quoted(table.header[columns.session])} was taken`),
  );
  columns.session = -1;
}

function markTotals(mapping: Mapping, given: Partial<Mapping['columns']>): void {
  mapping.holds = 'totals';
  mapping.columns.distance = given.distance ?? columnsNamed(mapping.table.header, 'distance')[0] ?? -1;
}

/** In totals that are grouped by their click flag, a result has a row with 0 and one with 1, and they differ in this column. */
function weightColumn({ table, columns }: Mapping): number {
  const { click, count, impressions, rank } = columns;
  const sample = new Sample(table.sample);
  const all = [...table.header.keys()];
  if (rank < 0 || !sample.mostly(click, (cell) => flagOf(cell) <= 1, 1)) return -1;
  const isFree = (at: number): boolean => at === count || at === impressions || !hasRole(columns, at);
  const isWeight = (at: number): boolean => {
    const keys = all.filter((other) => other !== at && other !== click);
    const [rows, results] = [sample.rows.length, sample.distinct(...keys)];
    return (
      rows - results >= Math.max(3, rows / 10) &&
      sample.distinct(...keys, click) === rows &&
      sample.distinct(...keys, at) - results > (rows - results) / 2
    );
  };
  return (
    all
      .filter((at) => isFree(at) && sample.mostly(at, (cell) => flagOf(cell) >= 1, 1))
      .slice(0, 5)
      .find(isWeight) ?? -1
  );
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
    const known = clicks.filter(Number.isFinite);
    const isBeside =
      largest(known) > 3 || sum(known) > 0.02 * sum(sample.filled(named).map((cell) => numberOf(cell) || 0));
    return (areCounts && isBeside) || isChosen ? named : -1;
  }
  const isOnceEach = sample.distinct(query, document, rank) === table.sample.length;
  if (count >= 0) return areCounts && (several > 0 || isOnceEach) && (isChosen || countVaries(mapping)) ? count : -1;
  const isLikely = (at: number): boolean =>
    several > clicks.length / 5 || (several > 0 && /count|cnt|^n$|searches|total|num|shown/i.test(table.header[at]));
  const others = [...table.header.keys()].filter(
    (at) => !hasRole(columns, at) && isLikely(at) && sample.mostly(at, (cell) => flagOf(cell) >= 0, 1) && exceeds(at),
  );
  if (others.length !== 1) return -1;
  mapping.doubts.push(`column ${quoted(table.header[others[0]])} was taken as the number of impressions`);
  return others[0];
}

/** A count of equal sessions stays the same down a list, and their rows do form lists. */
function countVaries({ table: { sample }, columns: { query, rank, count } }: Mapping): boolean {
  const steps = sample
    .slice(1)
    .map((row, above) => [sample[above], row])
    .filter(([above, row]) => above[query] === row[query] && numberOf(above[rank]) < numberOf(row[rank]));
  const next = steps.filter(([above, row]) => numberOf(row[rank]) === numberOf(above[rank]) + 1).length;
  if (!steps.length || next < sample.length / 4)
    return rank >= 0 && new Sample(sample).distinct(rank) > 1 && new Sample(sample).distinct(count) > 1;
  return steps.filter(([above, row]) => above[count] !== row[count]).length > steps.length / 25;
}

/** The column of a table of totals that gives each result's mean position, or -1. */
export function meanRankColumn({ table, columns }: Mapping, isRankGiven: boolean): number {
  const sample = new Sample(table.sample);
  // Its report has a click rate, and one row for each query and address, whose position may have been rounded.
  const labels = [...table.header.keys()].filter(
    (at) => at === columns.time || !sample.mostly(at, (cell) => numberOf(cellText(cell).replace('%', '')) >= 0),
  );
  const isSearchConsole =
    table.header.some((name) => /^ctr$/i.test(name)) &&
    /page|url/i.test(table.header[columns.document] ?? '') &&
    sample.distinct(...labels) === sample.rows.length;
  const isMean = (at: number): boolean =>
    sample.mostly(at, (cell) => numberOf(cell) % 1 > 0, 0.05) ||
    (!isRankGiven && (/av(era)?g|mean|sum/i.test(table.header[at]) || isSearchConsole));
  const candidates =
    columns.rank >= 0 ? [columns.rank] : [...table.header.keys()].filter((at) => /pos|rank/i.test(table.header[at]));
  return candidates.find(isMean) ?? -1;
}
