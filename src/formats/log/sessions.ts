import { LIMITS } from '../../log/limits.ts';
import { EMPTY_QUERY } from '../../log/report.ts';
import type { Events } from '../events/events.ts';
import { CLICK, LEFT_OUT, OUTCOME, SPONSORED, VERTICAL } from '../events/shown.ts';
import type { Reading } from '../reading.ts';
import { ListKeys } from './list-keys.ts';
import type { Lists } from './lists.ts';
import { Repeats } from './repeats.ts';

const TOO_DEEP = `results below rank ${LIMITS.resultsPerList}, left out`;
/** One id on more lists than this, and no other id, is a placeholder. */
const MOST_OF_LONE_USER = 100;

/** Hands each search to the builder once, in the order of the files. */
export class Sessions {
  /** What clicks can find them by. */
  readonly keys: ListKeys;
  /** The builder's rows that came from no search. */
  readonly withoutQuery: number[] = [];
  /** By key, plus two: the user's number in the whole log, whose test files have keys of their own. */
  private readonly userNumbers: Int32Array;

  constructor(
    private readonly lists: Lists,
    private readonly events: Events,
    private readonly reading: Reading,
  ) {
    const { shown } = events;
    const { builder } = reading;
    this.userNumbers = new Int32Array(events.keys.size);
    const repeats = this.findRepeats();
    for (const [head, { results }] of repeats?.merged ?? []) lists.relink(head, results);
    builder.reserve(builder.rows + lists.run.length, builder.results + shown.results);
    const headOf = (list: number): number => repeats?.headOf(list) ?? list;
    const rows = lists.run.map((run, list) => {
      if (headOf(list) === list) return this.add(list);
      lists.ids.repeated.delete(shown.search.get(run));
      return -1;
    });

    this.keys = new ListKeys(lists.pages);
    if (!events.acted.length && !events.outcomes.length) return;
    lists.run.forEach((run, list) => {
      if (rows[headOf(list)] < 0) return;
      this.keys.add(rows[headOf(list)], shown.search.get(run), shown.user.get(run), shown.time.get(run), {
        order: lists.first[list],
        width: shown.width.get(run),
        shift: repeats?.shifts.get(list),
        restartsAt: repeats?.merged.get(headOf(list))?.restartsAt,
      });
    });
  }

  private findRepeats(): Repeats | undefined {
    const { lists, events, reading } = this;
    const { shown } = events;
    if (reading.options.keepRepeats || !(shown.time.isUsed || lists.pages.areUsed)) return undefined;
    const isPlaceholder =
      lists.run.length > MOST_OF_LONE_USER &&
      lists.run.every((run) => shown.user.get(run) === shown.user.get(lists.run[0]));
    const owner = lists.run.map((run) => {
      if (shown.count.get(run) !== 1 || shown.originOf(run).kind === 'total') return -1;
      return isPlaceholder || this.userOf(run) < 0 ? shown.search.get(run) : shown.user.get(run);
    });
    return new Repeats(
      {
        run: lists.run,
        owner,
        resultsOf: (list) => lists.resultsOf(list),
        isLaterPage: (run) => lists.pages.isLater(run),
        note: (kind, list) => lists.note(kind, lists.first[list], lists.run[list]),
      },
      events,
      reading,
    );
  }

  private userOf(run: number): number {
    const { shown, keys } = this.events;
    const user = shown.user.get(run);
    if (user < 0 || shown.originOf(run).hasQueryAsUser) return -1;
    return (this.userNumbers[user] ||= 2 + this.reading.context.userNamed(keys.text(user))) - 2;
  }

  /** Returns the builder's row if it has results, and else -1. */
  private add(list: number): number {
    const { lists, events } = this;
    const { shown, keys } = events;
    const { builder, context } = this.reading;
    const { pair, rank, marks, features } = shown;
    const run = lists.run[list];
    const origin = shown.originOf(run);
    const isRanked = origin.ranks !== 'order';
    const width = origin.hasFeatures ? builder.featureNames.length : 0;
    const before = builder.results;
    const end = lists.endOf(list);
    for (let i = lists.topOf(list), k = 0; i >= 0; i = lists.belowOf(i, end), k++) {
      if ((isRanked ? rank[i] : k) >= LIMITS.resultsPerList) lists.note(TOO_DEEP, i);
      else if (!(marks[i] & LEFT_OUT)) {
        if (marks[i] & SPONSORED) context.sponsored.set(builder.results, 1);
        if (shown.original.isUsed) context.original.set(builder.results, shown.original.get(i));
        if (width) builder.setFeatures(builder.results, features.subarray(i * width, (i + 1) * width));
        builder.addResult(pair[i], isRanked ? rank[i] : k, (marks[i] & CLICK) > 0, (marks[i] & VERTICAL) > 0);
        if (marks[i] & OUTCOME) builder.markOutcome(builder.results - 1);
      }
    }
    if (builder.results === before && origin.kind !== 'search') return -1;

    const query = shown.query[run];
    const line = shown.lineOf(run, lists.first[list]);
    builder.report.file = origin.file;
    const row = builder.endSession(query, line, shown.count.get(run), shown.intent.get(run));
    context.time.set(row, shown.time.get(run));
    if (shown.search.get(run) >= 0) context.search.set(row, keys.hash[shown.search.get(run)]);
    context.user.set(row, this.userOf(run));
    context.distance.set(row, shown.distance.get(run));
    context.gridWidth.set(row, shown.width.get(run));
    for (let place = 0; place < shown.kept.length; place++)
      context.columns[place].code.set(row, shown.kept[place]?.get(run) ?? 0);
    if (origin.kind === 'search') return -1;
    if (!events.emptyQueries.has(query)) return row;
    if (origin.vendor?.needsQuery && (origin.kind === 'rows' || !origin.vendor.clicksHaveIds))
      this.withoutQuery.push(row);
    else if (origin.hasQueries || origin.borrowsQueries) builder.report.note(EMPTY_QUERY, line);
    return row;
  }
}
