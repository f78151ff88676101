import { FOUND_AT_ONCE, TextFinder } from '../kernels/text-finder.ts';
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

/** FNV over the text's UTF-16 code units. Saved models and seeded splits depend on it. */
function fnvOf(text: string): number {
  let hash = 0;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), FNV_PRIME);
  return hash;
}

/** A table's `hash` of this text, under the seed 0. */
export function hashOfText(text: string): number {
  return mix(0, fnvOf(text)) | 0;
}

/** Texts in UTF-8 to be looked up together: text k is bytes[from[k], to[k]). Three spare bytes follow the last. */
export interface TextBatch {
  bytes: Uint8Array;
  view: DataView;
  from: Int32Array;
  to: Int32Array;
  /** `keyOfText` of each, if another thread has worked them out. */
  keys?: Int32Array;
  length: number;
  owners: Int32Array;
  /** Filled in with the id of each text. */
  ids: Int32Array;
}

/** A smaller table is not worth a memory of its own. */
const FEWEST_FOR_FINDER = 20_000;
const keys = new Int32Array(FOUND_AT_ONCE);

/** Numbers each distinct (owner, text) in order of first appearance: a document under its query, for one. */
export class TextTable {
  size = 0;
  owner = new Int32Array(1024);
  /** Depends on the text and the seed alone, so it is the same in every log. */
  hash = new Int32Array(1024);
  private start = new Int32Array(1025);
  private bytes = new Uint8Array(1 << 14);
  private view = new DataView(this.bytes.buffer);
  /** Open addressing; each slot is (key, id + 1), so that a miss rarely touches the texts. */
  private slots = new Int32Array(2 * 2048);
  private finder?: TextFinder;

  /** The id of text[from, to), added if new. `seed` must be the same whenever `owner` is. */
  intern(owner: number, seed: number, text: string, from = 0, to = text.length): number {
    const tail = this.start[this.size];
    const end = this.stage(text, from, to);
    const key = mix(owner, keyOfText(this.view, tail, end));
    const slot = this.probe(key, this.view, tail, end);
    return this.slots[slot + 1] ? this.slots[slot + 1] - 1 : this.addStaged(slot, owner, seed, key, end);
  }

  /** The id of the text, or -1. */
  find(owner: number, _seed: number, text: string): number {
    const tail = this.start[this.size];
    const end = this.stage(text, 0, text.length);
    return this.slots[this.probe(mix(owner, keyOfText(this.view, tail, end)), this.view, tail, end) + 1] - 1;
  }

  /** As `intern` for each text, with the seeds by owner, but faster: a kernel finds those that are known. */
  internAll(batch: TextBatch, seeds: Int32Array): void {
    for (let first = 0; first < batch.length; first += FOUND_AT_ONCE) {
      this.internSome(batch, seeds, first, Math.min(first + FOUND_AT_ONCE, batch.length));
    }
  }

  private internSome(batch: TextBatch, seeds: Int32Array, first: number, last: number): void {
    const { bytes, view, from, to, owners, ids, keys: given } = batch;
    for (let k = first; k < last; k++)
      keys[k - first] = mix(owners[k], given ? given[k] : keyOfText(view, from[k], to[k]));
    if (this.size < FEWEST_FOR_FINDER) ids.fill(-1, first, last);
    else {
      const spans = [from, to].map((ends) => ends.subarray(first, last));
      ids.set(this.movedToFinder().find(keys.subarray(0, last - first), spans[0], spans[1], bytes), first);
    }
    for (let k = first; k < last; k++) {
      if (ids[k] >= 0) continue;
      const slot = this.probe(keys[k - first], view, from[k], to[k]);
      if (this.slots[slot + 1]) ids[k] = this.slots[slot + 1] - 1;
      else {
        const tail = this.start[this.size];
        const end = tail + to[k] - from[k];
        this.reserveBytes(end);
        for (let i = tail, j = from[k]; i < end;) this.bytes[i++] = bytes[j++];
        ids[k] = this.addStaged(slot, owners[k], seeds[owners[k]], keys[k - first], end);
      }
    }
  }

