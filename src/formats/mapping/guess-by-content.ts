import { flagOf, numberOf } from '../tables/cells.ts';
import { columnsNamed } from '../tables/names.ts';
import { hasSuffixes } from './click-style.ts';
import type { Guesser, Test } from './guesser.ts';
import { isDate, isFlags, itemsOf } from './sample.ts';

/** Whether these are pages indeed shows only once the whole log is read. */
export function findPages(guesser: Guesser): void {
  const isSmall: Test = (at) => guesser.isWhole(at) && guesser.sample.mostly(at, (cell) => numberOf(cell) <= 10_000, 1);
  guesser.byName('page', isSmall);
  if (guesser.columns.page < 0) guesser.byName('offset', isSmall);
}

export function findGrid(guesser: Guesser): void {
  const [row, column] = (['row', 'column'] as const).map(
    (role) =>
      guesser.given[role] ??
      columnsNamed(guesser.header, role).find(
        (at) => guesser.isFree(at) && guesser.isWhole(at) && !guesser.sample.isUnique(at),
      ) ??
      -1,
  );
  if (guesser.columns.rank < 0 && row >= 0 && column >= 0) Object.assign(guesser.columns, { row, column });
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
  const free = guesser.all.filter(guesser.isFree);
  const countsUp: Test = (at) =>
    rows.filter((row, k) => k && numberOf(row[at]) === numberOf(rows[k - 1][at]) + 1).length >= 0.5 * rows.length &&
    !sample.isUnique(at);
  const differs: Test = (at) =>
    sample.distinct(...keys, at) >= 0.9 * rows.length && !countsUp(at) && !sample.mostly(at, isDate);
  const isNamed: Test = (at) => /doc|item|product|result|url|sku/i.test(guesser.header[at]);
  if (columns.session < 0) return;
  guesser.take(
    'document',
    [...free.filter(isNamed), ...free.filter((at) => !isNamed(at) && guesser.isText(at))].filter(differs),
    false,
  );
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
