import { REPEATED_CLICK } from '../../log/report.ts';
import { partition } from '../../util/arrays.ts';
import type { Events } from '../events/events.ts';
import { CLICK, type Shown } from '../events/shown.ts';
import type { Reading } from '../reading.ts';
import type { Pages } from './pages.ts';
import { flattenGrid } from './ranks.ts';
import { cutAtRepeats, splitImpressions, splitLists } from './split-lists.ts';
import { inTimeOrder, VISIT_GAP } from './time.ts';
import { WholeLists } from './whole-lists.ts';

/** The events that one page sends as it loads are no further apart, in milliseconds. */
const SAME_PAGE = 10_000;

/** Makes lists of the runs that share a search id, or else a user, or else a query. */
export class Arranger {
  /** The runs that stand for a search which found nothing. */
  readonly withoutResults: number[] = [];
  private readonly shown: Shown;
  private readonly wholeLists: WholeLists;

  constructor(
    private readonly events: Events,
    private readonly reading: Reading,
    private readonly pages: Pages,
  ) {
    this.shown = events.shown;
    this.wholeLists = new WholeLists(this.shown, pages, this.note.bind(this));
  }

  /** For each query, its lists of results. Each list starts with the result that came first. */
  listsOf(all: number[]): number[][][] {
    const { shown } = this;
    const { isJoined, vendor } = shown.originOf(all[0]);
    let runs = this.described(isJoined ? inTimeOrder(shown, all) : all);
    const isRows = (run: number): boolean => shown.originOf(run).kind === 'rows';
    if (vendor && shown.search.get(all[0]) >= 0 && !runs.every(isRows)) {
      for (const result of shown.resultsOf(runs.filter(isRows)))
        this.note('impressions of a search with a hit list, which is used instead', result);
      runs = runs.filter((run) => !isRows(run));
    }
    return [...partition(runs, (run) => shown.query[run]).values()].map((same) => {
      if (shown.originOf(same[0]).ranks === 'grid') flattenGrid(shown, same);
      this.pages.countOn(same);
      const rows = same.filter(isRows);
      const lists = rows.length ? this.visitsOf(rows).flatMap((visit) => this.listsOfRows(visit)) : [];
      return rows.length === same.length
        ? lists
        : lists.concat(this.wholeLists.listsOf(same.filter((run) => !isRows(run))));
    });
  }

  note(kind: string, result: number, run = this.shown.runOf(result)): void {
    const { report } = this.reading.builder;
    report.file = this.shown.originOf(run).file;
    report.note(kind, this.shown.lineOf(run, result));
  }

  /** An event that names neither results nor a query, such as the view of a filter, is no search. */
  noteWithoutResults(run: number): void {
    const { shown, emptyQueries } = this.events;
    if (!shown.originOf(run).action || !emptyQueries.has(shown.query[run])) this.withoutResults.push(run);
  }

  /** The runs with results, given what they lack by those without: the latest before them, or else the first. */
  private described(runs: number[]): number[] {
    const { shown, events } = this;
    const { builder } = this.reading;
    const isSearch = (run: number): boolean => shown.originOf(run).kind === 'search';
    const hasQuery = (run: number): boolean => !events.emptyQueries.has(shown.query[run]);
    const search = shown.search.get(runs[0]);
    let donor = search >= 0 ? (runs.find(isSearch) ?? runs.find(hasQuery)) : undefined;
    const answered = new Set<number | undefined>();
    const described = runs.filter((run) => {
      if (isSearch(run)) {
        donor = run;
        return false;
      }
      if (!shown.originOf(run).borrowsQueries) return true;
      if (
        search < 0 &&
        shown.originOf(run).vendor?.needsQuery &&
        shown.time.get(run) - shown.time.get(donor ?? run) > SAME_PAGE
      )
        donor = undefined;
      if (donor !== undefined) {
        if (!hasQuery(run) || !hasQuery(donor) || shown.query[run] === shown.query[donor]) answered.add(donor);
        if (Number.isNaN(shown.time.get(run))) shown.time.set(run, shown.time.get(donor));
        for (const codes of shown.kept) if (codes && !codes.get(run)) codes.set(run, codes.get(donor));
      }
      const query =
        donor !== undefined && hasQuery(donor) ? shown.query[donor] : search >= 0 ? events.queryOf.get(search) : -1;
      if (hasQuery(run) || query < 0) return true;
      shown.query[run] = query;
      for (const result of shown.resultsOf([run])) shown.pair[result] = builder.movePair(shown.pair[result], query);
      return true;
    });
    const unanswered = runs.filter((run) => isSearch(run) && !answered.has(run));
    const isOneSearch = search >= 0 && shown.originOf(runs[0]).hasSearchIds;
    for (const run of !isOneSearch ? unanswered : described.length ? [] : unanswered.slice(0, 1))
      this.noteWithoutResults(run);
    return described;
  }

