import { LIMITS } from '../../log/limits.ts';
import { EMPTY_QUERY } from '../../log/report.ts';
import { groupBy } from '../../util/arrays.ts';
import { largest } from '../../util/math.ts';
import type { Events } from '../events/events.ts';
import { isTaken } from '../events/origin.ts';
import { CLICK, LEFT_OUT, OUTCOME, SPONSORED, VERTICAL, type Shown } from '../events/shown.ts';
import type { Reading } from '../reading.ts';
import { Arranger, NO_RESULTS } from './arrange.ts';
import { filterResults } from './filter.ts';
import { ListKeys } from './list-keys.ts';
import { joinLaterPages, Pages } from './pages.ts';
import { countFromTop } from './ranks.ts';

/** What becomes of a run; 0 if it is left out. */
const [AS_IT_IS, ARRANGED] = [1, 2];

/** Makes sessions of what was shown, and hands them to the builder in the order of their first rows. */
export class Lists {
  readonly keys: ListKeys;
  /** How many search ids there are, and how many of them have several lists for one query. */
  readonly ids = { all: 0, repeated: 0 };
  /** The builder's rows that came from no search. */
  readonly withoutQuery: number[] = [];
  private readonly shown: Shown;
  private readonly arranger: Arranger;
  readonly pages: Pages;
  private readonly state: Uint8Array;
  /** For arranged lists, plus one: the top result, kept at the first; and the one below each. Unused pages cost nothing. */
  private readonly top: Int32Array;
  private readonly below: Int32Array;
  /** By key, plus two: the user's number in the whole log, whose test files have keys of their own. */
  private readonly userNumbers: Int32Array;
  private readonly atRank = new Int32Array(LIMITS.resultsPerList + 1);

  constructor(
    private readonly events: Events,
    private readonly reading: Reading,
  ) {
    const shown = (this.shown = events.shown);
    countFromTop(shown, reading);
    this.pages = new Pages(shown, reading);
    this.keys = new ListKeys(reading.builder.rows, this.pages, joinLaterPages(shown, this.pages));
    this.arranger = new Arranger(events, reading, this.pages);
    this.state = new Uint8Array(shown.runs);
    this.userNumbers = new Int32Array(events.keys.size);
    this.top = new Int32Array(shown.results);
    // It first holds the group of each run.
    this.below = new Int32Array(Math.max(shown.results, shown.runs));
    const { builder } = reading;
    builder.reserve(builder.rows + this.arrange(), builder.results + shown.results);
    for (let run = 0; run < shown.runs; run++) {
      if (this.state[run] === AS_IT_IS) this.add(run, shown.start[run], false);
      if (this.state[run] !== ARRANGED) continue;
      for (let first = shown.start[run]; first < shown.start[run + 1]; first++)
        if (this.top[first]) this.add(run, first, true);
    }
  }

