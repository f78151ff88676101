import type { TextBatch, Texts } from '../../log/texts.ts';
import { gather, withRoom } from '../../util/arrays.ts';
import { cellText } from './cells.ts';

/**
 * The cells of a column as dictionary codes. Equal cells mostly share an entry, and always do in a run. Plain data, so
 * that a thread can hand it over.
 */
export interface ColumnData {
  codes: Int32Array;
  /** Texts have three spare bytes at their end. */
  entries: Texts | ArrayLike<unknown>;
}

const [CLOSING, POINT, ZERO] = [')', '.', '0'].map((character) => character.charCodeAt(0));

const encoder = new TextEncoder();
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

/** Past this many entries, a column is taken to hold ids, and looking them up would not pay. */
export const LOOKED_UP = 256;

export class TextColumnWriter {
  private codes = new Int32Array(1024);
  private rows = 0;
  private bytes = new Uint8Array(1 << 12);
  private start = new Int32Array(1025);
  private size = 0;
  private last: string | undefined;
  private readonly known = new Map<string, number>();
  /** The codes of single characters, plus one. Ranks and flags are most of a table's cells. */
  private readonly single = new Int32Array(128);

  /** Adds a row if its cell equals the one before. */
  repeat(text: string): boolean {
    if (text !== this.last) return false;
    this.pushCode(this.codes[this.rows - 1]);
    return true;
  }

  push(text: string): void {
    const { known } = this;
    const isFew = known.size < LOOKED_UP;
    const character = text.length === 1 ? text.charCodeAt(0) : 128;
    let code =
      character < 128 ? (this.single[character] ||= 1 + this.addText(text)) - 1 : isFew ? known.get(text) : undefined;
    if (code === undefined) {
      code = this.addText(text);
      if (isFew) known.set(text, code);
    }
    this.last = text;
    this.pushCode(code);
  }

  pushCode(code: number): void {
    if (this.rows === this.codes.length) this.codes = withRoom(this.codes, this.rows + 1);
    this.codes[this.rows++] = code;
  }

  /** Adds an entry without a row, and returns its code. */
  addText(text: string): number {
    const at = this.reserve(3 * text.length);
    const { bytes } = this;
    let bits = 0;
    for (let i = 0; i < text.length; i++) bits |= bytes[at + i] = text.charCodeAt(i);
    this.start[++this.size] = at + (bits > 127 ? encoder.encodeInto(text, bytes.subarray(at)).written : text.length);
    return this.size - 1;
  }

  /** As `addText`, but an entry that equals the last is not added again. -1 if the bytes are not ASCII. */
  addAscii(source: Uint8Array, from: number, to: number): number {
    const length = to - from;
    const at = this.reserve(length);
    const { bytes } = this;
    let bits = 0;
    for (let i = 0; i < length; i++) bits |= bytes[at + i] = source[from + i];
    if (bits > 127) return -1;
    let unequal = this.size && at - this.start[this.size - 1] === length ? length : -1;
    while (unequal > 0 && bytes[at + unequal - 1] === bytes[at - length + unequal - 1]) unequal--;
    if (unequal) this.start[++this.size] = at + length;
    return this.size - 1;
  }

  /** The column so far. The writer is then empty, and keeps its buffers for the next. */
  finish(): ColumnData & { entries: Texts } {
    const start = this.start.slice(0, this.size + 1);
    const entries = { bytes: this.bytes.slice(0, start[this.size] + 3), start, end: start.subarray(1) };
    const codes = this.codes.slice(0, this.rows);
    this.rows = this.size = 0;
    this.last = undefined;
    this.known.clear();
    this.single.fill(0);
    return { codes, entries };
  }

  private reserve(length: number): number {
    const at = this.start[this.size];
    if (at + length + 3 > this.bytes.length) this.bytes = withRoom(this.bytes, at + length + 3);
    if (this.size + 2 > this.start.length) this.start = withRoom(this.start, this.size + 2);
    return at;
  }
}

/** For cells of any type. */
export function columnOf(cells: ArrayLike<unknown>): ColumnData {
  const codes = new Int32Array(cells.length);
  const entries: unknown[] = [];
  const known = new Map<unknown, number>();
  for (let row = 0; row < cells.length; row++) {
    const cell = cells[row];
    const isFew = known.size < LOOKED_UP;
    const code = row && cell === cells[row - 1] ? codes[row - 1] : isFew ? known.get(cell) : undefined;
    codes[row] = code ?? entries.push(cell) - 1;
    if (isFew) known.set(cell, codes[row]);
  }
  return { codes, entries };
}

