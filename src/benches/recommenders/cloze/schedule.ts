/** The learning rate in an epoch counted from 1: it falls to a tenth every 50 epochs. */
export function rateIn(epoch: number, firstRate: number): number {
  return firstRate * 0.1 ** Math.floor((epoch - 1) / 50);
}
