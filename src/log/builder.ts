import { gather, partition, withRoom } from '../util/arrays.ts';
import { range } from '../util/math.ts';
import type { ClickLog } from './click-log.ts';
import { foldedQuery } from './folding.ts';
import { gradesNamedBy, PairGrades } from './pair-grades.ts';
import { checkLogSize, LIMITS, ListTooLong } from './limits.ts';
import { HAS_OUTCOME, takeOutcomes } from './outcome-marks.ts';
import { renumberPairs, renumberQueries } from './renumber.ts';
import { ImportReport, REPEATED_CLICK, REPEATED_DOCUMENT } from './report.ts';
import { TextTable, type TextBatch } from './texts.ts';

export interface SessionInput {
  query: string;
  region?: string;
  documents: readonly string[];
  /** Clicks per result. */
  clicks: ArrayLike<number>;
  /** From 0 and rising; 0, 1, 2... by default. */
  ranks?: ArrayLike<number>;
  vertical?: ArrayLike<number | boolean>;
  /** NaN where a document has none. */
  grades?: ArrayLike<number>;
  /** For each result in turn, one value per name in the builder's `featureNames`. */
  features?: ArrayLike<number>;
  count?: number;
  intent?: number;
  line?: number;
}

/**
 * Every reader feeds one of these: by `add`, or without garbage by `query`, `pair`, `addResult` and `endSession`.
 * Queries and pairs that no finished session shows are forgotten.
 */
export class LogBuilder {
  readonly report = new ImportReport();
  /** To be set before the first session, if at all. */
  featureNames: string[] = [];
  /** Makes a query the same in every region. To be set before the first session. */
  poolsRegions = false;
  /** Merges queries that differ in case, spacing or Unicode form. To be set before the first session. */
  foldsQueries = false;
  rows = 0;
  results = 0;

  private readonly regions = new TextTable();
  private readonly queries = new TextTable();
  private readonly pairs = new TextTable();
  firstTestRow = -1;
  private start = new Int32Array(1025);
  private rowQuery = new Int32Array(1024);
  private count = new Float64Array(1024);
  private intent = new Float32Array(1024);
  private resultPair = new Int32Array(1024);
  private rank = new Uint16Array(1024);
  private click = new Uint8Array(1024);
  private vertical = new Uint8Array(1024);
  private features = new Float32Array(0);
  private resultsWithFeatures = 0;
  private readonly grades = new PairGrades();
  private lastRegion: string | undefined;
  private lastOwner = 0;
  private hasOutcomes = false;
  private onlyRegion: string | undefined;

  add(session: SessionInput): void {
    const { documents, clicks, ranks, vertical, grades, features, line = 0 } = session;
    const query = this.query(session.query, session.region);
    for (let k = 0; k < documents.length; k++) {
      const pair = this.pair(query, documents[k]);
      if (clicks[k] > 1) this.report.note(REPEATED_CLICK, line, undefined, clicks[k] - 1);
      if (grades && grades[k] >= 0) this.setGrade(pair, grades[k], line);
      this.addResult(pair, ranks ? ranks[k] : k, clicks[k] > 0, Boolean(vertical?.[k]));
    }
    if (features) this.setFeatures(this.results - documents.length, features);
    this.endSession(query, line, session.count, session.intent);
  }

  query(text: string, region = ''): number {
    const owner = this.ownerOf(region);
    return this.queries.intern(owner, this.regions.hash[owner], this.spelling(text));
  }

  /** Fills in several queries that need no folding. */
  queryAll(texts: TextBatch, regionOf: (text: number) => string = () => ''): void {
    for (let k = 0; k < texts.length; k++) texts.owners[k] = this.ownerOf(regionOf(k));
    this.queries.internAll(texts, this.regions.hash);
  }

  private ownerOf(region: string): number {
    if (region !== this.lastRegion) {
      this.lastRegion = region;
      this.lastOwner = this.regions.intern(0, 0, region);
      if (this.poolsRegions) this.lastOwner = this.regions.intern(0, 0, '');
    }
    return this.lastOwner;
  }

  /** A query's text as the log keeps it. */
  spelling(text: string): string {
    return this.foldsQueries ? foldedQuery(text) : text;
  }

  queryText(query: number): string {
    return this.queries.text(query);
  }

  regionName(query: number): string {
    return this.regions.text(this.queries.owner[query]);
  }

