import { DAY } from '../../util/text.ts';
import type { Shown } from '../events/shown.ts';

/** After this many milliseconds without an event, a user's next list is another search. */
export const VISIT_GAP = 30 * 60_000;

/** Sorts runs by their times if all have one. Equal times keep their order, unless the vendor's export loses that. */
export function inTimeOrder(shown: Shown, runs: number[]): number[] {
  const { time } = shown;
  const isBatchedSearch = (run: number): number =>
    Number(shown.originOf(run).kind === 'search' && Boolean(shown.originOf(run).vendor?.sequence));
  const isTimed = time.isUsed && runs.every((run) => !Number.isNaN(time.get(run)));
  return isTimed ? runs.sort((a, b) => time.get(a) - time.get(b) || isBatchedSearch(b) - isBatchedSearch(a)) : runs;
}

/** False if the log has dates alone, or no times. */
export function hasExactTimes({ time, runs }: Shown): boolean {
  for (let run = 0; time.isUsed && run < runs; run++) if (time.get(run) % DAY > 0) return true;
  return false;
}
