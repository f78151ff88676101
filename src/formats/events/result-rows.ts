import { REPEATED_CLICK } from '../../log/report.ts';
import type { Texts } from '../../log/texts.ts';
import { gather, withRoom } from '../../util/arrays.ts';
import { placeOf } from '../mapping/guess/clicks.ts';
import { featureOf } from '../mapping/guess/features.ts';
import { addTitle } from '../mapping/titles.ts';
import { BadLine } from '../tables/bad-line.ts';
import { cellText, idOf, isMissing, numberOf, rankOf, wholeNumberOf } from '../tables/cells.ts';
import type { Column, Numbers } from '../tables/column.ts';
import {
  clicksIn,
  gradeIn,
  hasOutcome,
  isClick,
  isSponsoredCell,
  isVerticalCell,
  originalRankIn,
  ZERO_COUNT,
  type Cells,
} from './cells.ts';
import type { Origin } from './origin.ts';
import type { Searches, TableReading } from './searches.ts';
import { CLICK, GRID, OUTCOME, SPONSORED, VERTICAL } from './shown.ts';

export function checkedRank(cell: unknown, firstRank?: number): number {
  const rank = rankOf(cell);
  if (rank === 0 && firstRank === 1) throw new BadLine('the rank 0, though ranks were said to start at 1');
  return rank;
}

/** NaN for an empty cell, and Infinity for any other that holds no number. */
function featureIn(cell: unknown): number {
  const value = featureOf(cell);
  return Number.isFinite(value) ? value : isMissing(cell) ? NaN : Infinity;
}

/** Reads the rows of a batch that hold one result each. Their documents are looked up together, by `finish`. */
export class ResultRows {
  private readonly changes: Uint8Array;
  private readonly documents: Column;
  private readonly texts: Texts;
  private readonly rank?: Numbers;
  private readonly gridColumn?: Numbers;
  private readonly clicks?: Numbers;
  private readonly vertical?: Numbers;
  private readonly impressions?: Numbers;
  private readonly distance?: Numbers;
  /** Of each result that was added: its row, its number and its query. */
  private readonly rows: Int32Array;
  private readonly results: Int32Array;
  private readonly queries: Int32Array;
  private readonly isPlain: boolean;
  private length = 0;
  private lastRow = -2;
  private lastRank = 0;
  private lastOrigin?: Origin;
  private query = 0;

  constructor(
    private readonly table: TableReading,
    private readonly cells: Cells,
    private readonly searches: Searches,
  ) {
    const { mapping, reading } = table;
    const isTotals = mapping.holds === 'totals';
    this.changes = searches.changes();
    this.documents = (mapping.hasLists ? cells.target : cells.document)!;
    this.texts = this.documents.texts;
    this.rank = (cells.rank ?? cells.row)?.numbers((cell) => checkedRank(cell, reading.options.firstRank));
    this.gridColumn = cells.rank
      ? undefined
      : cells.column?.numbers((cell) => {
          if (rankOf(cell) < GRID) return rankOf(cell);
          throw new BadLine(`the column ${cellText(cell)} is past the limit of ${GRID - 1}`);
        });
    this.impressions = cells.impressions?.numbers((cell) =>
      isMissing(cell) ? 0 : wholeNumberOf(cell, 'number of impressions'),
    );
    this.distance = cells.distance?.numbers((cell) => (isMissing(cell) ? 0 : wholeNumberOf(cell, 'click distance')));
    const total = (cell: unknown): number => (isMissing(cell) ? 0 : wholeNumberOf(cell, 'number of clicks'));
    this.clicks = this.impressions
      ? cells.click!.numbers(total)
      : mapping.clicks === 'flag'
        ? cells.click!.numbers(clicksIn)
        : undefined;
    this.isPlain =
      mapping.holds === 'results' &&
      ['flag', 'none'].includes(mapping.clicks) &&
      Boolean(cells.rank && (cells.session || !cells.time)) &&
      !cells.vertical &&
      !cells.outcomes.length;
    this.vertical = cells.vertical?.numbers((cell) => Number(isVerticalCell(cell)));
    [this.rows, this.results, this.queries] = [0, 1, 2].map(
      () => new Int32Array((isTotals ? 3 : 1) * cells.lines.length),
    );
  }

  hasDocument(row: number): boolean {
    const entry = this.documents.codes[row];
    return this.texts.end[entry] > this.texts.start[entry];
  }

  add(row: number, origin: Origin): void {
    const { cells, searches } = this;
    const { events, reading } = this.table;
    const { report } = reading.builder;
    const line = cells.lines[row];
    if (!this.hasDocument(row)) idOf(this.documents.cell(row), 'document');
    let rank = this.rank ? this.rank.at(row) : 0;
    if (this.gridColumn) rank = GRID * rank + this.gridColumn.at(row);
    const vertical = this.vertical?.at(row) ? VERTICAL : 0;
    if (this.distance && this.distance.at(row) > rank)
      throw new BadLine(`the click distance ${this.distance.at(row)} leads above the top from rank ${rank}`);
    if (this.impressions) return this.addTotal(row, origin, rank, vertical);
    const clicks = this.clicks ? this.clicks.at(row) : this.marked(row, origin, rank);
    if (searches.count?.at(row) === 0) return report.note(ZERO_COUNT, line);

    const isNext =
      row === this.lastRow + 1 && !this.changes[row] && origin === this.lastOrigin && origin.kind === 'rows';
    // With an id, a new time matters only where a list starts over. So a time for each row makes no run for each.
    const isLater =
      cells.time && cells.time.codes[row] !== cells.time.codes[row - 1] && (rank <= this.lastRank || !searches.search);
    if (!isNext || isLater) this.begin(row, origin);
    const outcome = hasOutcome(cells, row, reading.outcome) ? OUTCOME : 0;
    this.push(row, rank, vertical | outcome | (isClick(clicks, events, report, line) ? CLICK : 0));
    this.lastRow = row;
    this.lastRank = rank;
    this.lastOrigin = origin;
  }

