import { gather, withRoom } from '../util/arrays.ts';
import { InputError } from '../util/errors.ts';
import { mix } from '../util/random.ts';
import { formatBytes } from '../util/text.ts';
import { LIMITS } from './limits.ts';

/** Many strings in one UTF-8 buffer: millions of JavaScript strings would take four times the memory. */
export interface Texts {
  bytes: Uint8Array;
  start: Int32Array;
  end: Int32Array;
}

const encoder = new TextEncoder();
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

export function textAt(texts: Texts, index: number): string {
  return decoder.decode(texts.bytes.subarray(texts.start[index], texts.end[index]));
}

/** Numbers each distinct (owner, text) in order of first appearance: a document under its query, for one. */
export class TextTable {
  size = 0;
  owner = new Int32Array(1024);
  /** Depends on the text and the seed alone, so it is the same in every log. */
  hash = new Int32Array(1024);
  private start = new Int32Array(1025);
  private bytes = new Uint8Array(1 << 14);
  /** Open addressing; each slot is (hash, id + 1), so that a miss rarely touches the texts. */
  private slots = new Int32Array(2 * 2048);
  private stagedLength = 0;
  private stagedHash = 0;

  /** The id of text[from, to), added if new. `seed` must be the same whenever `owner` is. */
  intern(owner: number, seed: number, text: string, from = 0, to = text.length): number {
    const slot = this.probe(owner, seed, text, from, to);
    return this.slots[slot + 1] ? this.slots[slot + 1] - 1 : this.addStaged(slot, owner);
  }

  /** The id of the text, or -1. */
  find(owner: number, seed: number, text: string): number {
    return this.slots[this.probe(owner, seed, text, 0, text.length) + 1] - 1;
  }

  text(id: number): string {
    return decoder.decode(this.bytes.subarray(this.start[id], this.start[id + 1]));
  }

  /** The texts with these ids, in this order. */
  select(ids: Int32Array): Texts {
    const bytes = this.bytes.subarray(0, this.start[this.size]);
    return { bytes, start: gather(this.start, ids), end: gather(this.start.subarray(1), ids) };
  }

  /** Writes the text behind the stored ones, and returns its slot or the free slot that it would take. */
  private probe(owner: number, seed: number, text: string, from: number, to: number): number {
    const tail = this.start[this.size];
    if (tail + 3 * (to - from) > this.bytes.length) this.growBytes(tail + 3 * (to - from));
    const { bytes, slots, start } = this;
    let length = to - from;
    let hash = 0;
    let bits = 0;
    for (let i = 0; i < length; i++) {
      const code = text.charCodeAt(from + i);
      bytes[tail + i] = code;
      bits |= code;
      hash = Math.imul(hash ^ code, 0x01000193);
    }
    if (bits > 127) length = encoder.encodeInto(text.slice(from, to), bytes.subarray(tail)).written;
    hash = mix(seed, hash);
    this.stagedLength = length;
    this.stagedHash = hash;

    const mask = slots.length - 2;
    for (let slot = (hash << 1) & mask; ; slot = (slot + 2) & mask) {
      const id = slots[slot + 1] - 1;
      if (id < 0) return slot;
      if (slots[slot] !== hash || this.owner[id] !== owner || start[id + 1] - start[id] !== length) continue;
      const stored = start[id];
      let same = 0;
      while (same < length && bytes[stored + same] === bytes[tail + same]) same++;
      if (same === length) return slot;
    }
  }

  private growBytes(length: number): void {
    if (length > LIMITS.texts) {
      throw new InputError(`The distinct ids take more than the limit of ${formatBytes(LIMITS.texts)}. Use a sample.`);
    }
    this.bytes = withRoom(this.bytes, length);
  }

  private addStaged(slot: number, owner: number): number {
    const id = this.size++;
    if (id === this.owner.length) {
      this.owner = withRoom(this.owner, id + 1);
      this.hash = withRoom(this.hash, id + 1);
      this.start = withRoom(this.start, this.owner.length + 1);
    }
    this.owner[id] = owner;
    this.hash[id] = this.slots[slot] = this.stagedHash;
    this.slots[slot + 1] = id + 1;
    this.start[id + 1] = this.start[id] + this.stagedLength;
    if (3 * this.size > this.slots.length) this.rehash();
    return id;
  }

  private rehash(): void {
    const slots = (this.slots = new Int32Array(2 * this.slots.length));
    const mask = slots.length - 2;
    for (let id = 0; id < this.size; id++) {
      let slot = (this.hash[id] << 1) & mask;
      while (slots[slot + 1]) slot = (slot + 2) & mask;
      slots[slot] = this.hash[id];
      slots[slot + 1] = id + 1;
    }
  }
}
