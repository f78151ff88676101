import { integer, setInteger } from './memory';

const TAB = 0x09;
const LF = 0x0a;
const SPACE = 0x20;
const QUOTE = 0x22;
const COMMA = 0x2c;
const ZERO = 0x30;
const OPEN = 0x5b;
const BACKSLASH = 0x5c;
const CLOSE = 0x5d;
const TRUE = 0x65757274;
const FALS = 0x736c6166;
const E = 0x65;

/** The address of the next byte to read, and of the next to write. */
let at: usize = 0;
let out: usize = 0;

/** Copies bytes up to the first of three marks, and stays on that. */
// @inline
function copyUntil(a: i8, b: i8, c: i8): void {
  for (let length = 16; length == 16; at += length, out += length) {
    const bytes = v128.load(at);
    v128.store(out, bytes);
    const marks = v128.or(i8x16.eq(bytes, i8x16.splat(a)), i8x16.eq(bytes, i8x16.splat(b)));
    length = ctz(i8x16.bitmask(v128.or(marks, i8x16.eq(bytes, i8x16.splat(c)))) | (1 << 16));
  }
}

/** Moves past the next of these bytes. */
// @inline
function skipPast(mark: i8): void {
  let length = 16;
  for (; length == 16; at += length)
    length = ctz(i8x16.bitmask(i8x16.eq(v128.load(at), i8x16.splat(mark))) | (1 << 16));
  at++;
}

/** Notes the text from `from` up to `out` as (from, to, key). The key is that of `keyOfText`. */
// @inline
function addSpan(spans: usize, index: i32, from: usize, origin: usize): void {
  let key = <i32>(out - from);
  for (let word = from; word < out; word += 4) {
    key = (key ^ (load<i32>(word) << (8 * max(0, 4 - <i32>(out - word))))) * <i32>0x9e3779b1;
    key ^= key >>> 15;
  }
  setInteger(spans, 3 * index, <i32>(from - origin));
  setInteger(spans, 3 * index + 1, <i32>(out - origin));
  setInteger(spans, 3 * index + 2, key);
}

/** After an item: 1 if the list goes on, 0 if it ends with its cell, and -1 for anything else. */
// @inline
function afterItem(): i32 {
  if (load<u8>(at) != COMMA) {
    const end = <i32>load<u16>((at += 2) - 2);
    return end == (CLOSE | (TAB << 8)) || end == (CLOSE | (LF << 8)) ? 0 : -1;
  }
  at += 1 + i32(load<u8>(at + 1) == SPACE);
  return 1;
}

/** A JSON list of strings without escapes. Returns its length, or -1. */
function scanStrings(spans: usize, first: i32, origin: usize, most: i32): i32 {
  if (load<u8>(at++) != OPEN) return -1;
  for (let count = 0; count < most;) {
    if (load<u8>(at++) != QUOTE) return -1;
    const from = out;
    copyUntil(<i8>QUOTE, <i8>BACKSLASH, <i8>TAB);
    if (load<u8>(at++) != QUOTE || out == from) return -1;
    addSpan(spans, first + count++, from, origin);
    const next = afterItem();
    if (next < 1) return next < 0 ? -1 : count;
  }
  return -1;
}

/** A JSON list of digits and booleans, of which it writes `length`. Returns the sum of any further ones, or -1. */
function scanSmallNumbers(values: usize, length: i32): i32 {
  if (load<u8>(at++) != OPEN) return -1;
  for (let count = 0, further = 0; count <= length;) {
    let value = <u32>load<u8>(at) - ZERO;
    if (value <= 9) at++;
    else {
      value = u32(load<i32>(at) == TRUE);
      if (!value && (load<i32>(at) != FALS || load<u8>(at + 4) != E)) return -1;
      at += 5 - value;
    }
    if (count < length) store<u8>(values + count++, value);
    else further += value;
    const next = afterItem();
    if (next < 1) return next < 0 || count < length ? -1 : further;
  }
  return -1;
}

/**
 * Reads lines that each end with LF. Those whose `lengths` are not 0 have seven cells, and get their number of results
 * there, or 0 if they need a real parser. Their texts are packed at `texts`, of which `before` bytes count as used.
 * Returns how many are used then.
 */
export function scanLists(
  lines: i32,
  bytes: usize,
  lengths: usize,
  most: i32,
  before: i32,
  texts: usize,
  queries: usize,
  documents: usize,
  vertical: usize,
  clicks: usize,
): i32 {
  const origin = texts - before;
  at = bytes;
  out = texts;
  for (let line = 0, kept = 0, results = 0; line < lines; line++) {
    const begin = at;
    const from = out;
    let length = integer(lengths, line);
    if (length) {
      skipPast(<i8>TAB);
      copyUntil(<i8>TAB, <i8>TAB, <i8>TAB);
      addSpan(queries, kept, from, origin);
      for (let tabs = 0; tabs < 3; tabs++) skipPast(<i8>TAB);
      length = scanStrings(documents, results, origin, most);
      if (length < 0 || scanSmallNumbers(vertical + results, length) < 0 || scanSmallNumbers(clicks + results, length))
        length = 0;
    }
    setInteger(lengths, line, length);
    kept += i32(length > 0);
    results += length;
    if (length) continue;
    out = from;
    at = begin;
    skipPast(<i8>LF);
  }
  return <i32>(out - origin);
}
