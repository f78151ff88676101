import { integer } from './memory';

// A role is a record of four integers: the addresses of entry 0 in its probabilities and in its counts, the address of
// the entry that each result reads, and a mask that is 0 if all read the first.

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

/** Writes the least and the largest of one or more entries. */
export function entryRange(length: i32, entries: usize, range: usize): void {
  let least = v128.load32_splat(entries);
  let most = least;
  for (let i = 1; i < length; i++) {
    least = i32x4.min_s(least, v128.load32_splat(entries + (i << 2)));
    most = i32x4.max_s(most, v128.load32_splat(entries + (i << 2)));
  }
  v128.store32_lane(range, least, 0);
  v128.store32_lane(range + 4, most, 0);
}
