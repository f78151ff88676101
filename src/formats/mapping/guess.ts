import { quoted } from '../../util/errors.ts';
import { cellText, flagOf, gradeOf, numberOf } from '../tables/cells.ts';
import { ROLES, type Role } from '../options.ts';
import { clickMarkOf } from './click-mark.ts';
import { columnsNamed, plainName } from '../tables/names.ts';
import { isFlags, isListCell, itemsOf, Sample } from './sample.ts';
import type { Table } from '../tables/table.ts';

/** The column of each role; -1 for none. */
export type Columns = Record<Role, number>;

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
  session: /^(query|q)id$|(session|search|request|visit|view|serp).*(id|key|uuid|hash)$/,
  user: /^(id|userid|user|clientid|visitorid)$/,
  click: /^(?!.*(pos|rank|time|date|id$|rate|doc|url|prob)).*click/,
  count: /^(n|weight|occurrences|times)$/,
};

/** Fills in the roles that the user has not given: by the columns' names, then by their likeness and content. */
export function guessColumns(table: Table, given: Partial<Columns>): Guess {
  const guesser = new Guesser(table, given);
  const hasLists = guesser.findDocuments();
  if (hasLists) guesser.finishSessionRows();
  else guesser.finishResultRows();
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
  ) {
    this.columns = Object.fromEntries(ROLES.map((role) => [role, given[role] ?? -1])) as Columns;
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
    if (!isRanked) this.byLikeness('document', LIKE.documents, this.isList);
    this.byName('document');
    this.byName('click');
    if (!this.table.hasHeader && columns.document < 0 && header.length <= 50) this.findUnnamedLists();
    this.byLikeness('document', LIKE.document);
    this.byLikeness('document', LIKE.documents, isPlural);
    if (columns.click >= 0) this.byLikeness('document', /^(id|title|link|page|shown|serp)$/);
    const { document, click } = columns;
    return document >= 0 && (this.isList(document) || isPlural(document) || sample.areParallel(document, click));
  }

  finishSessionRows(): void {
    const { sample } = this;
    const { document } = this.columns;
    const isLength: Test = (at) => sample.rows.every((row) => numberOf(row[at]) === itemsOf(row[document]).length);
    this.byLikeness('click', /click/);
    for (const role of ['rank', 'grade', 'vertical'] as const)
      this.byName(role, (at) => this.isList(at) || sample.areParallel(at, document));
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
    const isAction = this.holds((cell) => /^(click|impression|view|select_item)/i.test(cellText(cell)));
    this.byName('rank');
    this.byLikeness('rank', LIKE.rank, this.isWhole);
    this.byName('session', isShared);
    this.byName('session', (at) => plainName(header[at]) !== 'impressionid');
    this.byLikeness('session', LIKE.session, isShared);
    this.byLikeness('click', LIKE.click, isFlag);
    this.byLikeness('click', /^(action|event)(name|type)?$/, isAction);
    this.byLikeness('click', /click/, (at) => !['flag', 'event'].includes(clickMarkOf(this.table, at, columns)));
    // Labels may come with an id for their query, but with no rank and no session.
    const isLog = columns.rank >= 0 || (columns.session >= 0 && !/^q/i.test(header[columns.session]));
    if (isLog)
      this.byLikeness('click', /^(label|target|y)$/, (at) => sample.mostly(at, (cell) => flagOf(cell) <= 1, 1));
    if (columns.click >= 0) this.byLikeness('session', LIKE.user, isShared);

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

  private byLikeness(role: Role, pattern: RegExp, test: Test = () => true): void {
    const isLike: Test = (column) => pattern.test(plainName(this.header[column])) && test(column);
    if (this.isOpen(role)) this.take(role, this.all.filter(isLike), false);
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
