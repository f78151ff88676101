import type { Random } from '../../util/random.ts';

let keys = new Float64Array(0);

/**
 * Fills `top` with the best of the documents `from` to `to` - 1, and returns how many there are. Ties keep their order.
 * With `sample`, the order is a Plackett-Luce draw: the documents are sorted by tau * score + Gumbel noise.
 */
export function rankTop(
  scores: ArrayLike<number>,
  from: number,
  to: number,
  top: Int32Array,
  sample?: { random: Random; tau: number },
): number {
  if (keys.length < top.length) keys = new Float64Array(top.length);
  let length = 0;
  for (let doc = from; doc < to; doc++) {
    const key = sample ? sample.tau * scores[doc] - Math.log(-Math.log(sample.random())) : scores[doc];
    if (length === top.length && key <= keys[length - 1]) continue;
    let k = length < top.length ? length++ : length - 1;
    for (; k > 0 && keys[k - 1] < key; k--) {
      keys[k] = keys[k - 1];
      top[k] = top[k - 1];
    }
    keys[k] = key;
    top[k] = doc;
  }
  return length;
}

/** All the documents `from` to `to` - 1, best first. */
export function rankAll(scores: ArrayLike<number>, from: number, to: number): number[] {
  return Array.from({ length: to - from }, (_, k) => from + k).sort((a, b) => scores[b] - scores[a]);
}

/** Fills `top` with documents drawn uniformly without replacement, and returns how many there are. */
export function shuffleTop(from: number, to: number, top: Int32Array, random: Random): number {
  // The inside-out shuffle, keeping only the first places.
  for (let n = 0; n < to - from; n++) {
    const k = Math.floor(random() * (n + 1));
    if (n < top.length) top[n] = top[k];
    if (k < top.length) top[k] = from + n;
  }
  return Math.min(top.length, to - from);
}
