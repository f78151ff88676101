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
