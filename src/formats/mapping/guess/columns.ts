import type { ReadOptions } from '../../options.ts';
import { flagOf, gradeOf, numberOf } from '../../tables/cells.ts';
import { columnsNamed, plainName } from '../../tables/names.ts';
import type { Table } from '../../tables/table.ts';
import { clickMarkOf } from './click-mark.ts';
import {
  findGrid,
  findPages,
  findResultsByContent,
  findSuffixes,
  findUnnamedLists,
  namesListedItem,
} from './by-content.ts';
import { findActions, findListsAmongEvents, hasActions } from './events.ts';
import { findTime } from './time.ts';
import { Guesser, LIKE, type Test } from './guesser.ts';
import type { Columns } from '../mapping.ts';
import { itemsOf } from './sample.ts';

export interface Guess {
  columns: Columns;
  /** Whether a row is a session, with lists in its cells. */
  hasLists: boolean;
  doubts: string[];
}

/** Fills in the roles that the user has not given: by the columns' names, then by their likeness and content. */
export function guessColumns(table: Table, given: Partial<Columns>, options: ReadOptions = {}): Guess {
  const guesser = new Guesser(table, given, options);
  const hasLists = findDocuments(guesser);
  if (hasLists) finishSessionRows(guesser);
  else finishResultRows(guesser);
  findTime(guesser);
  findPages(guesser);
  return { columns: guesser.columns, hasLists, doubts: guesser.doubts };
}

/** Finds the query and the documents. Returns whether these come in lists. */
function findDocuments(guesser: Guesser): boolean {
  const { columns, sample, header } = guesser;
  const isRanked = columnsNamed(header, 'rank').some(guesser.isWhole);
  const isPlural: Test = (column) =>
    !isRanked && /(s|list)$/i.test(header[column]) && sample.mostly(column, (cell) => itemsOf(cell).length > 1, 0.5);
  guesser.byName('query');
  guesser.byLikeness('query', LIKE.query, guesser.isText);
  const doubtsBefore = guesser.doubts.length;
  guesser.byName('document', guesser.isList);
  if (findListsAmongEvents(guesser)) return true;
  if (!isRanked) guesser.byLikeness('document', LIKE.documents, guesser.isList);
  guesser.byName('document');
  guesser.byName('click');
  if (!guesser.table.hasHeader && columns.document < 0 && header.length <= 50) findUnnamedLists(guesser);
  guesser.byLikeness('document', LIKE.document);
  guesser.byLikeness('document', LIKE.documents, isPlural);
  if (columns.click >= 0) guesser.byLikeness('document', /^(id|title|link|page|shown|serp)$/);
  if (columns.click < 0 && !header.some((name) => /click/i.test(name))) findSuffixes(guesser);
  if (
    !isRanked &&
    guesser.isOpen('click') &&
    !('document' in guesser.given) &&
    !header.some((name) => /click|event|action/i.test(name))
  ) {
    // Beside the list that was shown, a single document is the one that was clicked.
    const single = columns.document;
    const [lists] = guesser.like(LIKE.documents, (at) => at !== single && namesListedItem(guesser, at, single));
    if (lists !== undefined) {
      columns.document = lists;
      guesser.doubts.length = doubtsBefore;
      guesser.take('click', [single], false);
    }
  }
  const { document, click } = columns;
  return (
    document >= 0 &&
    (guesser.isList(document) ||
      isPlural(document) ||
      click === document ||
      sample.areParallel(document, click) ||
      (!isRanked && namesListedItem(guesser, document, click)))
  );
}

