import { foldedQuery } from '../../log/folding.ts';
import { LOST_OUTCOME, REPEATED_CLICK, UNSHOWN_CLICK } from '../../log/report.ts';
import { quoted } from '../../util/errors.ts';
import type { Acted, Click } from '../events/acted.ts';
import { isTaken } from '../events/origin.ts';
import { GRID } from '../events/shown.ts';
import type { Reading } from '../reading.ts';
import { withoutPointZero } from '../tables/cells.ts';
import type { ListKeys } from './list-keys.ts';
import { firstCellOf, firstRankOf, placeInGrid } from './ranks.ts';

/** Why a click found no result, as the import report says it. */
export const LOST = {
  noList: 'clicks that belong to no list, left out',
  unshown: UNSHOWN_CLICK,
  early: 'clicks that came before any list of their user showed the document, left out',
};

export type Loss = keyof typeof LOST;

export interface JoinOutcome {
  clicks: number;
  lost: Record<Loss, number>;
  /** Those with both a document and a rank, and how many of them disagree with their list. */
  checked: number;
  misplaced: number;
  /** Those that several lists could have had, with no time to tell. */
  unsure: number;
  /** One that was lost on a list, and that list's top document. */
  example?: [clicked: string, shown: string];
}

/** If this many clicks by rank have none at rank 0, they count from 1. */
const ENOUGH_RANKS = 8;

/** The one join. Gives each click to a result of its search, or without an id to its user's latest that fits. */
export function joinClicks(acted: Acted, lists: ListKeys, reading: Reading, kinds = LOST): JoinOutcome {
  const join = new Join(acted, lists, reading, kinds);
  join.addAll();
  join.report();
  return join.outcome;
}

/** After the clicks. An outcome goes to the click on its document in its search, or without an id to its user's latest. */
export function joinOutcomes(outcomes: Acted, lists: ListKeys, reading: Reading): void {
  new Join(
    outcomes,
    lists,
    reading,
    { noList: LOST_OUTCOME, unshown: LOST_OUTCOME, early: LOST_OUTCOME },
    true,
  ).addAll();
}

class Join {
  readonly outcome: JoinOutcome = {
    clicks: 0,
    lost: { noList: 0, unshown: 0, early: 0 },
    checked: 0,
    misplaced: 0,
    unsure: 0,
  };
  private readonly shown: Reading['builder']['shown'];
  /** By scope: how many clicks give their result's rank from 0, and how many from 1. */
  private readonly bases = new Map<string, [number, number]>();
  private readonly hasSearchIds: boolean;

  constructor(
    private readonly acted: Acted,
    private readonly lists: ListKeys,
    private readonly reading: Reading,
    private readonly kinds: Record<Loss, string>,
    private readonly isOfOutcomes = false,
  ) {
    this.shown = reading.builder.shown;
    this.hasSearchIds = acted.hasSearches && lists.hasSearches;
  }

  addAll(): void {
    const { acted, lists, reading } = this;
    const byRank: number[] = [];
    const fromZero = new Set<string | undefined>();
    for (let index = 0; index < acted.length; index++) {
      const click = acted.at(index);
      if (!isTaken(click.origin)) continue;
      if (click.rank === 0) fromZero.add(click.origin.scope);
      if (click.document) this.add(click, -1);
      else if (click.origin.ranks === 'grid') this.add(click, click.rank - firstCellOf(reading));
      else byRank.push(index);
    }
    // The clicks that name both have by now shown how clicks count.
    for (const index of byRank) {
      const click = acted.at(index);
      const { scope = '' } = click.origin;
      const [zero, one] = this.bases.get(scope) ?? [0, 0];
      const assumed = fromZero.has(scope) ? 0 : byRank.length >= ENOUGH_RANKS ? 1 : firstRankOf(reading, scope);
      const base = reading.options.firstRank ?? (zero === one ? assumed : Number(one > zero));
      if (zero === one) this.noteBase(click.origin.file, scope, base);
      const { first, size } = lists.pages;
      const onEarlierPages = size < Infinity && click.page > first ? (click.page - first) * size : 0;
      this.add(click, click.rank < 0 ? -1 : click.rank - base + onEarlierPages);
    }
  }

  report(): void {
    const { reading } = this;
    for (const [scope, [zero, one]] of this.bases) {
      this.outcome.misplaced += Math.min(zero, one);
      if (Math.max(zero, one) > this.outcome.misplaced) this.noteBase('', scope, Number(one > zero));
    }
    if (this.outcome.misplaced) {
      reading.builder.report.file = '';
      reading.builder.report.note(
        'clicks whose rank is not that of their document, joined by the document',
        0,
        undefined,
        this.outcome.misplaced,
      );
    }
    const { clicks, lost } = this.outcome;
    const before = reading.join ?? { clicks: 0, found: 0 };
    reading.join = {
      clicks: before.clicks + clicks,
      found: before.found + clicks - lost.noList - lost.unshown - lost.early,
    };
  }

