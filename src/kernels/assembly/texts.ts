import { integer, setInteger } from './memory';

/** How many look-ups wait on memory together. */
const AT_ONCE = 64;

// @inline
function areEqual(a: usize, b: usize, length: i32): bool {
  for (let at = 0; at < length; at += 16) {
    const differences = i8x16.bitmask(i8x16.ne(v128.load(a + at), v128.load(b + at)));
    if (differences & ((1 << min(length - at, 16)) - 1)) return false;
  }
  return true;
}

/**
 * Writes the id that a `TextTable` has for each text, or -1. Each loop reads ahead what the next one needs. The result
 * only keeps those reads from being optimised away.
 */
export function findTexts(
  length: i32,
  keys: usize,
  from: usize,
  to: usize,
  texts: usize,
  slots: usize,
  mask: i32,
  start: usize,
  bytes: usize,
  ids: usize,
): i32 {
  let touched = 0;
  for (let first = 0; first < length; first += AT_ONCE) {
    const last = min(first + AT_ONCE, length);
    for (let k = first; k < last; k++) touched |= integer(slots, (integer(keys, k) << 1) & mask);
    for (let k = first; k < last; k++) {
      const key = integer(keys, k);
      let slot = (key << 1) & mask;
      while (integer(slots, slot) != key && integer(slots, slot + 1)) slot = (slot + 2) & mask;
      setInteger(ids, k, integer(slots, slot + 1) - 1);
    }
    for (let k = first; k < last; k++) touched |= load<u8>(bytes + integer(start, max(0, integer(ids, k))));
    for (let k = first; k < last; k++) {
      const id = max(0, integer(ids, k));
      const size = integer(to, k) - integer(from, k);
      const isSame = integer(start, id + 1) - integer(start, id) == size;
      if (!isSame || !areEqual(bytes + integer(start, id), texts + integer(from, k), size)) setInteger(ids, k, -1);
    }
  }
  return touched;
}
