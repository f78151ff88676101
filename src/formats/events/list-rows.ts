import { LIMITS, ListTooLong } from '../../log/limits.ts';
import { LOST_OUTCOME, UNSHOWN_CLICK } from '../../log/report.ts';
import { quoted } from '../../util/errors.ts';
import { counted } from '../../util/text.ts';
import { clickedIn, clicksReachLength, isOneOf, placeOf, suffixOf } from '../mapping/guess/clicks.ts';
import { itemsOf, Sample } from '../mapping/guess/sample.ts';
import { meetsRule } from '../mapping/outcome.ts';
import { addTitle } from '../mapping/titles.ts';
import { BadLine } from '../tables/bad-line.ts';
import { cellText, checkedFlag, flagOf, idOf, isMissing, NOT_SET, numberOf, rankOf } from '../tables/cells.ts';
import type { Role } from '../options.ts';
import { listOf } from '../tables/lists.ts';
import {
  clicksIn,
  gradeIn,
  isClick,
  isSponsoredCell,
  isUnset,
  isVerticalCell,
  originalRankIn,
  ZERO_COUNT,
  type Cells,
} from './cells.ts';
import type { Origin } from './origin.ts';
import { checkedRank } from './result-rows.ts';
import type { Searches, TableReading } from './searches.ts';
import { CLICK, OUTCOME, SPONSORED, VERTICAL } from './shown.ts';

/** Reads the rows of a table that hold a list each. */
export class ListRows {
  /** The number of the top result. Events and the parts of a reduced log count as they do, until all are read. */
  private readonly firstRank: number = 0;
  /** Of the latest row, if it lists what was clicked: each item, and its place among the documents or -1. */
  private listed: { item: unknown; place: number }[] = [];
  private readonly separators: Partial<Record<string, string>>;

  constructor(private readonly table: TableReading) {
    const { columns, clicks } = table.mapping;
    const sample = new Sample(table.mapping.table.sample);
    this.separators = Object.fromEntries(Object.entries(columns).map(([role, at]) => [role, sample.separator(at)]));
    // Clicked ids are mostly single, so a mark within one could pass for their separator.
    const { document } = this.separators;
    if (
      clicks === 'ids' &&
      document &&
      document !== ' ' &&
      sample.filled(columns.click).some((cell) => cellText(cell).includes(document))
    )
      this.separators.click = document;
    const { options, countsFromZero, builder } = table.reading;
    if (clicks === 'action' || table.mapping.isReduced) return;
    const numbered = columns.rank >= 0 ? columns.rank : clicks === 'ranks' ? columns.click : -1;
    if (numbered >= 0 && options.firstRank === undefined && !countsFromZero.has('table')) {
      const hasZero = (items: unknown[]): boolean => items.some((item) => numberOf(item) === 0);
      const isNone = columns.rank < 0 && clicksReachLength(sample, columns);
      if (sample.items(numbered).some(hasZero) && !isNone) countsFromZero.add('table');
    }
    this.firstRank = options.firstRank ?? (countsFromZero.has('table') ? 0 : 1);
    if (clicks === 'ids' || clicks === 'ranks') {
      const mayBeNone = !this.firstRank && columns.rank < 0 && options.firstRank === undefined;
      const advice = mayBeNone ? '; if 0 stands for no click, set the first rank to 1' : '';
      const meaning = clicks === 'ranks' ? `ranks from ${this.firstRank}${advice}` : 'documents';
      builder.report.note('click columns read as lists of what was clicked', 0, meaning);
    }
  }

  /** `origins` are for a list with ranks and for one without. False if the row has no list. */
  add(cells: Cells, searches: Searches, row: number, origins: [ranked: Origin, unranked: Origin]): boolean {
    const { mapping, events, reading } = this.table;
    const { builder } = reading;
    const line = cells.lines[row];
    const itemsIn = (role: Role): unknown[] => listOf(cells[role]?.cell(row), this.separators[role]);
    // A vendor's result without an id leaves a gap.
    const items = itemsIn('document').map((item) => (mapping.vendor && item === NOT_SET ? '' : idOf(item, 'document')));
    if (!items.length) return false;
    if (items.length > LIMITS.resultsPerList) throw new ListTooLong();
    if (searches.count?.at(row) === 0) {
      builder.report.note(ZERO_COUNT, line);
      return true;
    }
    const parallel = (role: Role, what: string, isOptional = false): unknown[] | undefined => {
      const list = isOptional && isMissing(cells[role]?.cell(row)) ? undefined : cells[role] && itemsIn(role);
      if (!list || list.length === items.length) return list;
      throw new BadLine(`${counted(items.length, 'document')}, but ${counted(list.length, what)}`);
    };
    const hasRanks = mapping.clicks !== 'action' || !isUnset(cells.rank?.cell(row));
    const ranks = hasRanks ? parallel('rank', 'rank')?.map(this.rankOf) : undefined;
    if (ranks && new Set(ranks).size < ranks.length) throw new BadLine('two results have the same rank');
    const vertical = parallel('vertical', 'vertical flag')?.map(isVerticalCell);
    const sponsored = parallel('sponsored', 'sponsored flag', true)?.map(isSponsoredCell);
    const original = parallel('original', 'original rank', true)?.map(originalRankIn);
    const grades = parallel('grade', 'grade')?.map((item) => gradeIn(item, builder.report, line));
    const clicks = this.clicksOf(cells, row, items, ranks);
    const documents = mapping.clicks === 'suffix' ? items.map((item) => suffixOf(item)!.document) : items;
    const outcomes = this.outcomesOf(cells, row, documents, clicks);

    const { shown } = events;
    const run = searches.beginRun(row, origins[ranks ? 0 : 1]);
    const titles = itemsOf(cells.title?.cell(row), this.separators.title);
    const order = [...items.keys()].filter((k) => items[k]);
    if (order.length < items.length) builder.report.note('results without an id, left as gaps', line);
    if (ranks) order.sort((a, b) => ranks[a] - ranks[b]);
    for (const k of order) {
      const pair = builder.pair(shown.query[run], documents[k]);
      if (titles.length === items.length) addTitle(reading.titles, documents[k], titles[k]);
      if (grades && grades[k] >= 0) builder.setGrade(pair, grades[k], line);
      const result = shown.add(
        pair,
        ranks?.[k] ?? k,
        (isClick(clicks[k], events, builder.report, line) ? CLICK : 0) |
          (vertical?.[k] ? VERTICAL : 0) |
          (sponsored?.[k] ? SPONSORED : 0) |
          (outcomes?.[k] ? OUTCOME : 0),
      );
      if (original) shown.original.set(result, original[k]);
    }
    return true;
  }

