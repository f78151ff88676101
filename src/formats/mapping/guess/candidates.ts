import { partition } from '../../../util/arrays.ts';
import { range, sum } from '../../../util/math.ts';
import { cellText, isMissing } from '../../tables/cells.ts';
import { meaningOf } from '../actions.ts';
import { columnsFrom, hasRole, type Columns, type Mapping } from '../mapping.ts';
import { clickReadings } from './clicks.ts';
import { NAME } from './names.ts';
import { LACK, TRIED, type Proposals, type TriedRole } from './proposals.ts';
import { combined, countOf, Results, type TriedLists } from './results.ts';
import type { Sample } from './sample.ts';
import { clickSign, documentSign, querySign, rankSign, sessionSign } from './signs.ts';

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

/** A mapping while the tables are paired, with what its guess made of the first rows. */
export interface Draft extends Mapping {
  trial?: Candidate;
}

/** How many partial mappings are followed. */
const BEAM = 10;
/** How far behind the best one may be, and still catch up with the roles that are yet to be filled. */
const MARGIN = { total: 7, fit: 5 };

/** A beam search for the mappings of a table that look most like a click log. */
export class Candidates {
  private readonly sample: Sample;

  constructor(private readonly proposals: Proposals) {
    this.sample = proposals.sample;
  }

  /** The best first. Other columns are tried unless those with known names are borne out. */
  search(hasLists?: boolean): Candidate[] {
    const named = this.among(this.proposals.known, hasLists);
    return this.isBorneOut(named[0]) ? named : this.among(this.proposals.all, hasLists);
  }

  private isBorneOut(candidate: Candidate): boolean {
    const { results, columns, names, values, style } = candidate;
    // Rows that name what was clicked may need an id to be one search.
    if (TRIED.some((role) => names[role] < 0) || (columns.session < 0 && (style === 'ids' || style === 'ranks')))
      return false;
    if (showsWholeLists(candidate))
      return (
        values.session > -0.1 &&
        values.document > 2 &&
        values.query > 2 &&
        values.click > 0 &&
        (results.lists >= 0 || values.rank > 8)
      );
    // In a long file whose rows are shuffled or sorted, nothing in the first of them could speak against a name.
    if (!this.sample.isCut || Math.min(columns.session, columns.rank, columns.document, columns.click) < 0)
      return false;
    const ids = results.codes(columns.session);
    const [inOrder] = this.scored(results, { ...columns, session: -1, click: -1 });
    return (
      values.session > -0.5 &&
      inOrder.values.rank < 3 &&
      ids.filter((id, at) => id === ids[at - 1]).length < 0.3 * ids.length
    );
  }

  /** A row may be a result or hold a list, and a column may name the kind of each row. */
  private among(tried: number[], hasLists?: boolean): Candidate[] {
    const { proposals } = this;
    const choices = (role: TriedRole): number[] =>
      role in proposals.given ? [proposals.given[role]!].filter((at) => at >= 0) : tried;
    const actions = choices('click').filter((at) => proposals.actionSign(at) !== undefined);
    const lists = choices('document').filter((at) => hasLists || proposals.holdsLists(at));
    const shapes = [...(hasLists && lists.length ? [] : [-1]), ...(hasLists === false ? [] : lists.slice(0, 8))];
    return [-1, ...actions.slice(0, 4)]
      .flatMap((action) =>
        shapes.flatMap((list) => (list >= 0 && list === action ? [] : this.beam(tried, list, action))),
      )
      .sort((a, b) => b.total - a.total);
  }

  private beam(tried: number[], lists: number, action: number): Candidate[] {
    const { rows } = this.sample;
    let shown = range(rows.length);
    if (action >= 0) {
      // The action that fills the most cells is taken to show the results.
      const kinds = [...partition(shown, (row) => cellText(rows[row][action]).toLowerCase())]
        .filter(([name]) => meaningOf(name, this.proposals.options).as !== 'click')
        .map(([, same]) => same.filter((row) => lists < 0 || this.sample.items(lists)[row].length));
      const cellsIn = (same: number[]): number =>
        sum(same.map((row) => rows[row].filter((cell) => !isMissing(cell)).length));
      shown = kinds.sort((a, b) => cellsIn(b) - cellsIn(a))[0] ?? shown;
    }
    const results = new Results(this.sample, shown, lists);
    const fixed: Partial<Columns> = {
      ...this.proposals.given,
      ...(lists >= 0 && { document: lists }),
      ...(action >= 0 && { click: action }),
    };
    const sign = action < 0 ? undefined : this.proposals.actionSign(action);
    let best = this.scored(results, columnsFrom(fixed), sign);
    for (const role of TRIED.filter((one) => !(one in fixed))) {
      const fitting = tried.filter((at) => this.proposals.mayBe(role, at, results));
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

  /** One candidate for each way to read the click column. `actionSign` is given if that names actions. */
  private scored(results: Results, columns: Columns, actionSign?: number): Candidate[] {
    const { rank, session, page, document, query, click } = columns;
    const lists = results.listsOf(columns);
    const key = [rank, session, page, query];
    const names = Object.fromEntries(
      TRIED.map((role) => [
        role,
        this.proposals.namePoints(role, columns[role], role === 'click' && actionSign !== undefined),
      ]),
    ) as Candidate['names'];
    if (!this.proposals.table.hasHeader && results.lists >= 0) {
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
              Math.min(this.proposals.mostAsDocument(results, document), documentSign(results, columns, lists)),
            ),
      query:
        query < 0 || document < 0
          ? 0
          : results.once(['query', document, ...key], () =>
              querySign(results.codes(query), results.codes(document, true), lists, this.sample.isCut),
            ),
    };
    if ('session' in this.proposals.given) signs.session = 0;
    if (results.lists >= 0 && rank >= 0 && actionSign === undefined && !this.sample.areParallel(rank, document))
      signs.rank = 4 * LACK;
    const candidate = (style: Mapping['clicks'], points: number): Candidate => {
      const values = { ...signs, click: points };
      const fit = sum(Object.values(values));
      return { results, columns, lists, style, names, values, fit, total: fit + sum(Object.values(names)) };
    };
    if (actionSign !== undefined) return [candidate('action', actionSign)];
    if (click < 0) return [candidate('none', LACK)];
    return clickReadings(results, columns, this.proposals.table.header[click], 'click' in this.proposals.given)
      .map(({ style, clicks, points }) => {
        const falls = results.once(['click', click, style, style === 'flag' || document, ...key], () =>
          clickSign(clicks, lists),
        );
        return { ...candidate(style, points + falls), clicks, falls };
      })
      .sort((a, b) => b.total - a.total)
      .slice(0, 1);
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

/** Whether the first rows hold whole lists. Those of a shuffled or sorted file do not, and are no fair sample. */
export function showsWholeLists({ results, values }: Candidate): boolean {
  return values.rank > (results.lists < 0 ? 5 : 2);
}
