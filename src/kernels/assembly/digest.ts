import { integer, setInteger } from './memory';

/** As `mix` in util/random.ts. */
// @inline
export function mix(hash: i32, value: i32): i32 {
  let z = hash * 0x2c1b3c6d + value + 0x3c6ef372;
  z = (z ^ (z >>> 16)) * 0x21f0aaad;
  z = (z ^ (z >>> 15)) * 0x735a2d97;
  return z ^ (z >>> 15);
}

/** Mixes words into the two halves of a digest. */
export function digest(length: i32, words: usize, halves: usize): void {
  let first = integer(halves, 0);
  let second = integer(halves, 1);
  for (let at = 0; at < length; at++) {
    first = mix(first, integer(words, at));
    second = mix(second, first);
  }
  setInteger(halves, 0, first);
  setInteger(halves, 1, second);
}
