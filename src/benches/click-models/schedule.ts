import { complexityOf } from '../../models/complexity.ts';
import { isPairwise, type Model } from '../../models/model.ts';

/** A fit's memory grows with the log, so a large log gets fewer fits at a time. A tab has less to spare. */
const RESULTS_AT_ONCE = { tab: 120e6, node: 240e6 };
/** From this many results on, memory is spared at some cost in time. */
export const LARGE_LOG = 20e6;
const MOST_FITTERS = 8;

/** How many models are fitted side by side. */
export function fitterCount(host: keyof typeof RESULTS_AT_ONCE, cores: number, results: number): number {
  return Math.max(1, Math.min(cores, MOST_FITTERS, Math.floor(RESULTS_AT_ONCE[host] / results)));
}

/** An order of models in which the long fits go first, so that no core waits for one at the end. */
export function longestFirst(a: Model, b: Model): number {
  const [ofA, ofB] = [a, b].map(({ tables }) => tables.filter(({ by }) => isPairwise(by)).length);
  return ofB - ofA || complexityOf(b) - complexityOf(a);
}