/** Reads a column, doing the work for each entry once. */
export class Column {
  readonly codes: Int32Array;
  private readonly values?: ArrayLike<unknown>;
  private packed?: Texts;
  /** All entries in one string, if that has a character for each byte; else null. */
  private whole?: string | null;

  constructor({ codes, entries }: ColumnData) {
    this.codes = codes;
    if ('bytes' in entries) this.packed = entries;
    else this.values = entries;
  }

  cell(row: number): unknown {
    const code = this.codes[row];
    if (this.values) return this.values[code];
    const { bytes, start, end } = this.packed!;
    if (this.whole === undefined) {
      const text = decoder.decode(bytes.subarray(0, -3));
      this.whole = text.length === bytes.length - 3 ? text : null;
    }
    return this.whole?.slice(start[code], end[code]) ?? decoder.decode(bytes.subarray(start[code], end[code]));
  }

  /** The entries in UTF-8. One that could be no id is empty. */
  get texts(): Texts {
    if (this.packed) return this.packed;
    const writer = new TextColumnWriter();
    const isId = (cell: unknown): boolean => (typeof cell !== 'object' || cell instanceof Date) && !Number.isNaN(cell);
    for (const cell of Array.from(this.values!)) writer.addText(isId(cell) ? cellText(cell) : '');
    return (this.packed = writer.finish().entries);
  }

  numbers(read: (cell: unknown) => number): Numbers {
    return new Numbers(this, this.values?.length ?? this.packed!.end.length, read);
  }

  /** As `numbers`, but `readBytes` is tried first on each text, which spares decoding it. It gives NaN to decline. */
  numbersFrom(
    readBytes: (bytes: Uint8Array, from: number, to: number) => number,
    read: (cell: unknown) => number,
  ): Numbers {
    const numbers = this.numbers(read);
    if (this.values) return numbers;
    const { bytes, start, end } = this.texts;
    for (let entry = 0; entry < end.length; entry++) {
      const number = readBytes(bytes, start[entry], end[entry]);
      if (!Number.isNaN(number)) numbers.known[entry] = number;
    }
    return numbers;
  }

  /** Some entries, ready to be looked up together. */
  batchOf(entries: Int32Array, owners: Int32Array): TextBatch {
    const { bytes, start, end } = this.texts;
    const view = new DataView(bytes.buffer, bytes.byteOffset);
    const { length } = entries;
    return {
      bytes,
      view,
      from: gather(start, entries),
      to: gather(end, entries),
      length,
      owners,
      ids: new Int32Array(length),
    };
  }

  /**
   * As `numbers`, for ids. `lookUp` numbers most of them together, which is far faster. `read` gets those that may stand
   * for none or be written as a float.
   */
  ids(owner: number, lookUp: (batch: TextBatch) => void, read: (cell: unknown) => number): Numbers {
    const numbers = this.numbers(read);
    if (this.values) return numbers;
    const { bytes, start, end } = this.texts;
    const entries = new Int32Array(end.length);
    let length = 0;
    for (let entry = 0; entry < end.length; entry++) {
      const last = bytes[end[entry] - 1];
      const size = end[entry] - start[entry];
      const isPlain = size > 4 ? last !== CLOSING : size > 0 && last >= ZERO && last <= ZERO + 9;
      if (isPlain && !(last === ZERO && bytes[end[entry] - 2] === POINT)) entries[length++] = entry;
    }
    const batch = this.batchOf(entries.subarray(0, length), new Int32Array(length).fill(owner));
    lookUp(batch);
    for (let k = 0; k < length; k++) numbers.known[entries[k]] = batch.ids[k];
    return numbers;
  }
}

/** The number that each row's cell stands for. */
export class Numbers {
  readonly codes: Int32Array;
  /** By entry; -Infinity until it is read. */
  readonly known: Float64Array;

  constructor(
    private readonly column: Column,
    entries: number,
    private readonly read: (cell: unknown) => number,
  ) {
    this.codes = column.codes;
    this.known = new Float64Array(entries).fill(-Infinity);
  }

  at(row: number): number {
    const number = this.known[this.codes[row]];
    return number === -Infinity ? (this.known[this.codes[row]] = this.read(this.column.cell(row))) : number;
  }
}
