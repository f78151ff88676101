import type { LogBuilder } from '../../log/builder.ts';
import { LIMITS } from '../../log/limits.ts';
import { REPEATED_CLICK } from '../../log/report.ts';
import type { TextBatch } from '../../log/texts.ts';

const QUOTE = 0x22;
const COMMA = 0x2c;
const SPACE = 0x20;
const OPEN = 0x5b;
const CLOSE = 0x5d;
const ZERO = 0x30;

const encoder = new TextEncoder();
const bytes = new Uint8Array(1 << 18);
const [from, to, owners, ids] = [0, 1, 2, 3].map(() => new Int32Array(LIMITS.resultsPerList));
const batch: TextBatch = { bytes, view: new DataView(bytes.buffer), from, to, owners, ids, length: 0 };
const clicks = new Uint8Array(LIMITS.resultsPerList + 1);
const vertical = new Uint8Array(LIMITS.resultsPerList + 1);
/** Most logs give every line the same flags. */
let lastFlags = '';
let lastFlagCount = -1;

/**
 * Adds the results of a line whose three lists are dense JSON without escapes, making no string or array.
 * Returns false, with nothing added, if the line needs a real parser.
 */
export function addPlainLists(
  builder: LogBuilder,
  query: number,
  documents: string,
  flags: string,
  counts: string,
  line: number,
): boolean {
  if (!scanStrings(documents)) return false;
  if (flags !== lastFlags) lastFlagCount = scanSmallNumbers((lastFlags = flags), vertical);
  const clickCount = scanSmallNumbers(counts, clicks);
  const { length } = batch;
  if (clickCount < length || lastFlagCount < length) return false;
  for (let rank = length; rank < clickCount; rank++) if (clicks[rank]) return false;
  for (let rank = 0; rank < length; rank++) owners[rank] = query;
  builder.pairAll(batch);
  for (let rank = 0; rank < length; rank++) {
    builder.addResult(ids[rank], rank, clicks[rank] > 0, vertical[rank] > 0);
    if (clicks[rank] > 1) builder.report.note(REPEATED_CLICK, line, undefined, clicks[rank] - 1);
  }
  return true;
}

/** Puts a JSON list of strings into the batch. False if it is anything else, or has an escape. */
function scanStrings(text: string): boolean {
  if (3 * text.length + 16 > bytes.length || text.charCodeAt(0) !== OPEN || text.includes('\\')) return false;
  const size = encoder.encodeInto(text, bytes).written;
  const { view } = batch;
  // This quote stops a search that would run off the end.
  view.setInt32(size, 0x22222222);
  for (let count = 0, at = 1; count < from.length && at < size;) {
    if (bytes[at] === SPACE) at++;
    if (at >= size || bytes[at] !== QUOTE) return false;
    from[count] = ++at;
    // Four bytes at a time: the lowest byte that was a quote gets its top bit set.
    let marks;
    for (; ; at += 4) {
      const word = view.getInt32(at, true) ^ 0x22222222;
      if ((marks = (word - 0x01010101) & ~word & 0x80808080)) break;
    }
    at += (31 - Math.clz32(marks & -marks)) >> 3;
    if (at === from[count]) return false;
    to[count++] = at;
    const next = bytes[at + 1];
    at += 2;
    if (next === COMMA) continue;
    batch.length = count;
    return next === CLOSE && at === size;
  }
  return false;
}

/** Reads a JSON list of digits and booleans. Returns its length, or -1 if it is anything else. */
function scanSmallNumbers(text: string, values: Uint8Array): number {
  if (text.charCodeAt(0) !== OPEN) return -1;
  for (let count = 0, at = 1; count < values.length && at < text.length;) {
    if (text.charCodeAt(at) === SPACE) at++;
    const digit = text.charCodeAt(at) - ZERO;
    if (digit >= 0 && digit <= 9) {
      values[count++] = digit;
      at++;
    } else {
      const isTrue = text.startsWith('true', at);
      if (!isTrue && !text.startsWith('false', at)) return -1;
      values[count++] = isTrue ? 1 : 0;
      at += isTrue ? 4 : 5;
    }
    const next = text.charCodeAt(at++);
    if (next !== COMMA) return next === CLOSE && at === text.length ? count : -1;
  }
  return -1;
}
