import { range } from '../../../util/math.ts';
import type { ReadOptions } from '../../options.ts';
import { cellText, flagOf, isMissing, numberOf } from '../../tables/cells.ts';
import { plainName } from '../../tables/names.ts';
import type { Table } from '../../tables/table.ts';
import { meaningOf, UNKNOWN_TIER } from '../actions.ts';
import { hasRole, type Columns } from '../mapping.ts';
import { ACTION_NAME, holdsActions } from './clicks.ts';
import { NAME, type Names } from './names.ts';
import type { Results } from './results.ts';
import { isListCell, isRecentDate, isWrittenDate, most, Sample } from './sample.ts';
import { isCounter } from './signs.ts';

/** The roles that values decide, in the order in which they are filled. */
export const TRIED = ['rank', 'session', 'page', 'document', 'query', 'click'] as const;
export type TriedRole = (typeof TRIED)[number];

/** What the lack of a document or of a click costs, in points. */
export const LACK = -5;
/** How many columns without a telling name are tried. */
const UNNAMED = 80;

/** The roles that each column could have, by its name and by the type of its cells. */
export class Proposals {
  readonly sample: Sample;
  /** The free columns that are worth trying, and those of them whose names leave no doubt. */
  readonly all: number[];
  readonly known: number[];

  constructor(
    readonly table: Table,
    private readonly names: Names,
    readonly given: Partial<Columns>,
    readonly options: ReadOptions,
  ) {
    this.sample = new Sample(table.sample);
    const named = TRIED.flatMap((role) => names.proposed(role, NAME.faint).slice(0, 20));
    this.all = [...new Set([...named, ...range(Math.min(UNNAMED, table.header.length))])].filter(
      (at) => !hasRole(given, at),
    );
    this.known = this.all.filter((at) => TRIED.some((role) => this.namePoints(role, at, role === 'click') >= 3));
  }

  /** Queries and titles fall into words too, so a list without brackets needs a name or items that look like ids. */
  holdsLists(column: number): boolean {
    const { sample } = this;
    if (sample.mostly(column, (cell) => /^[\w.-]*$/.test(cellText(cell)), 0.6)) return false;
    const several = sample.items(column).filter(({ length }) => length > 1);
    if (sample.mostly(column, isListCell)) return several.length > 0 || sample.rows.length < 20;
    if (!several.length || 2 * several.length < sample.filled(column).length || sample.mostly(column, isWrittenDate))
      return false;
    const items = several.flat().map(cellText);
    const areIds =
      sample.separator(column) !== ' ' || items.filter((item) => /[\d/]/.test(item)).length > 0.8 * items.length;
    if (this.namePoints('document', column) > 0)
      return areIds || /(s|list|shown)$/i.test(this.table.header[column]) || 'document' in this.given;
    return areIds && (items.length > 2.5 * several.length || !this.table.hasHeader);
  }

  /** Undefined unless the column could name actions. */
  actionSign(column: number): number | undefined {
    if (!holdsActions(this.table, column, this.options)) return undefined;
    const meanings = [...new Set(this.sample.filled(column).map(cellText))].map((name) =>
      meaningOf(name, this.options),
    );
    const isNamed = this.namePoints('click', column, true) > 0;
    const shows = meanings.some(({ as, tier }) => as === 'shown' && tier < UNKNOWN_TIER);
    if (meanings.some(({ as }) => as === 'click')) return shows ? 6 : isNamed ? 2 : undefined;
    return isNamed && (shows || meanings.length > 1 || 'click' in this.given) ? LACK - 1 : undefined;
  }

  /** Whether a column's cells are of a role's type. */
  mayBe(role: TriedRole, column: number, results: Results): boolean {
    const hasLists = results.lists >= 0;
    const isKnown = this.names.isKnown(role, column);
    const isNamed = this.namePoints(role, column) > 0;
    if (role === 'click') return isNamed || this.sample.filled(column).length > 0;
    const isItem = hasLists && role === 'rank';
    if (isItem && (!this.sample.areParallel(column, results.lists) || this.names.isKnown('original', column)))
      return false;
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
    if (most(cells, isListCell))
      return role === 'query' && isNamed && !(hasLists && this.sample.areParallel(column, results.lists));
    if (role === 'query' && !isNamed && most(cells, (cell) => flagOf(cell) <= 1, 1)) return false;
    // An id such as arXiv's has a point too.
    const isMeasure = (cell: unknown): boolean =>
      cellText(cell).includes('.') && Math.abs(numberOf(cell)) % 1 > 0 && !(isKnown && numberOf(cell) > 100);
    return !most(cells, isWrittenDate) && !most(cells, isMeasure, 0.5);
  }

  namePoints(role: TriedRole, column: number, isAction = false): number {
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
    // Alone, an original position is the only rank that there is.
    if (role === 'rank' && names.isKnown('original', column)) return NAME.faint;
    if (role === 'rank') return Math.max(points, Math.min(3, names.points('column', column)));
    // Many numbers go with a search, such as its time or its count of hits.
    const isOtherNumber = role === 'query' ? (cell: unknown) => numberOf(cell) < Infinity : isRecentDate;
    return points > 0 || role === 'click' || !this.sample.mostly(column, isOtherNumber) ? points : points - 2;
  }

  /**
   * The most points that a column can get as the document: none for a counter or a list of scores. Under a known name,
   * each query may number its own documents, and CLAX numbers the pairs in its lists as they come.
   */
  mostAsDocument(results: Results, column: number): number {
    const isKnown = this.names.isKnown('document', column);
    if ('document' in this.given || (results.lists >= 0 && isKnown)) return Infinity;
    return results.once(['counter', column], () => {
      const areScores = results.lists >= 0 && results.cells(column, true).some((item) => numberOf(item) % 1);
      if (areScores || isCounter(results, column, !isKnown)) return 4 * LACK;
      return isCounter(results, column, true) ? -1 : Infinity;
    });
  }
}