  /** Returns the number of lists. */
  private arrange(): number {
    const { shown, state } = this;
    const groups = this.below.subarray(0, shown.runs);
    const keys = this.events.keys.size;
    let [lists, stretch] = [0, keys + 1 + Math.max(0, largest(shown.query.subarray(0, shown.runs)))];
    for (let run = 0; run < shown.runs; run++) {
      const origin = shown.originOf(run);
      const key =
        shown.search.get(run) >= 0
          ? shown.search.get(run)
          : origin.isJoined || (origin.kind === 'list' && (this.pages.areUsed || origin.hasRowPerClick))
            ? shown.user.get(run)
            : -1;
      groups[run] = -1;
      if (!isTaken(origin)) continue;
      if (key >= 0) groups[run] = key;
      else if (origin.kind === 'search') this.arranger.note(NO_RESULTS, shown.start[run], run);
      else if (origin.kind === 'rows' && origin.ranks === 'order') {
        // With neither ids nor ranks, only a change of query ends a list.
        const isNew = !run || shown.query[run] !== shown.query[run - 1] || origin.file !== shown.originOf(run - 1).file;
        groups[run] = stretch += Number(isNew);
      } else if (
        origin.kind === 'rows' ||
        (origin.kind === 'list' && (this.pages.areUsed || (origin.hasRowPerClick && shown.time.isUsed)))
      )
        groups[run] = keys + shown.query[run];
      else {
        state[run] = AS_IT_IS;
        lists++;
      }
    }
    const { start, members } = groupBy(groups, stretch + 1);
    groups.fill(0);
    for (let group = 0; group <= stretch; group++) {
      const [from, to] = [start[group], start[group + 1]];
      if (from === to) continue;
      const hasId = shown.search.get(members[from]) >= 0 && shown.originOf(members[from]).hasSearchIds;
      if (hasId) this.ids.all++;
      if (to - from === 1 && this.isList(members[from])) {
        state[members[from]] = AS_IT_IS;
        lists++;
      } else {
        const runs: number[] = [];
        for (let at = from; at < to; at++) state[(runs[at - from] = members[at])] = ARRANGED;
        const isAlike = this.areAlike(runs);
        if (isAlike && this.linkOneList(runs)) {
          lists++;
          continue;
        }
        const byQuery = this.arranger.listsOf(runs);
        if (hasId && byQuery.some((ofQuery) => ofQuery.length > 1)) this.ids.repeated++;
        for (const ofQuery of byQuery) {
          for (const list of ofQuery) this.link(list, isAlike);
          lists += ofQuery.length;
        }
      }
    }
    return lists;
  }

  /** Whether a run that shares its key with no other can be taken as it is. */
  private isList(run: number): boolean {
    const { shown } = this;
    const { kind, ranks } = shown.originOf(run);
    if (kind === 'search' || ranks === 'grid' || this.pages.isLater(run) || this.mayBorrowQuery(run)) return false;
    if (ranks === 'order') return shown.search.get(run) >= 0 || shown.user.get(run) < 0;
    const { rank, start } = shown;
    for (let i = start[run] + 1, end = start[run + 1]; i < end; i++) if (rank[i] <= rank[i - 1]) return false;
    return true;
  }

  private mayBorrowQuery(run: number): boolean {
    const { shown, emptyQueries } = this.events;
    return Boolean(shown.originOf(run).borrowsQueries) && emptyQueries.has(shown.query[run]);
  }

  /** Links the rows of one search that differ only in where they lie in the file. False if there is more to them. */
  private linkOneList(runs: number[]): boolean {
    const { shown, atRank, below } = this;
    const { start, rank, query } = shown;
    const [first] = runs;
    const origin = shown.originOf(first);
    if (
      origin.kind !== 'rows' ||
      origin.ranks !== 'given' ||
      this.mayBorrowQuery(first) ||
      this.pages.areUsed ||
      shown.search.get(first) < 0
    )
      return false;
    let deepest = -1;
    let isOne = true;
    let earliest = first;
    for (const run of runs) {
      isOne &&= query[run] === query[first] && shown.originOf(run) === origin;
      if (origin.isJoined && shown.time.get(run) < shown.time.get(earliest)) earliest = run;
      for (let i = start[run], end = start[run + 1]; i < end && isOne; i++) {
        isOne = !atRank[rank[i]];
        atRank[rank[i]] = i + 1;
        deepest = Math.max(deepest, rank[i]);
      }
    }
    let next = 0;
    for (let place = deepest; place >= 0; place--) {
      if (atRank[place] && isOne) {
        below[atRank[place] - 1] = next;
        next = atRank[place];
      }
      atRank[place] = 0;
    }
    if (isOne) this.top[start[earliest]] = next;
    return isOne;
  }

  private areAlike(runs: number[]): boolean {
    const { count, kept } = this.shown;
    return [count, ...kept].every(
      (column) => !column?.isUsed || runs.every((run) => column.get(run) === column.get(runs[0])),
    );
  }

