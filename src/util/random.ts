/** Draws uniformly from [0, 1). */
export type Random = () => number;

/** Stirs a value into a 32-bit hash. */
export function mix(hash: number, value: number): number {
  let z = (Math.imul(hash, 0x2c1b3c6d) + value + 0x3c6ef372) | 0;
  z = Math.imul(z ^ (z >>> 16), 0x21f0aaad);
  z = Math.imul(z ^ (z >>> 15), 0x735a2d97);
  return z ^ (z >>> 15);
}

/** The sfc32 generator. Different streams of one seed are independent. */
export function seeded(seed: number, stream = 0): Random {
  const state = Int32Array.of(mix(seed, 1), mix(stream, 2), mix(mix(seed, 3), stream), 1);
  const random = (): number => {
    const sum = (state[0] + state[1] + state[3]++) | 0;
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = state[2] + (state[2] << 3);
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + sum;
    return (sum >>> 0) / 2 ** 32;
  };
  for (let i = 0; i < 12; i++) random();
  return random;
}

export function randomInteger(random: Random, below: number): number {
  return Math.floor(random() * below);
}

export function gaussian(random: Random): number {
  return Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}

/** Exact unless both outcomes are expected 50 times or more, where the normal approximation serves. */
export function binomial(random: Random, trials: number, chance: number): number {
  if (chance > 0.5) return trials - binomial(random, trials, 1 - chance);
  if (chance <= 0) return 0;
  const mean = trials * chance;
  if (mean >= 50) {
    return Math.min(trials, Math.max(0, Math.round(mean + Math.sqrt(mean * (1 - chance)) * gaussian(random))));
  }
  // Jump from one success to the next by geometric waits.
  const logFailure = Math.log1p(-chance);
  let successes = -1;
  for (let used = 0; used <= trials; successes++) used += Math.floor(Math.log(1 - random()) / logFailure) + 1;
  return successes;
}

/** Shuffles in place. */
export function shuffle<T extends { length: number; [index: number]: unknown }>(items: T, random: Random): T {
  for (let i = items.length - 1; i > 0; i--) {
    const j = randomInteger(random, i + 1);
    [items[i], items[j]] = [items[j], items[i]];
  }
  return items;
}