  hasResults(row: number): boolean {
    return this.start[row + 1] > this.start[row];
  }

  documentText(pair: number): string {
    return this.pairs.text(pair);
  }

  /** The pair of the same document under another query, with the grade that it had. */
  movePair(pair: number, query: number): number {
    const moved = this.pair(query, this.pairs.text(pair));
    if (this.grades.get(pair) >= 0) this.grades.set(moved, this.grades.get(pair));
    return moved;
  }

  /** The pair of a query and the document text[from, to). */
  pair(query: number, text: string, from = 0, to = text.length): number {
    return this.pairs.intern(query, this.queries.hash[query], text, from, to);
  }

  /** Fills in the pairs of several documents, whose owners are their queries. */
  pairAll(documents: TextBatch): void {
    this.pairs.internAll(documents, this.queries.hash);
  }

  /** Makes room at once, which spares the copies that growing leaves behind. Room never used costs no memory. */
  reserve(rows: number, results: number): void {
    this.growRows(Math.min(Math.ceil(rows), LIMITS.sessions));
    this.growResults(Math.min(Math.ceil(results), LIMITS.results));
  }

  /** The pair, or -1 if it has not been seen. */
  findPair(query: number, text: string): number {
    return this.pairs.find(query, this.queries.hash[query], text);
  }

  setGrade(pair: number, grade: number, line = 0): void {
    if (this.grades.set(pair, grade)) this.report.note('pairs graded again differently, given the last grade', line);
  }

  dropFeatures(): void {
    this.featureNames = [];
    this.features = new Float32Array(0);
  }

  /** Sets the features of one or more results, in rising order. Those passed over have none. */
  setFeatures(firstResult: number, values: ArrayLike<number>): void {
    const width = this.featureNames.length;
    if (!width) return;
    this.features = withRoom(this.features, firstResult * width + values.length);
    this.features.fill(NaN, this.resultsWithFeatures * width, firstResult * width);
    this.features.set(values, firstResult * width);
    this.resultsWithFeatures = firstResult + values.length / width;
  }

  addResult(pair: number, rank: number, clicked: boolean, vertical: boolean): void {
    if (rank >= LIMITS.resultsPerList) throw new ListTooLong();
    const result = this.results++;
    if (result === this.resultPair.length) this.growResults();
    this.resultPair[result] = pair;
    this.rank[result] = rank;
    this.click[result] = clicked ? 1 : 0;
    // Most logs have no vertical results, and memory never written is never allotted.
    if (vertical) this.vertical[result] = 1;
  }

  /** It counts only if the result has a click by the time that the log is finished. */
  markOutcome(result: number): void {
    this.click[result] |= HAS_OUTCOME;
    this.hasOutcomes = true;
  }

  /** Closes the session that the results since the last one make up. Returns its row. */
  endSession(query: number, line: number, count = 1, intent = 0): number {
    const row = this.rows++;
    if (row === this.rowQuery.length) this.growRows();
    checkLogSize(this.rows, this.results);
    this.start[row + 1] = this.results;
    this.rowQuery[row] = query;
    this.count[row] = count;
    if (intent) this.intent[row] = intent;
    if (this.repeatsDocument(row)) this.report.note(REPEATED_DOCUMENT, line);
    return row;
  }

  /** Forgets the results added since the last session ended. */
  discardSession(): void {
    this.vertical.fill(0, this.start[this.rows], this.results);
    this.results = this.start[this.rows];
  }

  /** The finished sessions, for code that joins clicks to them. These are views, valid until the next is added. */
  get shown(): Pick<ClickLog, 'start' | 'query' | 'count' | 'pair' | 'rank' | 'click'> {
    return {
      start: this.start,
      query: this.rowQuery,
      count: this.count,
      pair: this.resultPair,
      rank: this.rank,
      click: this.click,
    };
  }

  /** The sessions added from now on are the test set. */
  beginTest(): void {
    this.firstTestRow = this.rows;
  }

  /** Every region that a session named. */
  get regionNames(): string[] {
    return Array.from({ length: this.regions.size }, (_, region) => this.regions.text(region));
  }

  /** The queries with each text, one for each region that has it. */
  queriesByText(): Map<string, number[]> {
    const owner = this.onlyRegion === undefined ? -1 : this.regions.find(0, 0, this.onlyRegion);
    const queries = range(this.queries.size).filter((query) => owner < 0 || this.queries.owner[query] === owner);
    return partition(queries, (query) => this.queries.text(query));
  }

