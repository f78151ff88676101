/** A fit's memory grows with the log, so a large log gets fewer fits at a time. */
const RESULTS_AT_ONCE = 240e6;
const MOST_FITTERS = 8;

/** How many models are fitted side by side. */
export function fitterCount(cores: number, results: number): number {
  return Math.max(1, Math.min(cores, MOST_FITTERS, Math.floor(RESULTS_AT_ONCE / results)));
}
