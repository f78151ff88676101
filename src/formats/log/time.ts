import type { Shown } from '../events/shown.ts';

/** After this many milliseconds without an event, a user's next list is another search. */
export const VISIT_GAP = 30 * 60_000;

/** Sorts runs by their times if all have one. Equal times keep their order. */
export function inTimeOrder({ time }: Shown, runs: number[]): number[] {
  const isTimed = time.isUsed && runs.every((run) => !Number.isNaN(time.get(run)));
  return isTimed ? runs.sort((a, b) => time.get(a) - time.get(b)) : runs;
}
