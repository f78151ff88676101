import { quoted } from '../../util/errors.ts';
import { cellText, flagOf, gradeOf, numberOf } from '../cells.ts';
import { ROLES, type Role } from '../options.ts';
import { columnsNamed, plainName } from './names.ts';
import { isFlags, isListCell, itemsOf, Sample } from './sample.ts';
import type { Table } from './table.ts';

/** The column of each role; -1 for none. */
export type Columns = Record<Role, number>;

export interface Guess {
  columns: Columns;
  /** Whether a row is a session, with lists in its cells. */
  hasLists: boolean;
  doubts: string[];
}

/** Fills in the roles that the user has not given: by the columns' names, then by their likeness and content. */
export function guessColumns(table: Table, given: Partial<Columns>): Guess {
  const { header } = table;
  const sample = new Sample(table.sample);
  const columns = Object.fromEntries(ROLES.map((role) => [role, given[role] ?? -1])) as Columns;
  const doubts: string[] = [];
  const isFree = (column: number): boolean => !Object.values(columns).includes(column);
  const like = (pattern: RegExp): number[] => [...header.keys()].filter((at) => pattern.test(plainName(header[at])));
  const take = (role: Role, candidates: number[], test: (column: number) => boolean, isSure: boolean): void => {
    if (columns[role] >= 0 || role in given) return;
    const [best, second] = candidates.filter((column) => isFree(column) && test(column));
    if (best === undefined) return;
    columns[role] = best;
    const isContested = second !== undefined && ['document', 'rank', 'click'].includes(role);
    const rival = isContested ? `, though ${quoted(header[second])} might be` : '';
    if (!isSure || isContested) doubts.push(`column ${quoted(header[best])} was taken as the ${role}${rival}`);
  };
  const named = (role: Role, test: (column: number) => boolean = any): void =>
    take(role, columnsNamed(header, role), test, true);
  const guessed = (role: Role, candidates: number[], test: (column: number) => boolean = any): void =>
    take(role, candidates, test, false);
  const holds = (test: (cell: unknown) => boolean) => (column: number) => sample.mostly(column, test);
  const isText = holds((cell) => !isListCell(cell) && Number.isNaN(numberOf(cell)));
  const isWhole = (cell: unknown): boolean => Number.isInteger(numberOf(cell));
  const all = [...header.keys()];

  named('query');
  guessed('query', like(/query|keyword|search(term|text|phrase)|^search$/), isText);
  const lists = all.filter(holds(isListCell));
  const isList = (column: number): boolean => lists.includes(column);
  take('document', columnsNamed(header, 'document'), isList, true);
  guessed('document', like(/^(?!.*click).*(doc|item|product|result|url|hit|shown|impression|serp)/), isList);
  named('document');
  named('click');
  if (!table.hasHeader && columns.document < 0 && all.length <= 50) {
    const flags = all.filter(
      (at) => sample.mostly(at, isFlags) && all.some((b) => b !== at && sample.areParallel(at, b)),
    );
    const binary = flags.filter(holds((cell) => itemsOf(cell).every((item) => flagOf(item) <= 1)));
    take('click', (binary.length ? binary : flags).reverse(), any, true);
    if (columns.click >= 0) {
      const shares = all.map((at) => (isFree(at) ? sample.parallelShare(at, columns.click) : 0));
      const best = all.filter((at) => shares[at] > 0.5 && shares[at] === Math.max(...shares));
      take('document', best.some(isList) ? best.filter(isList) : best, any, true);
    }
  }
  guessed(
    'document',
    like(/^(?!.*click).*(doc|document|item|product|result|listing|url|hit)s?(id|key|code|no|number)s?$/),
  );
  guessed(
    'document',
    like(/^(id|title|link|page|impressions|shown|results|serp)$/),
    (at) => columns.click >= 0 && !/^impr/i.test(header[at]),
  );

  const { document } = columns;
  const isSpacedList = (): boolean =>
    columns.click >= 0 &&
    sample.areParallel(document, columns.click) &&
    sample.mostly(columns.click, (cell) => !/^\d+,0+$/.test(cellText(cell)), 0.2);
  const isPlural = (): boolean =>
    /(s|list)$/i.test(header[document]) && sample.mostly(document, (cell) => itemsOf(cell).length > 1, 0.5);
  const hasLists = document >= 0 && (lists.includes(document) || isSpacedList() || isPlural());

  if (hasLists) {
    guessed('click', like(/click/));
    for (const role of ['rank', 'grade', 'vertical'] as const) named(role, (at) => sample.areParallel(at, document));
    for (const role of ['count', 'region', 'intent'] as const) named(role);
    guessed('count', like(/^(n|weight|occurrences|times)$/), holds(isWhole));
    if (!table.hasHeader) {
      const rest = all.filter((at) => isFree(at) && !lists.includes(at));
      const before = rest.filter((at) => at < document);
      take('query', [...before.filter(isText).reverse(), ...before.reverse(), ...rest], any, before.length === 1);
      guessed(
        'count',
        rest.filter((at) => at > document),
        holds(isWhole),
      );
    }
    return { columns, hasLists, doubts };
  }

  named('rank');
  guessed('rank', like(/(position|rank|pos)(index|number|no)?$/), holds(isWhole));
  const isShared = (column: number): boolean => !sample.isUnique(column);
  take('session', columnsNamed(header, 'session'), isShared, true);
  take('session', columnsNamed(header, 'session'), (at) => plainName(header[at]) !== 'impressionid', true);
  guessed('session', like(/^(query|q)id$|(session|search|request|visit|view|serp).*(id|key|uuid|hash)$/), isShared);
  const isFlag = holds((cell) => flagOf(cell) >= 0);
  guessed('click', like(/^(?!.*(pos|rank|time|date|id$|rate|doc|url|prob)).*click/), isFlag);
  guessed(
    'click',
    like(/^(action|event)(name|type)?$/),
    holds((cell) => /^(click|impression|view)/i.test(cellText(cell))),
  );
  const isLog = columns.rank >= 0 || (columns.session >= 0 && !/^q/i.test(header[columns.session]));
  if (isLog) guessed('click', like(/^(label|target|y)$/), (at) => sample.mostly(at, (cell) => flagOf(cell) <= 1, 1));
  if (columns.click >= 0) guessed('session', like(/^(id|userid|user|clientid|visitorid)$/), isShared);

  const keys = [columns.session, columns.query].filter((column) => column >= 0);
  const isOfSession = (column: number): boolean => columns.session < 0 || sample.isConstant(column, keys);
  for (const role of ['count', 'region'] as const) named(role, isOfSession);
  named(
    'intent',
    holds((cell) => numberOf(cell) <= 1),
  );
  named('vertical', isFlag);
  const isGrade = holds((cell) => (columns.click < 0 ? gradeOf(cell) > -Infinity : Number.isInteger(gradeOf(cell))));
  named('grade', isGrade);
  if (columns.click < 0 && !isLog) take('grade', like(/^(rating|score)$/), isGrade, true);
  return { columns, hasLists, doubts };
}

function any(): boolean {
  return true;
}
