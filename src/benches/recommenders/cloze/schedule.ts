/** The learning rate in an epoch counted from 1: it is multiplied by `decay` after every `decayEvery` epochs. */
export function rateIn(
  epoch: number,
  firstRate: number,
  { decay, decayEvery }: { decay: number; decayEvery: number },
): number {
  return firstRate * decay ** Math.floor((epoch - 1) / decayEvery);
}
