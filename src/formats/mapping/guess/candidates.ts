import { partition } from '../../../util/arrays.ts';
import { range, sum } from '../../../util/math.ts';
import type { ReadOptions } from '../../options.ts';
import { cellText, isMissing, numberOf } from '../../tables/cells.ts';
import { plainName } from '../../tables/names.ts';
import type { Table } from '../../tables/table.ts';
import { meaningOf, UNKNOWN_TIER } from '../actions.ts';
import { columnsFrom, hasRole, type Columns, type Mapping } from '../mapping.ts';
import { ACTION_NAME, clickReadings, holdsActions } from './clicks.ts';
import { NAME, type Names } from './names.ts';
import { combined, countOf, Results, type TriedLists } from './results.ts';
import { isListCell, isRecentDate, isWrittenDate, most, Sample } from './sample.ts';
import { clickSign, documentSign, isCounter, querySign, rankSign, sessionSign } from './signs.ts';

/** The roles that values decide, in the order in which they are filled. */
export const TRIED = ['rank', 'session', 'page', 'document', 'query', 'click'] as const;
export type TriedRole = (typeof TRIED)[number];

/** One way to read a table's first rows, and how much it looks like a click log. */
export interface Candidate {
  results: Results;
  columns: Columns;
  lists: TriedLists;
  style: Mapping['clicks'];
  clicks?: boolean[];
  /** The part of the click's points that is for its fall with the rank. */
  falls?: number;
  /** By role: the points for its column's name, and for its values. */
  names: Record<TriedRole, number>;
  values: Record<TriedRole, number>;
  /** Of the values alone, and with the names. */
  fit: number;
  total: number;
}

/** How many partial mappings are followed, and how many columns without a telling name are tried. */
const [BEAM, UNNAMED] = [10, 80];
/** How far behind the best one may be, and still catch up with the roles that are yet to be filled. */
const MARGIN = { total: 7, fit: 5 };
/** What the lack of a document or of a click costs. */
const LACK = -5;

/** A search for the mappings of a table that look most like a click log. */
export class Candidates {
  readonly sample: Sample;
  private readonly all: number[];

  constructor(
    private readonly table: Table,
    private readonly names: Names,
    private readonly given: Partial<Columns>,
    private readonly options: ReadOptions,
  ) {
    this.sample = new Sample(table.sample);
    const named = TRIED.flatMap((role) => names.proposed(role, NAME.faint).slice(0, 20));
    this.all = [...new Set([...named, ...range(Math.min(UNNAMED, table.header.length))])].filter(
      (at) => !hasRole(given, at),
    );
  }

  /** The best first. A row may be a result or hold a list, and a column may name the kind of each row. */
  search(hasLists?: boolean): Candidate[] {
    const actions = this.choices('click').filter((at) => at >= 0 && this.actionSign(at) !== undefined);
    const lists = this.choices('document').filter((at) => at >= 0 && (hasLists || this.holdsLists(at)));
    const shapes = [...(hasLists && lists.length ? [] : [-1]), ...(hasLists === false ? [] : lists.slice(0, 8))];
    return [-1, ...actions.slice(0, 4)]
      .flatMap((action) => shapes.flatMap((list) => (list >= 0 && list === action ? [] : this.beam(list, action))))
      .sort((a, b) => b.total - a.total);
  }

  private choices(role: TriedRole): number[] {
    return role in this.given ? [this.given[role]!] : [-1, ...this.all];
  }

  /** Queries and titles fall into words too, so a list without brackets needs a name or items that look like ids. */
  private holdsLists(column: number): boolean {
    const { sample } = this;
    if (sample.mostly(column, (cell) => /^[\w.-]*$/.test(cellText(cell)), 0.6)) return false;
    const several = sample.items(column).filter(({ length }) => length > 1);
    if (sample.mostly(column, isListCell)) return several.length > 0 || sample.rows.length < 20;
    if (!several.length || 2 * several.length < sample.filled(column).length || sample.mostly(column, isWrittenDate))
      return false;
    const items = several.flat().map(cellText);
    const areIds =
      sample.separator(column) !== ' ' || items.filter((item) => /[\d/]/.test(item)).length > 0.8 * items.length;
    return (
      this.namePoints('document', column) > 0 ||
      (areIds && (items.length > 2.5 * several.length || !this.table.hasHeader))
    );
  }

  /** Undefined unless the column could name actions. */
  private actionSign(column: number): number | undefined {
    if (!holdsActions(this.table, column, this.options)) return undefined;
    const meanings = [...new Set(this.sample.filled(column).map(cellText))].map((name) =>
      meaningOf(name, this.options),
    );
    const isNamed = this.namePoints('click', column, true) > 0;
    const shows = meanings.some(({ as, tier }) => as === 'shown' && tier < UNKNOWN_TIER);
    if (meanings.some(({ as }) => as === 'click')) return shows ? 6 : isNamed ? 2 : undefined;
    return isNamed && (shows || meanings.length > 1 || 'click' in this.given) ? LACK - 1 : undefined;
  }

