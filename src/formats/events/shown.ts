import { checkLogSize } from '../../log/limits.ts';
import { lastAtMost, OptionalColumn, withRoom } from '../../util/arrays.ts';
import { OriginColumn, type Origin } from './origin.ts';

export const CLICK = 1;
export const VERTICAL = 2;
export const OUTCOME = 4;
export const SPONSORED = 8;
/** By a condition on a column that changes within its list. */
export const LEFT_OUT = 16;
/** A rank in a grid is row * GRID + column. */
export const GRID = 64;

/**
 * The results that were shown, held in columns until all are read, since the rows of a search may lie anywhere.
 * Results that follow each other and agree in all that describes their search form a run.
 */
export class Shown {
  runs = 0;
  /** Run r has the results start[r] to start[r + 1] - 1. */
  start = new Int32Array(1025);
  query = new Int32Array(1024);
  /** In a plain table, each result stands on the line after the last. Only departures from that are stored. */
  private readonly lineShift = new OptionalColumn(new Int32Array(0), 0);
  private firstLine = 0;
  private readonly origins = new OriginColumn();
  readonly search = new OptionalColumn(new Int32Array(0), -1);
  readonly user = new OptionalColumn(new Int32Array(0), -1);
  readonly time = new OptionalColumn(new Float64Array(0), NaN);
  readonly count = new OptionalColumn(new Float64Array(0), 1);
  readonly intent = new OptionalColumn(new Float64Array(0), 0);
  readonly page = new OptionalColumn(new Int32Array(0), -1);
  readonly offset = new OptionalColumn(new Int32Array(0), 0);
  readonly distance = new OptionalColumn(new Int32Array(0), -1);
  /** Of a grid, once its ranks are made to count along its rows. */
  readonly width = new OptionalColumn(new Int32Array(0), 0);
  /** The codes of each kept column, by its place in the context. */
  readonly kept: OptionalColumn[] = [];

  results = 0;
  pair = new Int32Array(1024);
  rank = new Uint16Array(1024);
  marks = new Uint8Array(1024);
  features = new Float32Array(0);
  /** The rank before a random swap, as the file counts. */
  readonly original = new OptionalColumn(new Int32Array(0), -1);

  /** Makes room at once, which spares the copies that growing leaves behind. */
  reserve(runs: number, results: number): void {
    this.query = withRoom(this.query, runs);
    this.start = withRoom(this.start, this.query.length + 1);
    if (this.search.isUsed) this.search.reserve(runs);
    this.pair = withRoom(this.pair, results);
    this.rank = withRoom(this.rank, results);
    this.marks = withRoom(this.marks, results);
  }

  beginRun(origin: Origin, query: number, line: number): number {
    const run = this.runs++;
    if (run === this.query.length) this.reserve(this.runs, 0);
    this.origins.set(run, origin);
    this.query[run] = query;
    if (!run) this.firstLine = line;
    this.lineShift.set(run, line - this.firstLine - this.results);
    this.start[run + 1] = this.results;
    return run;
  }

  /** To the latest run. Returns the result's number. */
  add(pair: number, rank: number, marks: number): number {
    const result = this.results++;
    if (result === this.pair.length) {
      checkLogSize(0, this.results);
      this.reserve(0, this.results);
    }
    this.pair[result] = pair;
    this.rank[result] = rank;
    this.marks[result] = marks;
    this.start[this.runs] = this.results;
    return result;
  }

  originOf(run: number): Origin {
    return this.origins.get(run);
  }

  runOf(result: number): number {
    return lastAtMost(this.runs, (run) => this.start[run], result);
  }

  resultsOf(runs: readonly number[]): number[] {
    const results = [];
    for (const run of runs) for (let i = this.start[run]; i < this.start[run + 1]; i++) results.push(i);
    return results;
  }

  /** The results of a run of rows stand on lines that follow each other. */
  lineOf(run: number, result = this.start[run]): number {
    return this.firstLine + this.lineShift.get(run) + (this.originOf(run).kind === 'rows' ? result : this.start[run]);
  }
}