  private noteBase(file: string, scope: string, base: number): void {
    const { report } = this.reading.builder;
    const kind = 'logs that count the ranks of impressions and of clicks differently, each read in its own way';
    if (base === firstRankOf(this.reading, scope) || !this.reading.rankedScopes.has(scope) || report.find(kind)) return;
    report.file = file;
    report.note(kind, 0, `impressions count from ${1 - base} and clicks from ${base}`);
  }

  /** `rank` counts from 0, and serves if the click names no document. */
  private add(click: Click, rank: number): void {
    const { shown, outcome, lists } = this;
    const { builder } = this.reading;
    const hasId = click.search >= 0 && this.hasSearchIds;
    // A purchase is often logged with no search id, though clicks have one.
    const needsId = this.hasSearchIds && click.origin.vendor?.clicksHaveIds && !this.isOfOutcomes;
    const byUser = !hasId && click.user >= 0 && !needsId;
    let result = -1;
    let otherQuery = -1;
    let firstRow = -1;
    let candidates = 0;
    let taken = -1;
    let loss: Loss = 'noList';
    const take = (list: number, isLater: boolean): boolean => {
      const row = lists.row.get(list);
      // Lists of the same time, as a date gives them, are told apart no better than those without one.
      if (candidates && Math.abs(lists.time.get(list) - lists.time.get(taken)) > 0 && !Number.isNaN(click.time))
        return true;
      const found = this.resultIn(list, click, rank);
      if (firstRow < 0) {
        firstRow = row;
        loss = 'unshown';
      }
      if (found < 0 || found === result || (this.isOfOutcomes && !(shown.click[found] & 1))) return false;
      if (isLater && byUser) {
        if (result < 0) loss = 'early';
        return true;
      }
      if (click.query && !this.hasQuery(row, click.query)) {
        if (otherQuery < 0) otherQuery = found;
        return false;
      }
      if (!candidates++) {
        result = found;
        taken = list;
      }
      // In a file of its own, a click's place says nothing, so a second candidate is looked for.
      return candidates > 1 || !click.origin.isApart;
    };
    if (hasId || byUser) lists.offer(click, hasId ? 'search' : 'user', take);
    if (result < 0 && hasId) result = otherQuery;
    if (candidates > 1) outcome.unsure++;

    outcome.clicks++;
    builder.report.file = click.origin.file;
    if (result < 0) {
      outcome.lost[loss]++;
      if (firstRow >= 0 && click.document)
        outcome.example ??= [click.document, builder.documentText(shown.pair[shown.start[firstRow]])];
      return builder.report.note(
        this.kinds[loss],
        click.line,
        click.document && outcome.lost[loss] <= 5 ? quoted(click.document) : undefined,
      );
    }
    if (this.isOfOutcomes) return builder.markOutcome(result);
    if (shown.click[result] & 1) builder.report.note(REPEATED_CLICK, click.line);
    shown.click[result] |= 1;
    // Below the first page, clicks may count from the top of the search or of their page.
    const firstPage = Math.min(lists.pages.size, taken < 0 ? Infinity : lists.restartsAt.get(taken));
    if (!click.document || click.rank < 0 || shown.rank[result] >= firstPage) return;
    const { scope = '' } = click.origin;
    const base = click.rank - shown.rank[result];
    if (!this.bases.has(scope)) this.bases.set(scope, [0, 0]);
    outcome.checked++;
    if (base === 0 || base === 1) this.bases.get(scope)![base]++;
    else outcome.misplaced++;
  }

  private hasQuery(row: number, query: string): boolean {
    const own = this.reading.builder.queryText(this.shown.query[row]);
    return !own || own === query || foldedQuery(own) === foldedQuery(query);
  }

  /** Of two results with the click's document, the one nearer to its rank. */
  private resultIn(list: number, { document, rank: written, origin }: Click, rank: number): number {
    const { start, query, pair, rank: ranks } = this.shown;
    const { builder } = this.reading;
    const [row, width, shift] = [this.lists.row.get(list), this.lists.width.get(list), this.lists.shift.get(list)];
    let wanted = document ? builder.findPair(query[row], document) : -1;
    if (wanted < 0 && document.endsWith('.0')) wanted = builder.findPair(query[row], withoutPointZero(document));
    const own = origin.ranks !== 'grid' ? rank : rank % GRID < width ? placeInGrid(rank, width) : -1;
    const place = own >= 0 && own < shift ? own + shift : own;
    let found = -1;
    for (let i = start[row]; i < start[row + 1]; i++) {
      if (document ? pair[i] !== wanted : ranks[i] !== place) continue;
      if (found < 0 || ranks[i] === written - firstRankOf(this.reading, origin.scope ?? '')) found = i;
    }
    return found;
  }
}