  /** An array that has grown has left the finder's memory, so then all move to a new one. */
  private movedToFinder(): TextFinder {
    const { finder, slots, start, bytes } = this;
    if (finder?.slots === slots && finder.start === start && finder.bytes === bytes) return finder;
    this.finder = new TextFinder({ slots, start, bytes }, this.size);
    ({ slots: this.slots, start: this.start, bytes: this.bytes } = this.finder);
    this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length);
    return this.finder;
  }

  text(id: number): string {
    return decoder.decode(this.bytes.subarray(this.start[id], this.start[id + 1]));
  }

  /** The texts with these ids, in this order. */
  select(ids: Int32Array): Texts {
    const bytes = this.bytes.slice(0, this.start[this.size]);
    return { bytes, start: gather(this.start, ids), end: gather(this.start.subarray(1), ids) };
  }

  /** For each of these ids, the place in the list of the first one with the same text, whatever its owner. */
  firstEqual(ids: Int32Array): Int32Array {
    const { start, view, size } = this;
    const mask = 2 ** Math.ceil(Math.log2(2 * size + 1)) - 1;
    /** Each slot is (key, id + 1). The texts are visited as they lie in memory. */
    const slots = new Int32Array(2 * (mask + 1));
    const earliest = new Int32Array(size);
    for (let id = 0; id < size; id++) {
      const length = start[id + 1] - start[id];
      const key = mix(0, keyOfText(view, start[id], start[id + 1]));
      let slot = 2 * (key & mask);
      for (let other; (other = slots[slot + 1] - 1) >= 0; slot = (slot + 2) & (2 * mask)) {
        if (slots[slot] !== key || start[other + 1] - start[other] !== length) continue;
        if (areEqual(view, start[other], view, start[id], length)) break;
      }
      slots[slot] = key;
      earliest[id] = (slots[slot + 1] ||= id + 1) - 1;
    }
    const equal = gather(earliest, ids);
    const firstPlace = earliest.fill(-1);
    for (let place = 0; place < equal.length; place++) {
      if (firstPlace[equal[place]] < 0) firstPlace[equal[place]] = place;
      equal[place] = firstPlace[equal[place]];
    }
    return equal;
  }

  /** Writes the text behind the stored ones, and returns where it ends. */
  private stage(text: string, from: number, to: number): number {
    const tail = this.start[this.size];
    this.reserveBytes(tail + 3 * (to - from));
    const { bytes } = this;
    let bits = 0;
    for (let i = from; i < to; i++) bits |= bytes[tail + i - from] = text.charCodeAt(i);
    return tail + (bits > 127 ? encoder.encodeInto(text.slice(from, to), bytes.subarray(tail)).written : to - from);
  }

  /** The slot of the text, or the free slot that it would take. Equal texts with equal keys have the same owner. */
  private probe(key: number, view: DataView, from: number, to: number): number {
    const { slots, start } = this;
    const mask = slots.length - 2;
    for (let slot = (key << 1) & mask; ; slot = (slot + 2) & mask) {
      const id = slots[slot + 1] - 1;
      if (id < 0) return slot;
      if (slots[slot] !== key || start[id + 1] - start[id] !== to - from) continue;
      if (areEqual(this.view, start[id], view, from, to - from)) return slot;
    }
  }

  private reserveBytes(length: number): void {
    if (length + 4 <= this.bytes.length) return;
    if (length > LIMITS.texts) {
      throw new InputError(`The distinct ids take more than the limit of ${formatBytes(LIMITS.texts)}. Use a sample.`);
    }
    this.bytes = withRoom(this.bytes, length + 4);
    this.view = new DataView(this.bytes.buffer);
  }

  private addStaged(slot: number, owner: number, seed: number, key: number, end: number): number {
    const id = this.size++;
    if (id === this.owner.length) {
      this.owner = withRoom(this.owner, id + 1);
      this.hash = withRoom(this.hash, id + 1);
      this.start = withRoom(this.start, this.owner.length + 1);
    }
    this.owner[id] = owner;
    this.start[id + 1] = end;
    this.hash[id] = mix(seed, this.codeHash(id));
    this.slots[slot] = key;
    this.slots[slot + 1] = id + 1;
    if (3 * this.size > this.slots.length) this.rehash();
    return id;
  }

  /** As `fnvOf`, without decoding plain ASCII. */
  private codeHash(id: number): number {
    const { bytes } = this;
    let hash = 0;
    let bits = 0;
    for (let i = this.start[id], end = this.start[id + 1]; i < end; i++) {
      bits |= bytes[i];
      hash = Math.imul(hash ^ bytes[i], FNV_PRIME);
    }
    return bits < 128 ? hash : fnvOf(this.text(id));
  }

  private rehash(): void {
    const old = this.slots;
    const slots = (this.slots = new Int32Array(2 * old.length));
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (!old[from + 1]) continue;
      let slot = (old[from] << 1) & mask;
      while (slots[slot + 1]) slot = (slot + 2) & mask;
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
  }
}

const FNV_PRIME = 0x01000193;

/**
 * A hash for the slots alone, four bytes at a time. Mixed with the owner, it differs for every owner of one text. The
 * kernel `scanLists` gives the same.
 */
export function keyOfText(view: DataView, from: number, to: number): number {
  let key = to - from;
  for (let at = from; at < to; at += 4) {
    const word = view.getInt32(at, true);
    key = Math.imul(key ^ (to - at < 4 ? word << (8 * (4 - to + at)) : word), 0x9e3779b1);
    key ^= key >>> 15;
  }
  return key;
}

function areEqual(a: DataView, aFrom: number, b: DataView, bFrom: number, length: number): boolean {
  for (let at = 0; at < length; at += 4) {
    const difference = a.getInt32(aFrom + at, true) ^ b.getInt32(bFrom + at, true);
    if (length - at < 4 ? difference << (8 * (4 - length + at)) : difference) return false;
  }
  return true;
}