  /** Makes the log that of one region, and tells which rows are from there. The others are for `keepRows` to drop. */
  chooseRegion(region: string): (row: number) => boolean {
    const owner = this.regions.find(0, 0, region);
    this.onlyRegion = region;
    return (row) => this.queries.owner[this.rowQuery[row]] === owner;
  }

  /** Drops all but these rising rows, once the last has been added. */
  keepRows(kept: Int32Array): void {
    const { start, firstTestRow } = this;
    const width = this.featureNames.length;
    this.setFeatures(this.results, []);
    const oldStart = start.slice(0, this.rows + 1);
    this.rows = this.results = 0;
    if (firstTestRow >= 0) this.firstTestRow = kept.filter((row) => row < firstTestRow).length;
    for (const row of kept) {
      const [from, to] = [oldStart[row], oldStart[row + 1]];
      for (const column of [this.resultPair, this.rank, this.click, this.vertical]) {
        column.copyWithin(this.results, from, to);
      }
      this.features.copyWithin(this.results * width, from * width, to * width);
      for (const column of [this.rowQuery, this.count, this.intent]) column[this.rows] = column[row];
      start[++this.rows] = this.results += to - from;
    }
  }

  finish(): ClickLog {
    const { rows, results } = this;
    const query = this.rowQuery.subarray(0, rows);
    const pair = this.resultPair.subarray(0, results);
    const oldQueries = renumberQueries(query, this.queries.size);
    const { firstPair, oldPairs } = renumberPairs(
      { start: this.start, query, pair },
      oldQueries.length,
      this.pairs.size,
    );
    let deepest = -1;
    for (let row = 0; row < rows; row++) deepest = Math.max(deepest, this.rank[this.start[row + 1] - 1]);
    this.setFeatures(results, []);
    const click = this.click.subarray(0, results);
    const outcome = this.hasOutcomes ? takeOutcomes(click, this.report) : undefined;
    const region = this.poolsRegions ? '' : this.onlyRegion;

    return {
      vocabulary: {
        queries: oldQueries.length,
        pairs: oldPairs.length,
        depth: deepest + 1,
        firstPair,
        queryHash: gather(this.queries.hash, oldQueries),
        pairHash: gather(this.pairs.hash, oldPairs),
        pairDocument: this.pairs.firstEqual(oldPairs),
        pairGrade: this.grades.select(oldPairs) ?? gradesNamedBy(this.pairs, oldPairs),
        featureNames: this.featureNames,
      },
      rows,
      start: this.start.subarray(0, rows + 1),
      query,
      count: this.count.subarray(0, rows),
      intent: this.intent.subarray(0, rows),
      pair,
      rank: this.rank.subarray(0, results),
      click,
      outcome,
      vertical: this.vertical.subarray(0, results),
      features: this.features.subarray(0, results * this.featureNames.length),
      queryTexts: this.queries.select(oldQueries),
      queryRegion: region === undefined ? gather(this.queries.owner, oldQueries) : new Int32Array(oldQueries.length),
      regions: region === undefined ? this.regionNames : [region],
      documentTexts: this.pairs.select(oldPairs),
      firstTestRow: this.firstTestRow < 0 ? rows : this.firstTestRow,
    };
  }

  private repeatsDocument(row: number): boolean {
    const { resultPair, results } = this;
    const first = this.start[row];
    for (let i = first + 1; i < results; i++) {
      for (let j = first; j < i; j++) if (resultPair[i] === resultPair[j]) return true;
    }
    return false;
  }

  private growResults(results = this.results): void {
    if (results <= this.resultPair.length) return;
    this.resultPair = withRoom(this.resultPair, results);
    this.rank = withRoom(this.rank, results);
    this.click = withRoom(this.click, results);
    const { vertical } = this;
    this.vertical = vertical.includes(1) ? withRoom(vertical, results) : new Uint8Array(this.click.length);
  }

  private growRows(rows = this.rows): void {
    this.rowQuery = withRoom(this.rowQuery, rows);
    this.count = withRoom(this.count, rows);
    this.intent = withRoom(this.intent, rows);
    this.start = withRoom(this.start, this.rowQuery.length + 1);
  }
}

export function buildLog(sessions: Iterable<SessionInput>): ClickLog {
  const builder = new LogBuilder();
  for (const session of sessions) builder.add(session);
  return builder.finish();
}