  private link(list: number[], isAlike: boolean): void {
    const { shown } = this;
    const { rank } = shown;
    const [first] = list;
    const firstRun = shown.runOf(first);
    const varying = new Set<number>();
    for (const result of isAlike ? [] : list) {
      const run = shown.runOf(result);
      if (shown.count.get(run) !== shown.count.get(firstRun))
        this.arranger.note("counts that differ from their session's first, ignored", result, run);
      shown.kept.forEach((codes, place) => {
        if (!codes.get(firstRun)) codes.set(firstRun, codes.get(run));
        if (codes.get(run) && codes.get(run) !== codes.get(firstRun)) varying.add(place);
      });
    }
    for (const place of varying) {
      this.reading.context.columns[place].varies = true;
      filterResults(this.reading, shown, list, place);
    }
    if (shown.originOf(firstRun).ranks !== 'order') list.sort((a, b) => rank[a] - rank[b]);
    for (let k = 1; k < list.length; k++) this.below[list[k - 1]] = list[k] + 1;
    this.top[first] = list[0] + 1;
  }

  private add(run: number, first: number, isLinked: boolean): void {
    const { shown, below } = this;
    const { builder, context } = this.reading;
    const { keys } = this.events;
    const { pair, rank, marks, features } = shown;
    const origin = shown.originOf(run);
    const isRanked = origin.ranks !== 'order';
    const width = origin.hasFeatures ? builder.featureNames.length : 0;
    const before = builder.results;
    const end = shown.start[run + 1];
    for (let i = isLinked ? this.top[first] - 1 : first, k = 0; i >= 0; k++) {
      if (isRanked && rank[i] >= LIMITS.resultsPerList) this.arranger.note(TOO_DEEP, i);
      else if (!(marks[i] & LEFT_OUT)) {
        if (marks[i] & SPONSORED) context.sponsored.set(builder.results, 1);
        if (shown.original.isUsed) context.original.set(builder.results, shown.original.get(i));
        if (width) builder.setFeatures(builder.results, features.subarray(i * width, (i + 1) * width));
        builder.addResult(pair[i], isRanked ? rank[i] : k, (marks[i] & CLICK) > 0, (marks[i] & VERTICAL) > 0);
        if (marks[i] & OUTCOME) builder.markOutcome(builder.results - 1);
      }
      i = isLinked ? below[i] - 1 : i + 1 < end ? i + 1 : -1;
    }
    if (builder.results === before) return;

    const query = shown.query[run];
    const line = shown.lineOf(run, first);
    builder.report.file = origin.file;
    const row = builder.endSession(query, line, shown.count.get(run), shown.intent.get(run));
    const time = shown.time.get(run);
    context.time.set(row, time);
    const [search, user] = [shown.search.get(run), shown.user.get(run)];
    if (search >= 0) context.search.set(row, keys.hash[search]);
    if (user >= 0 && !origin.hasQueryAsUser)
      context.user.set(row, (this.userNumbers[user] ||= 2 + context.userNamed(keys.text(user))) - 2);
    context.distance.set(row, shown.distance.get(run));
    context.gridWidth.set(row, shown.width.get(run));
    for (let place = 0; place < shown.kept.length; place++)
      context.columns[place].code.set(row, shown.kept[place]?.get(run) ?? 0);
    if (this.events.acted.length || this.events.outcomes.length)
      this.keys.add(search, user, time, first, shown.width.get(run));
    if (!this.events.emptyQueries.has(query)) return;
    if (origin.vendor?.needsQuery && (origin.kind === 'rows' || !origin.vendor.clicksHaveIds))
      this.withoutQuery.push(row);
    else if (origin.hasQueries || origin.borrowsQueries) builder.report.note(EMPTY_QUERY, line);
  }
}

const TOO_DEEP = `results below rank ${LIMITS.resultsPerList}, left out`;