function finishSessionRows(guesser: Guesser): void {
  const { sample } = guesser;
  const { document } = guesser.columns;
  const isLength: Test = (at) => sample.rows.every((row) => numberOf(row[at]) === itemsOf(row[document]).length);
  findActions(guesser);
  if (hasActions(guesser))
    guesser.byLikeness('target', /(doc|document|item|product|result|url|target|object)(id)?$|sku$/);
  guesser.byLikeness('click', /click/);
  // An id that goes with its query's text names the query, and no search.
  const namesSearch: Test = (at) =>
    sample.rows.length < 4 * sample.distinct(at) ||
    sample.distinct(at, guesser.columns.query) !== sample.distinct(guesser.columns.query);
  guesser.byName('session');
  guesser.take('session', guesser.like(LIKE.session, namesSearch), true);
  for (const role of ['rank', 'grade', 'vertical', 'sponsored', 'original'] as const)
    guesser.byName(
      role,
      (at) => guesser.isList(at) || sample.areParallel(at, document) || (role === 'rank' && hasActions(guesser)),
    );
  for (const role of ['count', 'region', 'intent'] as const) guesser.byName(role);
  guesser.byLikeness('count', LIKE.count, (at) => guesser.isWhole(at) && !isLength(at));
  if (guesser.table.hasHeader) return;
  const rest = guesser.all.filter((at) => guesser.isFree(at) && !guesser.isList(at));
  const before = rest.filter((at) => at < document).reverse();
  const after = rest.filter((at) => at > document);
  guesser.take('query', [...before.filter(guesser.isText), ...before, ...after], before.length === 1);
  guesser.take('count', after.filter(guesser.isWhole), false);
}

function finishResultRows(guesser: Guesser): void {
  const { columns, sample, header } = guesser;
  const isShared: Test = (column) => !sample.isUnique(column);
  const isFlag = guesser.holds((cell) => flagOf(cell) >= 0);
  guesser.byName('rank', (at) => !guesser.isText(at));
  findGrid(guesser);
  // Alone, an original position is the only rank that there is.
  const hasOtherRank: Test = (at) => columns.rank >= 0 || guesser.like(LIKE.rank).some((other) => other !== at);
  guesser.byName('original', (at) => guesser.isWhole(at) && hasOtherRank(at));
  if (columns.row < 0) guesser.byLikeness('rank', LIKE.rank, guesser.isWhole);
  guesser.byName('session', isShared);
  guesser.byName('session', (at) => plainName(header[at]) !== 'impressionid');
  guesser.byLikeness('session', LIKE.session, isShared);
  guesser.byLikeness('click', LIKE.click, isFlag);
  findActions(guesser);
  guesser.byLikeness('click', /click/, (at) => clickMarkOf(guesser.table, at, columns) !== 'flag');
  // Labels may come with an id for their query, but with no rank and no session.
  const isLog = columns.rank >= 0 || (columns.session >= 0 && !/^q/i.test(header[columns.session]));
  if (isLog)
    guesser.byLikeness('click', /^(label|target|y)$/, (at) => sample.mostly(at, (cell) => flagOf(cell) <= 1, 1));
  if (columns.click >= 0 && !hasActions(guesser)) guesser.byLikeness('session', LIKE.user, isShared);
  if (guesser.isOpen('document') && guesser.table.hasHeader) findResultsByContent(guesser);

  const keys = [columns.session, columns.query].filter((column) => column >= 0);
  const isOfSession: Test = (column) => sample.isConstant(column, keys);
  for (const role of ['count', 'region'] as const) guesser.byName(role, (at) => columns.session < 0 || isOfSession(at));
  if (columns.session >= 0) guesser.byLikeness('count', LIKE.count, (at) => guesser.isWhole(at) && isOfSession(at));
  const isChance = guesser.holds((cell) => numberOf(cell) <= 1);
  const isGrade = guesser.holds((cell) => (columns.click < 0 ? Number.isFinite : Number.isInteger)(gradeOf(cell)));
  guesser.byName('intent', isChance);
  guesser.byName('vertical', isFlag);
  // Ads are the few. A flag on most results says something else, such as that the seller pays.
  guesser.byName(
    'sponsored',
    (at) => isFlag(at) && sample.rows.filter((row) => flagOf(row[at]) > 0).length < sample.rows.length / 2,
  );
  guesser.byName('grade', isGrade);
  if (columns.click < 0 && !isLog) guesser.byLikeness('grade', /^(rating|score)$/, isGrade);
}