  private beam(lists: number, action: number): Candidate[] {
    const { rows } = this.sample;
    let shown = range(rows.length);
    if (action >= 0) {
      // The action that fills the most cells is taken to show the results.
      const kinds = [...partition(shown, (row) => cellText(rows[row][action]).toLowerCase())]
        .filter(([name]) => meaningOf(name, this.options).as !== 'click')
        .map(([, same]) => same.filter((row) => lists < 0 || this.sample.items(lists)[row].length));
      const cellsIn = (same: number[]): number =>
        sum(same.map((row) => rows[row].filter((cell) => !isMissing(cell)).length));
      shown = kinds.sort((a, b) => cellsIn(b) - cellsIn(a))[0] ?? shown;
    }
    const results = new Results(this.sample, shown, lists);
    const fixed: Partial<Columns> = {
      ...this.given,
      ...(lists >= 0 && { document: lists }),
      ...(action >= 0 && { click: action }),
    };
    const sign = action < 0 ? undefined : this.actionSign(action);
    // Where the named id and rank give long lists, one for each id, no others need be tried.
    const [session, rank] = (['session', 'rank'] as const).map(
      (role) => fixed[role] ?? this.names.proposed(role, NAME.known)[0] ?? -1,
    );
    const [named] = lists < 0 && session >= 0 && rank >= 0 ? this.scored(results, columnsFrom({ session, rank })) : [];
    if (named?.values.rank > 6 && named.values.session > -0.1) Object.assign(fixed, { session, rank });
    let best = this.scored(results, columnsFrom(fixed), sign);
    for (const role of TRIED.filter((one) => !(one in fixed))) {
      const fitting = this.all.filter((at) => this.mayBe(role, at, results));
      const next = best.flatMap((candidate) =>
        fitting
          .filter((at) => mayFill(candidate, role, at))
          .flatMap((at) => this.scored(results, { ...candidate.columns, [role]: at }, sign))
          .filter((filled) => role !== 'click' || isClickSupported(filled)),
      );
      // Those that the values alone favour are followed too, since names may mislead.
      const top = (key: 'total' | 'fit'): Candidate[] =>
        [...best, ...next]
          .sort((a, b) => b[key] - a[key])
          .filter((one, at, [first]) => at < BEAM && first[key] - one[key] < MARGIN[key]);
      best = [...new Set([...top('total'), ...top('fit')])];
    }
    return best;
  }

  /** Whether a column's cells are of a role's type. */
  private mayBe(role: TriedRole, column: number, results: Results): boolean {
    const hasLists = results.lists >= 0;
    const isKnown = this.names.isKnown(role, column);
    const isNamed = this.namePoints(role, column) > 0;
    if (role === 'click') return isNamed || this.sample.filled(column).length > 0;
    const isItem = hasLists && role === 'rank';
    if (isItem && !this.sample.areParallel(column, results.lists)) return false;
    const cells = results.cells(column, isItem).filter((cell) => !isMissing(cell));
    if (!cells.length) return isNamed && role !== 'page';
    if (role === 'rank' || role === 'page') {
      const numbers = cells.map(numberOf);
      if (isCounter(results, column, false) || (role === 'page' && hasLists)) return false;
      if (isNamed && role === 'rank') return 2 * numbers.filter((number) => number <= 1000).length > numbers.length;
      return (
        most(cells, (cell) => Number.isInteger(numberOf(cell)) && numberOf(cell) <= 1000) &&
        numbers.some((one) => one <= 1) &&
        numbers.some((one) => one >= (role === 'rank' ? 2 : 1))
      );
    }
    // With times, a user's rows that repeat a list are merged as such, and only within a visit.
    const isUser = role === 'session' && hasLists && this.names.points('user', column) > 0;
    if (isUser && this.all.some((at) => this.sample.mostly(at, isRecentDate))) return false;
    if (most(cells, isListCell)) return role === 'query' && isNamed;
    // An id such as arXiv's has a point too.
    const isMeasure = (cell: unknown): boolean =>
      cellText(cell).includes('.') && numberOf(cell) % 1 > 0 && !(isKnown && numberOf(cell) > 100);
    return !most(cells, isWrittenDate) && !most(cells, isMeasure, 0.5);
  }

  private namePoints(role: TriedRole, column: number, isAction = false): number {
    return this.sample.once(['name', role, column, isAction], () => this.weighName(role, column, isAction));
  }