  private readonly rankOf = (item: unknown): number => {
    const { clicks, isReduced } = this.table.mapping;
    if (clicks === 'action' || isReduced) return checkedRank(item, this.table.reading.options.firstRank);
    const rank = rankOf(item) - this.firstRank;
    if (rank < 0) throw new BadLine('the rank 0, though ranks were taken to start at 1 (see --first-rank)');
    return rank;
  };

  /** A cell names clicks as the click cell does, or names documents, or has a value for each click or document. */
  private outcomesOf(cells: Cells, row: number, documents: string[], clicks: number[]): boolean[] | undefined {
    const { mapping, reading } = this.table;
    if (!cells.outcomes.length || mapping.clicks === 'action') return undefined;
    const rule = reading.outcome!;
    const outcomes = documents.map(() => false);
    const isListed = mapping.clicks === 'ids' || mapping.clicks === 'ranks';
    const clicked = isListed ? this.listed.map(({ place }) => place) : [...clicks.keys()].filter((k) => clicks[k] > 0);
    const placeNamed = (item: unknown): number =>
      this.listed.find((click) => cellText(click.item) === cellText(item))?.place ?? placeOf(item, documents);
    for (const cell of cells.outcomes.map((column) => column.cell(row)).filter((own) => !isMissing(own))) {
      const items = isOneOf(cell, documents) ? [cell] : listOf(cell);
      const places =
        items.length === clicked.length && isListed
          ? clicked
          : [[...documents.keys()], clicked].find(({ length }) => length === items.length);
      const areValues = rule.least !== undefined || (places && items.every((item) => flagOf(item) <= 1));
      const named = items.map(placeNamed);
      if (!areValues && !named.includes(-1)) for (const k of named) outcomes[k] = true;
      else if (places) places.forEach((k, at) => k >= 0 && (outcomes[k] ||= meetsRule(items[at], rule)));
      else if (items.some((item) => meetsRule(item, rule))) reading.builder.report.note(LOST_OUTCOME, cells.lines[row]);
    }
    return outcomes;
  }

  /** For each document, as `clicksIn` gives them. */
  private clicksOf(cells: Cells, row: number, documents: string[], ranks?: number[]): number[] {
    const { mapping, events, reading } = this.table;
    const { report } = reading.builder;
    const style = mapping.clicks;
    const line = cells.lines[row];
    const clicks = documents.map(() => 0);
    this.listed = [];
    if (style === 'none' || style === 'action') return clicks;
    if (style === 'suffix') {
      return documents.map((item) => {
        const suffix = suffixOf(item);
        if (suffix) return suffix.clicks;
        throw new BadLine(`the result ${quoted(item)} does not end in its clicks, as -0, -1 or :2 would`);
      });
    }
    const cell = cells.click!.cell(row);
    const given = isMissing(cell)
      ? []
      : style === 'ids' && isOneOf(cell, documents)
        ? [cell]
        : listOf(cell, this.separators.click);
    if (style === 'flags') {
      if (!given.length) isClick(clicksIn(null), events, report, line);
      else if (given.length < documents.length) {
        throw new BadLine(`${counted(documents.length, 'document')}, but ${counted(given.length, 'click')}`);
      }
      given.forEach((item, k) => {
        if (k < clicks.length) clicks[k] = clicksIn(item);
        else if (checkedFlag(item ?? 0, 'click')) report.note(UNSHOWN_CLICK, line);
      });
      return clicks;
    }
    for (const item of given) {
      const isNone = numberOf(item) === -1 || (style === 'ranks' && numberOf(item) === this.firstRank - 1);
      if (isNone && given.length === 1 && (style === 'ranks' || placeOf(item, documents) < 0)) {
        report.note(`click cells of ${numberOf(item)}, read as no click`, line);
        continue;
      }
      const rank = style === 'ids' ? -1 : numberOf(item) > LIMITS.resultsPerList ? Infinity : this.rankOf(item);
      const { place: k, clicks: count } =
        style === 'ids' ? clickedIn(item, documents) : { place: ranks?.indexOf(rank) ?? rank, clicks: 1 };
      if (!count) continue;
      if (cells.outcomes.length) this.listed.push({ item, place: k < clicks.length ? k : -1 });
      if (k >= 0 && k < clicks.length) clicks[k] += count;
      else report.note(UNSHOWN_CLICK, line, quoted(cellText(item)));
    }
    return clicks;
  }
}
