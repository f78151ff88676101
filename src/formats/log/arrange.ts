import { REPEATED_CLICK } from '../../log/report.ts';
import { partition } from '../../util/arrays.ts';
import type { Events } from '../events/events.ts';
import { CLICK, type Shown } from '../events/shown.ts';
import type { Reading } from '../reading.ts';
import { DAY } from '../tables/dates.ts';
import type { Pages } from './pages.ts';
import { flattenGrid } from './ranks.ts';
import { cutAtRepeats, splitImpressions, splitLists } from './split-lists.ts';
import { inTimeOrder, VISIT_GAP } from './time.ts';

export const NO_RESULTS = 'searches without results, left out';

/** The parts of one event that was too long to be sent whole are no further apart, in milliseconds. */
const SAME_MOMENT = 100;
/** Nor are the events that one page sends as it loads. */
const SAME_PAGE = 10_000;

/** Makes lists of the runs that share a search id, or else a user, or else a query. */
export class Arranger {
  private readonly shown: Shown;
  /** False if the log has dates alone. */
  private hasExactTimes = false;

  constructor(
    private readonly events: Events,
    private readonly reading: Reading,
    private readonly pages: Pages,
  ) {
    const { time, runs } = (this.shown = events.shown);
    for (let run = 0; time.isUsed && run < runs && !this.hasExactTimes; run++)
      this.hasExactTimes = time.get(run) % DAY > 0;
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
      return rows.length === same.length ? lists : lists.concat(this.listsOfLists(same.filter((run) => !isRows(run))));
    });
  }

  note(kind: string, result: number, run = this.shown.runOf(result)): void {
    const { report } = this.reading.builder;
    report.file = this.shown.originOf(run).file;
    report.note(kind, this.shown.lineOf(run, result));
  }

  /** The runs with results, given what they lack by those without: the latest before them, or else the first. */
  private described(runs: number[]): number[] {
    const { shown, events } = this;
    const { builder } = this.reading;
    const isSearch = (run: number): boolean => shown.originOf(run).kind === 'search';
    const hasQuery = (run: number): boolean => !events.emptyQueries.has(shown.query[run]);
    if (runs.every(isSearch)) for (const run of runs) this.note(NO_RESULTS, shown.start[run], run);
    const search = shown.search.get(runs[0]);
    let donor = search >= 0 ? (runs.find(isSearch) ?? runs.find(hasQuery)) : undefined;
    return runs.filter((run) => {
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
    else if (lists.length > 1)
      this.note('session ids with several lists for one query, read as a session each', rows[0]);
    return lists;
  }

  /** Each run is a list, unless it repeats one or goes on with one. */
  private listsOfLists(given: number[]): number[][] {
    const { shown, pages } = this;
    const { rank, pair, marks, start } = shown;
    const hasId = shown.search.get(given[0]) >= 0;
    const isOneSearch = hasId && given.filter((run) => !pages.isLater(run)).length === 1;
    const runs = isOneSearch ? given.toSorted((a, b) => rank[start[a]] - rank[start[b]]) : given;
    const lists: number[][] = [];
    const known = new Map<string, number[]>();
    const isClicked = (results: number[]): boolean => results.some((result) => marks[result] & CLICK);
    runs.forEach((run, at) => {
      const { hasSearchIds, hasRowPerClick, isJoined } = shown.originOf(run);
      const results = shown.resultsOf([run]);
      const time = shown.time.get(run);
      // Without the id of a search, it is the same if it is the same user's at the same moment.
      const moment =
        hasSearchIds && hasId
          ? ''
          : this.hasExactTimes && !Number.isNaN(time)
            ? time
            : hasId && Number.isNaN(time)
              ? ''
              : undefined;
      const mayRepeat = moment !== undefined && (hasRowPerClick || (isJoined && hasSearchIds && hasId));
      const content = mayRepeat ? `${moment} ${results.map((result) => `${pair[result]} ${rank[result]}`).join()}` : '';
      const original = known.get(content);
      if (original && ((hasSearchIds && hasId) || (isClicked(original) && isClicked(results)))) {
        this.note(
          hasRowPerClick
            ? 'rows that repeat a search for another click, merged'
            : 'lists logged again under the same id, counted once',
          results[0],
          run,
        );
        results.forEach((result, k) => {
          if (marks[result] & marks[original[k]] & CLICK) this.note(REPEATED_CLICK, result, run);
          marks[original[k]] |= marks[result];
        });
        return;
      }
      if (content) known.set(content, results);
      const latest = lists.at(-1);
      const end = latest ? rank[latest.at(-1)!] + 1 : Infinity;
      if (latest && this.isRestOfEvent(runs[at - 1], run)) for (const result of results) rank[result] += end;
      // An event with ranks may hold just what came into view.
      const isRecent = hasId || !(shown.time.get(run) - shown.time.get(runs[at - 1]) > VISIT_GAP);
      if (rank[results[0]] >= end && isRecent && (isJoined || pages.isLater(run))) return void latest!.push(...results);
      if (latest && hasId && hasSearchIds)
        this.note('other lists under an id already used, read as sessions of their own', results[0], run);
      lists.push([...results]);
    });
    return lists;
  }

  private isRestOfEvent(before: number, run: number): boolean {
    const { shown } = this;
    const { start, time, pair } = shown;
    if (start[before + 1] - start[before] !== shown.originOf(run).vendor?.longestEvent || shown.rank[start[run]])
      return false;
    const earlier = new Set(shown.resultsOf([before]).map((result) => pair[result]));
    const isTogether = shown.search.get(run) >= 0 || time.get(run) - time.get(before) <= SAME_MOMENT;
    return isTogether && shown.resultsOf([run]).every((result) => !earlier.has(pair[result]));
  }
}