  /** Without the id of a search, times tell a user's lists apart: a long pause does, and a moment that starts over. */
  private visitsOf(runs: number[]): number[][] {
    const { shown } = this;
    const { time, rank } = shown;
    const { isJoined, hasSearchIds, ranks } = shown.originOf(runs[0]);
    const hasId = shown.search.get(runs[0]) >= 0;
    if (!isJoined || (hasId && hasSearchIds) || runs.some((run) => Number.isNaN(time.get(run)))) return [runs];
    const visits: number[][] = [];
    let [before, hasTop] = [-Infinity, false];
    for (const [now, moment] of partition(runs, (run) => time.get(run))) {
      const showsTop = ranks !== 'order' && shown.resultsOf(moment).some((result) => rank[result] === 0);
      if (!visits.length || (showsTop && hasTop) || (!hasId && now - before > VISIT_GAP)) {
        visits.push([]);
        hasTop = false;
      }
      for (const run of moment) visits.at(-1)!.push(run);
      before = now;
      hasTop ||= showsTop;
    }
    return visits;
  }

  private listsOfRows(runs: number[]): number[][] {
    const { shown } = this;
    const { rank, pair, marks, page } = shown;
    const origin = shown.originOf(runs[0]);
    const hasId = shown.search.get(runs[0]) >= 0;
    const isRanked = origin.ranks !== 'order';
    const rows = shown.resultsOf(
      isRanked || !this.pages.areUsed ? runs : runs.toSorted((a, b) => page.get(a) - page.get(b)),
    );
    if (!hasId) return cutAtRepeats(rows, isRanked ? rank : pair);

    const files = [...partition(runs, (run) => shown.originOf(run).file).values()];
    if (isRanked ? cutAtRepeats(rows, rank).length === 1 : files.length === 1) {
      if (files.length > 1 && !origin.vendor) this.note('sessions whose rows lie in several files, joined', rows[0]);
      return [rows];
    }
    const maySendAgain = isRanked && origin.hasSearchIds && (origin.vendor || origin.isApart);
    if (files.length > 1 && !maySendAgain) return files.flatMap((ofFile) => this.listsOfRows(ofFile));
    const { lists, repeats, isSure } = maySendAgain
      ? splitImpressions(rows, rank, pair)
      : splitLists(rows, rank, pair, (row) => (marks[row] & CLICK) > 0);
    for (const [row, original] of repeats) {
      const kind = origin.isJoined
        ? 'repeated impressions, counted once'
        : 'rows that repeat a result of their session, merged';
      this.note(marks[row] & marks[original] & CLICK ? REPEATED_CLICK : kind, row);
      marks[original] |= marks[row];
    }
    if (!isSure)
      this.note('sessions with several results at one rank, dealt into lists in the order of the rows', rows[0]);
    else if (lists.length > 1) this.note('session ids with several lists for one query, read as a list each', rows[0]);
    return lists;
  }
}