  private weighName(role: TriedRole, column: number, isAction: boolean): number {
    const { names, table } = this;
    if (column < 0) return 0;
    if (role in this.given) return NAME.known;
    if (isAction && ACTION_NAME.test(plainName(table.header[column].split('.').pop()!))) return 3;
    // A grid's rows count as pages do. Such names also stand on columns that change nothing.
    if (role === 'page')
      return Math.max(names.points('page', column), names.points('row', column)) > 0 ? 0 : 3 * NAME.none;
    const points = names.points(role, column);
    if (role === 'rank')
      return Math.max(
        points,
        Math.min(3, names.points('column', column)),
        names.isKnown('original', column) ? 1 : -Infinity,
      );
    // Many numbers go with a search, such as its time or its count of hits.
    const isOtherNumber = role === 'query' ? (cell: unknown) => numberOf(cell) < Infinity : isRecentDate;
    return points > 0 || role === 'click' || !this.sample.mostly(column, isOtherNumber) ? points : points - 2;
  }

  /** One candidate for each way to read the click column. `actionSign` is given if that names actions. */
  private scored(results: Results, columns: Columns, actionSign?: number): Candidate[] {
    const { rank, session, page, document, query, click } = columns;
    const lists = results.listsOf(columns);
    const key = [rank, session, page, query];
    const names = Object.fromEntries(
      TRIED.map((role) => [role, this.namePoints(role, columns[role], role === 'click' && actionSign !== undefined)]),
    ) as Candidate['names'];
    if (!this.table.hasHeader && results.lists >= 0) {
      // Without names, the query stands before the documents, and the clicks after them.
      Object.assign(
        names,
        { document: NAME.faint },
        query === document - 1 && query >= 0 && { query: NAME.faint },
        click > document && { click: NAME.faint },
      );
    }
    const signs = {
      rank: results.once(['rank', ...key], () => rankSign(results, columns, lists)),
      session: results.once(['session', ...key, results.lists < 0 || click], () =>
        sessionSign(results, columns, lists),
      ),
      page: 0,
      document:
        document < 0
          ? LACK
          : results.once(['document', document, ...key], () =>
              this.isNoDocument(results, document) ? -20 : documentSign(results, columns, lists),
            ),
      query:
        query < 0 || document < 0
          ? 0
          : results.once(['query', document, ...key], () =>
              querySign(results.codes(query), results.codes(document, true), lists),
            ),
    };
    if ('session' in this.given) signs.session = 0;
    const candidate = (style: Mapping['clicks'], points: number): Candidate => {
      const values = { ...signs, click: points };
      const fit = sum(Object.values(values));
      return { results, columns, lists, style, names, values, fit, total: fit + sum(Object.values(names)) };
    };
    if (actionSign !== undefined) return [candidate('action', actionSign)];
    if (click < 0) return [candidate('none', LACK)];
    return clickReadings(results, columns, this.table.header[click], 'click' in this.given)
      .map(({ style, clicks, points }) => {
        const falls = results.once(['click', click, style, style === 'flag' || document, ...key], () =>
          clickSign(clicks, lists),
        );
        return { ...candidate(style, points + falls), clicks, falls };
      })
      .sort((a, b) => b.total - a.total)
      .slice(0, 1);
  }

  /** A counter, or a list of scores. CLAX numbers the pairs of its lists as they come. */
  private isNoDocument(results: Results, column: number): boolean {
    if ('document' in this.given || (results.lists >= 0 && this.names.isKnown('document', column))) return false;
    return results.once(
      ['counter', column],
      () =>
        isCounter(results, column, true) ||
        (results.lists >= 0 && results.cells(column, true).some((item) => numberOf(item) % 1 > 0)),
    );
  }
}

/** Whether a column is free for a role, and worth trying. */
function mayFill({ results, columns, values }: Candidate, role: TriedRole, column: number): boolean {
  if (hasRole(columns, column)) return role === 'click' && column === results.lists;
  if (role === 'page') return columns.rank >= 0 && values.session < -0.1;
  if (role !== 'query' || columns.session < 0 || results.lists >= 0) return true;
  // Even the id of a visit has far fewer queries than results.
  const ids = results.codes(columns.session);
  const repeats = (codes: Int32Array): number => results.length - countOf(codes);
  return results.once(
    ['shared', columns.session, column],
    () => repeats(combined(ids, results.codes(column))) >= repeats(ids) / 2 - 10,
  );
}

/** A name must not be contradicted by the values. Without one, they must come again as documents do. */
export function isDocumentSupported({ names, values }: Candidate): boolean {
  return values.document > (names.document > 0 ? -4 : 1);
}

/** Without a name for it, a click column must name documents of its lists, or fall with the rank. */
function isClickSupported({ names, values, style, clicks, falls }: Candidate): boolean {
  if (style === 'ids' || style === 'suffix') return values.click > 2 || (names.click > 0 && values.click > LACK);
  if (
    names.click > NAME.faint ||
    (names.click > 0 && (style !== 'flag' || values.click >= 0) && clicks!.includes(true))
  )
    return true;
  // Any small numbers could pass for ranks, so nearly all must fit their lists.
  return falls! > 1 && names.click + values.click > (style === 'ranks' ? 2.5 : 0);
}
