import { quoted } from '../../util/errors.ts';
import type { ReadOptions, Role } from '../options.ts';
import { cellText, flagOf, gradeOf, numberOf } from '../tables/cells.ts';
import { columnsNamed, plainName } from '../tables/names.ts';
import type { Table } from '../tables/table.ts';
import { isKnownAction } from './actions.ts';
import { ACTION_NAME, clickMarkOf, holdsActions } from './click-mark.ts';
import { hasSuffixes } from './click-style.ts';
import { columnsFrom, type Columns } from './mapping.ts';
import { isDate, isFlags, isListCell, itemsOf, Sample } from './sample.ts';

export interface Guess {
  columns: Columns;
  /** Whether a row is a session, with lists in its cells. */
  hasLists: boolean;
  doubts: string[];
}

type Test = (column: number) => boolean;

/** Names that only suggest a role. */
const LIKE = {
  query: /query|keyword|search(term|text|phrase)|^search$/,
  documents: /^(?!.*click).*(doc|item|product|result|url|hit|shown|impression|serp)/,
  document: /^(?!.*click).*(doc|document|item|product|result|listing|url|hit)s?(id|key|code|no|number)s?$/,
  rank: /^(?!.*click).*((position|rank|pos)(index|number|no)?|(list|item|result)index)$/,
  session: /^((query|q)id|sess)$|(session|search|request|visit|view|serp).*(id|key|uuid|hash)$/,
  user: /^(id|userid|user|clientid|visitorid)$/,
  click: /^(?!.*(pos|rank|time|date|id$|rate|doc|url|prob)).*click/,
  time: /^(?!.*(click|book|order|purchase|publi|update|birth|check|sign|regist|item|doc|product)).*(time|timestamp|date)(utc|ms|micros)?$/,
  count: /^(n|weight|occurrences|times)$/,
};

/** Fills in the roles that the user has not given: by the columns' names, then by their likeness and content. */
export function guessColumns(table: Table, given: Partial<Columns>, options: ReadOptions = {}): Guess {
  const guesser = new Guesser(table, given, options);
  const hasLists = guesser.findDocuments();
  if (hasLists) guesser.finishSessionRows();
  else guesser.finishResultRows();
  guesser.findTimeAndPage(hasLists);
  return { columns: guesser.columns, hasLists, doubts: guesser.doubts };
}

class Guesser {
  readonly columns: Columns;
  readonly doubts: string[] = [];
  private readonly sample: Sample;
  private readonly header: string[];
  private readonly all: number[];

  constructor(
    private readonly table: Table,
    private readonly given: Partial<Columns>,
    private readonly options: ReadOptions,
  ) {
    this.columns = columnsFrom(given);
    this.sample = new Sample(table.sample);
    this.header = table.header;
    this.all = [...table.header.keys()];
  }

  /** Finds the query and the documents. Returns whether these come in lists. */
  findDocuments(): boolean {
    const { columns, sample, header } = this;
    const isRanked = columnsNamed(header, 'rank').some(this.isWhole);
    const isPlural: Test = (column) =>
      !isRanked && /(s|list)$/i.test(header[column]) && sample.mostly(column, (cell) => itemsOf(cell).length > 1, 0.5);
    this.byName('query');
    this.byLikeness('query', LIKE.query, this.isText);
    this.byName('document', this.isList);
    if (this.findListsAmongEvents()) return true;
    if (!isRanked) this.byLikeness('document', LIKE.documents, this.isList);
    this.byName('document');
    this.byName('click');
    if (!this.table.hasHeader && columns.document < 0 && header.length <= 50) this.findUnnamedLists();
    this.byLikeness('document', LIKE.document);
    this.byLikeness('document', LIKE.documents, isPlural);
    if (columns.click >= 0) this.byLikeness('document', /^(id|title|link|page|shown|serp)$/);
    if (columns.click < 0 && !header.some((name) => /click/i.test(name))) this.findSuffixes();
    const { document, click } = columns;
    return (
      document >= 0 &&
      (this.isList(document) || isPlural(document) || click === document || sample.areParallel(document, click))
    );
  }

  finishSessionRows(): void {
    const { sample } = this;
    const { document } = this.columns;
    const isLength: Test = (at) => sample.rows.every((row) => numberOf(row[at]) === itemsOf(row[document]).length);
    this.findActions();
    if (this.hasActions()) this.byLikeness('target', /(doc|document|item|product|result|url|target|object)(id)?$|sku$/);
    this.byLikeness('click', /click/);
    this.byName('session');
    this.take('session', this.like(LIKE.session), true);
    for (const role of ['rank', 'grade', 'vertical'] as const)
      this.byName(
        role,
        (at) => this.isList(at) || sample.areParallel(at, document) || (role === 'rank' && this.hasActions()),
      );
    for (const role of ['count', 'region', 'intent'] as const) this.byName(role);
    this.byLikeness('count', LIKE.count, (at) => this.isWhole(at) && !isLength(at));
    if (this.table.hasHeader) return;
    const rest = this.all.filter((at) => this.isFree(at) && !this.isList(at));
    const before = rest.filter((at) => at < document).reverse();
    const after = rest.filter((at) => at > document);
    this.take('query', [...before.filter(this.isText), ...before, ...after], before.length === 1);
    this.take('count', after.filter(this.isWhole), false);
  }

