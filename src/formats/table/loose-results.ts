import type { LogBuilder } from '../../log/builder.ts';
import { checkLogSize } from '../../log/limits.ts';
import { REPEATED_CLICK } from '../../log/report.ts';
import { TextTable } from '../../log/texts.ts';
import { groupBy, withRoom } from '../../util/arrays.ts';
import { splitLists } from '../log/split-lists.ts';

const [CLICK, VERTICAL, UNRANKED] = [1, 2, 4];

/** The rows of tables, held in columns until all are read: the rows of a session may lie anywhere. */
export class LooseResults {
  length = 0;
  hasSeveralRanks = false;
  /** A group is the rows with one query and one session id. */
  private readonly groups = new TextTable();
  private readonly files: { name: string; firstRow: number; hasSessions: boolean }[] = [];
  private group = new Int32Array(1024);
  private pair = new Int32Array(1024);
  private line = new Int32Array(1024);
  private rank = new Uint16Array(1024);
  private marks = new Uint8Array(1024);
  /** Each count less one, so that a table without counts or intents needs no memory for them. */
  private extraCount = new Float64Array(0);
  private intent = new Float32Array(0);
  private features = new Float32Array(0);

  constructor(private readonly builder: LogBuilder) {}

  beginFile(hasSessions: boolean): void {
    this.files.push({ name: this.builder.report.file, firstRow: this.length, hasSessions });
  }

  /** A rank of -1 leaves it to the order of the rows. */
  add(
    query: number,
    session: string,
    pair: number,
    rank: number,
    clicked: boolean,
    vertical: boolean,
    count: number,
    intent: number,
    line: number,
  ): void {
    const row = this.length++;
    checkLogSize(this.groups.size, this.length);
    if (row === this.group.length) this.grow();
    this.group[row] = this.groups.intern(query, query, session);
    this.pair[row] = pair;
    this.line[row] = line;
    this.rank[row] = Math.max(rank, 0);
    this.marks[row] = (clicked ? CLICK : 0) | (vertical ? VERTICAL : 0) | (rank < 0 ? UNRANKED : 0);
    this.hasSeveralRanks ||= this.rank[row] !== this.rank[0];
    if (count !== 1) (this.extraCount = withRoom(this.extraCount, this.length))[row] = count - 1;
    if (intent) (this.intent = withRoom(this.intent, this.length))[row] = intent;
  }

  at(row: number): { session: string; query: number; pair: number } {
    const group = this.group[row];
    return { session: this.groups.text(group), query: this.groups.owner[group], pair: this.pair[row] };
  }

  /** False if the row was clicked already. */
  click(row: number): boolean {
    const isNew = !(this.marks[row] & CLICK);
    this.marks[row] |= CLICK;
    return isNew;
  }

  /** For the latest row. */
  setFeatures(values: Float32Array): void {
    this.features = withRoom(this.features, this.length * values.length);
    this.features.set(values, (this.length - 1) * values.length);
  }

  dropFeatures(): void {
    this.features = new Float32Array(0);
  }

  /** Hands the sessions to the builder, in the order of their first rows. Returns the number of clicked results. */
  addSessions(firstRank: number): number {
    const { builder, pair, rank, marks } = this;
    const width = builder.featureNames.length;
    const { start, members } = groupBy(this.group.subarray(0, this.length), this.groups.size);
    // From here on, `group` links each row to the next of its list; `head` holds the top row at the list's first row.
    const next = this.group;
    const head = new Int32Array(this.length);
    const queries = new Int32Array(this.length);
    for (let group = 0; group < this.groups.size; group++) {
      for (const list of this.listsOf(Array.from(members.subarray(start[group], start[group + 1])))) {
        const first = list[0];
        if (!(marks[first] & UNRANKED)) list.sort((a, b) => rank[a] - rank[b]);
        list.forEach((row, k) => (next[row] = list[k + 1] ?? -1));
        head[first] = list[0] + 1;
        queries[first] = this.groups.owner[group];
      }
    }

    let clicks = 0;
    for (let first = 0; first < this.length; first++) {
      if (!head[first]) continue;
      const count = this.extraCount[first] ?? 0;
      for (let row = head[first] - 1, k = 0; row >= 0; row = next[row], k++) {
        if ((this.extraCount[row] ?? 0) !== count)
          this.note("counts that differ from their session's first, ignored", row);
        if (width) builder.setFeatures(builder.results, this.features.subarray(row * width, (row + 1) * width));
        const place = marks[first] & UNRANKED ? k : Math.max(k, rank[row] - firstRank);
        builder.addResult(pair[row], place, (marks[row] & CLICK) > 0, (marks[row] & VERTICAL) > 0);
        clicks += marks[row] & CLICK;
      }
      builder.report.file = this.fileOf(first).name;
      builder.endSession(queries[first], this.line[first], count + 1, this.intent[first] ?? 0);
    }
    return clicks;
  }

  /** The lists that the rows of a group make up, each in the order of the file. */
  private listsOf(rows: number[]): number[][] {
    const { rank, pair, marks } = this;
    const file = this.fileOf(rows[0]);
    const isInOneFile = file === this.fileOf(rows[rows.length - 1]);
    const isUnranked = marks[rows[0]] & UNRANKED;
    if (isUnranked ? isInOneFile : new Set(rows.map((row) => rank[row])).size === rows.length) {
      if (!isInOneFile) this.note('sessions whose rows lie in several files, joined', rows[0]);
      return [rows];
    }
    if (!isInOneFile) {
      const parts: number[][] = [];
      rows.forEach((row, k) =>
        k && this.fileOf(row) === this.fileOf(rows[k - 1]) ? parts.at(-1)!.push(row) : parts.push([row]),
      );
      return parts.flatMap((part) => this.listsOf(part));
    }
    const { lists, repeats, isSure } = splitLists(
      rows,
      rank,
      pair,
      (row) => (marks[row] & CLICK) > 0,
      file.hasSessions,
    );
    for (const [row, original] of repeats) {
      const isClickedTwice = marks[row] & marks[original] & CLICK;
      this.note(isClickedTwice ? REPEATED_CLICK : 'rows that repeat a result of their session, merged', row);
      marks[original] |= marks[row];
    }
    if (!isSure)
      this.note('sessions with several results at one rank, dealt into lists in the order of the rows', rows[0]);
    else if (lists.length > 1 && file.hasSessions) {
      this.note('session ids with several lists for one query, read as a session each', rows[0]);
    }
    return lists;
  }

  private fileOf(row: number): LooseResults['files'][number] {
    let [low, high] = [0, this.files.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.files[middle].firstRow <= row) low = middle;
      else high = middle - 1;
    }
    return this.files[low];
  }

  private note(kind: string, row: number): void {
    this.builder.report.file = this.fileOf(row).name;
    this.builder.report.note(kind, this.line[row]);
  }

  private grow(): void {
    this.group = withRoom(this.group, this.length);
    this.pair = withRoom(this.pair, this.length);
    this.line = withRoom(this.line, this.length);
    this.rank = withRoom(this.rank, this.length);
    this.marks = withRoom(this.marks, this.length);
  }
}
