import type { ClickLog, Sessions } from '../log/click-log.ts';
import { LIMITS } from '../log/limits.ts';
import { deal, endOf, select, take } from '../log/selection.ts';
import type { FittedModel } from '../models/fitted.ts';
import { refuseTotals } from '../models/totals.ts';
import { InputError } from '../util/errors.ts';
import { sum } from '../util/math.ts';
import { seeded } from '../util/random.ts';
import { formatCount } from '../util/text.ts';
import { simulator, type Visit } from './users.ts';

export interface SimulationOptions {
  seed: number;
  /** As many as the log has, by default. */
  sessions?: number | null;
  /** Lists are cut to this, and to the ranks that the model covers. */
  depth?: number | null;
  /** Sees each session's hidden states. */
  onVisit?(row: number, visit: Visit): void;
}

const LIST_STREAM = 5;
const CLICK_STREAM = 6;

/** A log with the lists of another and the clicks of the model's users. */
export function simulateLog(fitted: FittedModel, log: ClickLog, options: SimulationOptions): ClickLog {
  refuseTotals(log.vocabulary, 'A simulation');
  const { seed, sessions, onVisit } = options;
  const depth = Math.min(fitted.depth, options.depth ?? Infinity);
  const usable = log.count.map((count, row) => (endOf(log, row, depth) > log.start[row] ? count : 0));
  const available = sum(usable);
  const wanted = sessions ?? available;
  if (!available) throw new InputError(`No list has a result within the model's ${depth} ranks.`);
  if (wanted > LIMITS.sessions || (wanted * log.pair.length) / log.rows > LIMITS.results) {
    throw new InputError(`${formatCount(wanted)} sessions are more than a log can hold. Ask for fewer.`);
  }
  // Whole rounds through the log, and a random part of it for the remainder.
  const copies = usable.map((count) => count * Math.floor(wanted / available));
  const [, extra] = deal(log, select(usable), wanted % available, seeded(seed, LIST_STREAM));
  extra.rows.forEach((row, place) => (copies[row] += extra.count[place]));
  const rows = new Int32Array(wanted);
  copies.reduce((at, count, row) => (rows.fill(row, at, at + count), at + count), 0);

  const lists = take(log, { rows, count: new Float64Array(wanted).fill(1) }, { depth });
  drawClicks(fitted, lists, seed, onVisit);
  return { ...log, ...lists, outcome: undefined, firstTestRow: wanted, context: undefined };
}

/** Replaces the clicks of sessions that have a count of 1 each. */
export function drawClicks(
  fitted: FittedModel,
  lists: Sessions,
  seed: number,
  onVisit?: SimulationOptions['onVisit'],
): void {
  const random = seeded(seed, CLICK_STREAM);
  const simulate = simulator(fitted, lists);
  for (let row = 0; row < lists.rows; row++) {
    const visit = simulate(row, random);
    for (let i = lists.start[row], k = 0; i < lists.start[row + 1]; i++, k++) lists.click[i] = visit.clicked[k];
    onVisit?.(row, visit);
  }
}
