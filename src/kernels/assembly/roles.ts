import { integer } from './memory';

// A role is a record of four integers: the addresses of entry 0 in its probabilities and in its counts, the address of
// the entry that each result reads, and a mask that is 0 if all read entry 0.

export function roleAt(roles: usize, place: i32): usize {
  return roles + (place << 4);
}

export function chancesOf(role: usize): usize {
  return load<usize>(role);
}

export function countsOf(role: usize): usize {
  return load<usize>(role, 4);
}

export function entriesOf(role: usize): usize {
  return load<usize>(role, 8);
}

export function maskOf(role: usize): i32 {
  return load<i32>(role, 12);
}

// @inline
export function entryOf(role: usize, result: i32): i32 {
  return integer(entriesOf(role), result & maskOf(role));
}

/** Only keeps the reads ahead from being optimised away. */
export let touched = 0;

/**
 * Reads ahead what a role will read for so many results. Rows in query order read a short stretch of a by-pair table,
 * but jump about in it, which the processor cannot foresee.
 */
export function readAhead(role: usize, results: i32, isCounted: bool): void {
  const first = entryOf(role, 0);
  const last = entryOf(role, max(0, results - 1));
  let bits = 0;
  for (let entry = first; entry < last && last - first < 2 * results; entry += 4) {
    bits |= integer(chancesOf(role), 2 * entry);
    if (isCounted) bits |= integer(countsOf(role), 4 * entry);
  }
  touched = bits;
}
