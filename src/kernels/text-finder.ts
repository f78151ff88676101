import { FREE, machineWith, SLACK, type Machine } from './machine.ts';

/** The arrays of a `TextTable` that a look-up reads. */
export interface TextArrays {
  slots: Int32Array<ArrayBuffer>;
  start: Int32Array<ArrayBuffer>;
  bytes: Uint8Array<ArrayBuffer>;
}

/** Texts per call, and the most bytes that they may lie in. */
export const FOUND_AT_ONCE = 1 << 12;
const MOST_SPAN = 1 << 23;

const [KEYS, FROM, TO, IDS, TEXTS] = [0, 1, 2, 3, 4].map((array) => FREE + 4 * FOUND_AT_ONCE * array);
const SLOTS = TEXTS + MOST_SPAN + SLACK;

/** Look-ups read all over a table, so it cannot be streamed. It moves into a kernel's memory, and lives on there. */
export class TextFinder implements TextArrays {
  readonly slots: TextArrays['slots'];
  readonly start: TextArrays['start'];
  readonly bytes: TextArrays['bytes'];
  private readonly machine: Machine;
  private readonly words: Int32Array;

  constructor({ slots, start, bytes }: TextArrays, texts: number) {
    const startAt = SLOTS + slots.byteLength;
    const bytesAt = startAt + start.byteLength;
    this.machine = machineWith(bytesAt + bytes.length + SLACK);
    const { buffer } = this.machine.bytes;
    this.words = new Int32Array(buffer, 0, TEXTS / 4);
    (this.slots = new Int32Array(buffer, SLOTS, slots.length)).set(slots);
    (this.start = new Int32Array(buffer, startAt, start.length)).set(start.subarray(0, texts + 1));
    (this.bytes = new Uint8Array(buffer, bytesAt, bytes.length)).set(bytes.subarray(0, start[texts]));
  }

  /** The id of each text, or -1. A text that the table has may get -1 too. The array is reused. */
  find(keys: Int32Array, from: Int32Array, to: Int32Array, texts: Uint8Array): Int32Array {
    const { machine, words, slots, start, bytes } = this;
    const ids = words.subarray(IDS / 4, IDS / 4 + keys.length);
    let [low, high] = [from[0], 0];
    for (let k = 0; k < from.length; k++) {
      if (from[k] < low) low = from[k];
      if (to[k] > high) high = to[k];
    }
    if (high - low > MOST_SPAN) return ids.fill(-1);
    words.set(keys, KEYS / 4);
    words.set(from, FROM / 4);
    words.set(to, TO / 4);
    machine.bytes.set(texts.subarray(low, high), TEXTS);
    const table = [SLOTS, slots.length - 2, start.byteOffset, bytes.byteOffset];
    machine.kernels.findTexts(keys.length, KEYS, FROM, TO, TEXTS - low, ...table, IDS);
    return ids;
  }
}
