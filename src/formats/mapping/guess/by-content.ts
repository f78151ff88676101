import { cellText, flagOf, numberOf } from '../../tables/cells.ts';
import { columnsNamed } from '../../tables/names.ts';
import { hasSuffixes, placeOf } from './click-style.ts';
import type { Guesser, Test } from './guesser.ts';
import { isDate, isFlags, itemsOf } from './sample.ts';

/** Whether these are pages indeed shows only once the whole log is read. */
export function findPages(guesser: Guesser): void {
  const isSmall: Test = (at) => guesser.isWhole(at) && guesser.sample.mostly(at, (cell) => numberOf(cell) <= 10_000, 1);
  guesser.byName('page', isSmall);
  if (guesser.columns.page < 0) guesser.byName('offset', isSmall);
}

const GRID_NAMES = {
  row: /row(number|num|no|index|idx|position|pos)?$|^gridy$/,
  column: /col(umn)?(number|num|no|index|idx|position|pos)?$|^gridx$/,
};

export function findGrid(guesser: Guesser): void {
  const { columns, sample, given } = guesser;
  const isPlace: Test = (at) => guesser.isFree(at) && guesser.isWhole(at) && !sample.isUnique(at);
  const [row, named] = (['row', 'column'] as const).map(
    (role) =>
      given[role] ?? [...columnsNamed(guesser.header, role), ...guesser.like(GRID_NAMES[role])].find(isPlace) ?? -1,
  );
  // A rank that starts over in each row is the column.
  const searches = columnsNamed(guesser.header, 'session').slice(0, 1);
  const isColumn = (at: number): boolean =>
    !('rank' in given) &&
    searches.length > 0 &&
    sample.distinct(...searches, at) < 0.8 * sample.rows.length &&
    sample.distinct(...searches, row, at) === sample.rows.length;
  const column = columns.rank < 0 ? named : row >= 0 && isColumn(columns.rank) ? columns.rank : -1;
  if (row >= 0 && column >= 0) Object.assign(columns, { row, column, rank: -1 });
}

/** Whether the click column names one of the items that the document column lists. */
export function namesListedItem({ sample }: Guesser, lists: number, click: number): boolean {
  const rows = sample.rows.filter((row) => itemsOf(row[lists]).length > 1 && cellText(row[click]));
  const named = rows.filter((row) => placeOf(row[click], itemsOf(row[lists]).map(cellText)) >= 0);
  return named.length > 0.8 * rows.length && rows.some((row) => !(flagOf(row[click]) <= 1));
}

export function findSuffixes(guesser: Guesser): void {
  const { columns } = guesser;
  const candidates = columns.document < 0 ? guesser.all : [columns.document];
  const marked = candidates.find(guesser.holds(hasSuffixes));
  if (marked !== undefined && guesser.isOpen('click')) columns.document = columns.click = marked;
}

/** Where names mislead: ranks count up from the top of each search, and documents differ within it. */
export function findResultsByContent(guesser: Guesser): void {
  const { sample, columns } = guesser;
  const { rows } = sample;
  const keys = [columns.session, columns.query].filter((column) => column >= 0);
  const countsUp: Test = (at) =>
    rows.filter((row, k) => k && numberOf(row[at]) === numberOf(rows[k - 1][at]) + 1).length >= 0.5 * rows.length &&
    !sample.isUnique(at);
  const differs: Test = (at) =>
    sample.distinct(...keys, at) >= 0.9 * rows.length && !countsUp(at) && !sample.mostly(at, isDate);
  const isNamed: Test = (at) => /doc|item|product|result|url|sku/i.test(guesser.header[at]);
  const isFlag = guesser.holds((cell) => flagOf(cell) <= 1);
  const [flag] = guesser.like(
    /click|^(is|was)?(selected|chosen|picked|tapped|opened)$/,
    (at) => guesser.isFree(at) && isFlag(at),
  );
  const hasClicks = columns.click >= 0 && (flag === undefined || isFlag(columns.click) || 'click' in guesser.given);
  if (columns.session < 0 || (!hasClicks && (flag === undefined || 'click' in guesser.given))) return;
  const misnamed: number[] = [];
  const release = (role: 'click' | 'rank'): void => {
    misnamed.push(columns[role]);
    columns[role] = -1;
  };
  if (!hasClicks) {
    release('click');
    guesser.take('click', [flag], false);
  }
  if (
    columns.rank >= 0 &&
    !('rank' in guesser.given) &&
    !sample.filled(columns.rank).some((cell) => numberOf(cell) <= 1)
  )
    release('rank');
  const free = guesser.all.filter(guesser.isFree);
  const candidates = [...free.filter(isNamed), ...misnamed.filter((at) => at >= 0), ...free.filter(guesser.isText)];
  guesser.take('document', [...new Set(candidates)].filter(differs), false);
  if (columns.document >= 0) guesser.take('rank', free.filter(countsUp), false);
}

/** The clicks are a list of flags, and the documents the list that is most often as long. */
export function findUnnamedLists(guesser: Guesser): void {
  const { all, sample, columns } = guesser;
  const flags = all.filter((a) => sample.mostly(a, isFlags) && all.some((b) => a !== b && sample.areParallel(a, b)));
  const binary = flags.filter(guesser.holds((cell) => itemsOf(cell).every((item) => flagOf(item) <= 1)));
  guesser.take('click', (binary.length ? binary : flags).reverse(), true);
  const shares = all.map((at) => (guesser.isFree(at) ? sample.parallelShare(at, columns.click) : 0));
  const best = all.filter((at) => shares[at] > 0.5 && shares[at] === Math.max(...shares));
  guesser.take('document', best.some(guesser.isList) ? best.filter(guesser.isList) : best, true);
}