  finishResultRows(): void {
    const { columns, sample, header } = this;
    const isShared: Test = (column) => !sample.isUnique(column);
    const isFlag = this.holds((cell) => flagOf(cell) >= 0);
    this.byName('rank', (at) => !this.isText(at));
    this.findGrid();
    if (columns.row < 0) this.byLikeness('rank', LIKE.rank, this.isWhole);
    this.byName('session', isShared);
    this.byName('session', (at) => plainName(header[at]) !== 'impressionid');
    this.byLikeness('session', LIKE.session, isShared);
    this.byLikeness('click', LIKE.click, isFlag);
    this.findActions();
    this.byLikeness('click', /click/, (at) => clickMarkOf(this.table, at, columns) !== 'flag');
    // Labels may come with an id for their query, but with no rank and no session.
    const isLog = columns.rank >= 0 || (columns.session >= 0 && !/^q/i.test(header[columns.session]));
    if (isLog)
      this.byLikeness('click', /^(label|target|y)$/, (at) => sample.mostly(at, (cell) => flagOf(cell) <= 1, 1));
    if (columns.click >= 0 && !this.hasActions()) this.byLikeness('session', LIKE.user, isShared);
    if (columns.click >= 0 && this.isOpen('document') && this.table.hasHeader) this.findResultsByContent();

    const keys = [columns.session, columns.query].filter((column) => column >= 0);
    const isOfSession: Test = (column) => sample.isConstant(column, keys);
    for (const role of ['count', 'region'] as const) this.byName(role, (at) => columns.session < 0 || isOfSession(at));
    if (columns.session >= 0) this.byLikeness('count', LIKE.count, (at) => this.isWhole(at) && isOfSession(at));
    const isChance = this.holds((cell) => numberOf(cell) <= 1);
    const isGrade = this.holds((cell) => (columns.click < 0 ? Number.isFinite : Number.isInteger)(gradeOf(cell)));
    this.byName('intent', isChance);
    this.byName('vertical', isFlag);
    this.byName('grade', isGrade);
    if (columns.click < 0 && !isLog) this.byLikeness('grade', /^(rating|score)$/, isGrade);
  }

  findTimeAndPage(hasLists: boolean): void {
    const isSmall =
      (limit: number): Test =>
      (at) =>
        this.isWhole(at) && this.sample.mostly(at, (cell) => numberOf(cell) <= limit, 1);
    const isTime = this.holds(isDate);
    this.byName('time', (at) => isTime(at) || (/timestamp/i.test(this.header[at]) && this.isWhole(at)));
    this.take('time', this.like(LIKE.time, isTime), true);
    this.byName('page', isSmall(1000));
    if (hasLists) this.byName('offset', isSmall(10_000));
  }

  /** In a stream of events, a search's row may hold a list, and a click's row one document in another column. */
  private findListsAmongEvents(): boolean {
    const { sample, header } = this;
    const [single] = columnsNamed(header, 'document').filter((at) => !/(s|list)$/i.test(header[at]));
    const isList: Test = (at) =>
      at !== single &&
      /(s|list|shown)$/i.test(header[at]) &&
      sample.mostly(at, (cell) => itemsOf(cell).length > 1, 0.5) &&
      sample.rows.every((row) => !cellText(row[at]) || !cellText(row[single]));
    const [lists] = single === undefined ? [] : this.like(LIKE.documents, isList);
    if (lists === undefined || (this.columns.document >= 0 && this.columns.document !== lists)) return false;
    this.take('document', [lists], true);
    this.take('target', [single], true);
    this.byName('click');
    return true;
  }

  private hasActions(): boolean {
    return this.columns.click >= 0 && holdsActions(this.table, this.columns.click);
  }