  /**
   * Adds the rows after `row` for as long as they go on with its run and hold nothing but a rank and a 0 or 1 that were
   * met before. That is most rows of most tables. Returns the last that was added.
   */
  addFollowing(row: number): number {
    const { rank, clicks, changes, rows, queries, results, query } = this;
    if (!this.isPlain || this.lastRow !== row) return row;
    const { shown, clickCells } = this.table.events;
    const { start, end } = this.texts;
    const documents = this.documents.codes;
    let { length, lastRank } = this;
    let next = row + 1;
    for (; next < changes.length && !changes[next]; next++) {
      const own = rank!.known[rank!.codes[next]];
      const click = clicks ? clicks.known[clicks.codes[next]] : 0;
      if (!(own > lastRank) || (click !== 0 && click !== 1) || start[documents[next]] === end[documents[next]]) break;
      rows[length] = next;
      queries[length] = query;
      results[length++] = shown.add(0, (lastRank = own | 0), click | 0);
      clickCells.clicked += click | 0;
    }
    this.length = length;
    this.lastRank = lastRank;
    return (this.lastRow = next - 1);
  }

  /** Looks up the pairs, and sets what else is known of each result, such as the features, which are given by their places in the table. */
  finish(features: number[]): void {
    const { length, rows, results, cells } = this;
    const { shown } = this.table.events;
    const { builder } = this.table.reading;
    const documents = this.documents.batchOf(gather(this.documents.codes, rows.subarray(0, length)), this.queries);
    builder.pairAll(documents);
    const { ids } = documents;
    const { pair } = shown;
    for (let k = 0; k < length; k++) pair[results[k]] = ids[k];

    for (let k = 0; k < length && cells.grade; k++) {
      const grade = gradeIn(cells.grade.cell(rows[k]), builder.report, cells.lines[rows[k]]);
      if (grade >= 0) builder.setGrade(ids[k], grade, cells.lines[rows[k]]);
    }
    for (let k = 0; k < length && cells.title; k++) {
      // Pairs are numbered as they are met, so only a new one can bring a new document.
      if (ids[k] < this.table.events.titledPairs) continue;
      this.table.events.titledPairs = ids[k] + 1;
      addTitle(this.table.reading.titles, cellText(this.documents.cell(rows[k])), cells.title.cell(rows[k]));
    }
    const sponsored = cells.sponsored?.numbers((cell) => Number(isSponsoredCell(cell)));
    for (let k = 0; k < length && sponsored; k++) if (sponsored.at(rows[k])) shown.marks[results[k]] |= SPONSORED;
    const original = cells.original?.numbers(originalRankIn);
    for (let k = 0; k < length && original; k++) shown.original.set(results[k], original.at(rows[k]));
    const width = features.length;
    shown.features = withRoom(shown.features, shown.results * width);
    features.forEach((column, place) => {
      const values = cells.at(column)?.numbers(featureIn);
      for (let k = 0; k < length; k++) {
        const value = values?.at(rows[k]) ?? NaN;
        if (value === Infinity)
          builder.report.note('feature values that are no number, read as missing', cells.lines[rows[k]]);
        shown.features[results[k] * width + place] = value === Infinity ? NaN : value;
      }
    });
  }

  /** Whether a cell that is no flag says that this result was clicked. */
  private marked(row: number, { action }: Origin, rank: number): number {
    const { clicks } = this.table.mapping;
    if (clicks === 'none' || clicks === 'action') return Number(action?.as === 'click');
    const cell = this.cells.click!.cell(row);
    if (clicks === 'time') return Number(!isMissing(cell));
    return Number(
      clicks === 'rank' ? numberOf(cell) === rank : placeOf(cell, [cellText(this.documents.cell(row))]) === 0,
    );
  }

  /** A total becomes runs of one result: the impressions with an outcome, with only a click, and with neither. */
  private addTotal(row: number, origin: Origin, rank: number, vertical: number): void {
    const { report } = this.table.reading.builder;
    const line = this.cells.lines[row];
    const [impressions, clicks] = [this.impressions!.at(row), this.clicks!.at(row)];
    if (!impressions && clicks) throw new BadLine('there are clicks, but no impression');
    if (!impressions) return report.note(ZERO_COUNT, line);
    const clicked = Math.min(clicks, impressions);
    if (clicks > clicked) report.note(REPEATED_CLICK, line, 'more clicks than impressions', clicks - clicked);
    const counts = this.cells.outcomes.map((column) => column.cell(row)).filter((cell) => !isMissing(cell));
    const outcomes = Math.min(clicked, Math.max(0, ...counts.map((cell) => wholeNumberOf(cell, 'number of outcomes'))));
    for (const [count, click] of [
      [outcomes, CLICK | OUTCOME],
      [clicked - outcomes, CLICK],
      [impressions - clicked, 0],
    ]) {
      if (!count) continue;
      this.begin(row, origin, count);
      this.push(row, rank, vertical | click);
    }
  }

  private begin(row: number, origin: Origin, count?: number): void {
    const run = this.searches.beginRun(row, origin, count);
    const { shown } = this.table.events;
    if (this.distance) shown.distance.set(run, this.distance.at(row));
    this.query = shown.query[run];
  }

  private push(row: number, rank: number, marks: number): void {
    const at = this.length++;
    this.rows[at] = row;
    this.queries[at] = this.query;
    this.results[at] = this.table.events.shown.add(0, rank, marks);
  }
}