  /** A column of actions is known by its values, or else by its name. */
  private findActions(): void {
    const { header, options } = this;
    if (!this.isOpen('click')) return;
    const { document, target } = this.columns;
    const sample = new Sample(
      this.sample.rows.filter((row) => document < 0 || cellText(row[document]) || cellText(row[target])),
    );
    const named = [...(options.clickActions ?? []), ...(options.shownActions ?? [])].map((name) => name.toLowerCase());
    const candidates = this.all.filter((at) => this.isFree(at) && holdsActions(this.table, at));
    const holding = (test: (cell: unknown) => boolean): number[] =>
      candidates.filter((at) => sample.filled(at).some(test));
    const isNamed: Test = (at) => ACTION_NAME.test(plainName(header[at].split('.').pop()!));
    this.take('click', holding((cell) => named.includes(cellText(cell).toLowerCase())).slice(0, 1), true);
    this.take(
      'click',
      holding((cell) => isKnownAction(cell, options))
        .filter(isNamed)
        .slice(0, 1),
      true,
    );
    this.take(
      'click',
      holding((cell) => /^(impression|click)$/i.test(cellText(cell))),
      false,
    );
    const hasOtherClicks = header.some((name) => /click/i.test(name));
    if (!hasOtherClicks)
      this.take(
        'click',
        candidates.filter((at) => isNamed(at) && /^(act|event)/i.test(header[at]) && sample.distinct(at) > 1),
        false,
      );
  }

  private findGrid(): void {
    const [row, column] = (['row', 'column'] as const).map(
      (role) =>
        this.given[role] ?? columnsNamed(this.header, role).find((at) => this.isFree(at) && this.isWhole(at)) ?? -1,
    );
    if (this.columns.rank < 0 && row >= 0 && column >= 0) Object.assign(this.columns, { row, column });
  }

  private findSuffixes(): void {
    const { columns } = this;
    const candidates = columns.document < 0 ? this.all : [columns.document];
    const marked = candidates.find(this.holds(hasSuffixes));
    if (marked !== undefined && this.isOpen('click')) columns.document = columns.click = marked;
  }

  /** Where names mislead: ranks count up from the top of each search, and documents differ within it. */
  private findResultsByContent(): void {
    const { sample, columns } = this;
    const { rows } = sample;
    const keys = [columns.session, columns.query].filter((column) => column >= 0);
    const free = this.all.filter(this.isFree);
    const countsUp: Test = (at) =>
      rows.filter((row, k) => k && numberOf(row[at]) === numberOf(rows[k - 1][at]) + 1).length >= 0.5 * rows.length &&
      !sample.isUnique(at);
    const differs: Test = (at) =>
      sample.distinct(...keys, at) >= 0.9 * rows.length && !countsUp(at) && !sample.mostly(at, isDate);
    const isNamed: Test = (at) => /doc|item|product|result|url|sku/i.test(this.header[at]);
    if (columns.session < 0) return;
    this.take(
      'document',
      [...free.filter(isNamed), ...free.filter((at) => !isNamed(at) && this.isText(at))].filter(differs),
      false,
    );
    if (columns.document >= 0) this.take('rank', free.filter(countsUp), false);
  }

  /** The clicks are a list of flags, and the documents the list that is most often as long. */
  private findUnnamedLists(): void {
    const { all, sample, columns } = this;
    const flags = all.filter((a) => sample.mostly(a, isFlags) && all.some((b) => a !== b && sample.areParallel(a, b)));
    const binary = flags.filter(this.holds((cell) => itemsOf(cell).every((item) => flagOf(item) <= 1)));
    this.take('click', (binary.length ? binary : flags).reverse(), true);
    const shares = all.map((at) => (this.isFree(at) ? sample.parallelShare(at, columns.click) : 0));
    const best = all.filter((at) => shares[at] > 0.5 && shares[at] === Math.max(...shares));
    this.take('document', best.some(this.isList) ? best.filter(this.isList) : best, true);
  }

  private byName(role: Role, test: Test = () => true): void {
    if (this.isOpen(role)) this.take(role, columnsNamed(this.header, role).filter(test), true);
  }

  private byLikeness(role: Role, pattern: RegExp, test?: Test): void {
    if (this.isOpen(role)) this.take(role, this.like(pattern, test), false);
  }

  private like(pattern: RegExp, test: Test = () => true): number[] {
    return this.all.filter((column) => pattern.test(plainName(this.header[column])) && test(column));
  }

  private take(role: Role, candidates: number[], isSure: boolean): void {
    const [best, second] = candidates.filter(this.isFree);
    if (best === undefined || !this.isOpen(role)) return;
    this.columns[role] = best;
    const isContested = second !== undefined && ['document', 'rank', 'click'].includes(role);
    const rival = isContested ? `, though ${quoted(this.header[second])} might be` : '';
    if (!isSure || isContested)
      this.doubts.push(`column ${quoted(this.header[best])} was taken as the ${role}${rival}`);
  }

  private isOpen(role: Role): boolean {
    return this.columns[role] < 0 && !(role in this.given);
  }

  private holds(test: (cell: unknown) => boolean): Test {
    return (column) => this.sample.mostly(column, test);
  }

  private readonly isFree: Test = (column) => !Object.values(this.columns).includes(column);
  private readonly isList = this.holds(isListCell);
  private readonly isText = this.holds((cell) => !isListCell(cell) && Number.isNaN(numberOf(cell)));
  private readonly isWhole = this.holds((cell) => Number.isInteger(numberOf(cell)) && !/,/.test(cellText(cell)));
}
