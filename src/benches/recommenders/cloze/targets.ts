import type { Groups } from '../../../util/arrays.ts';
import { InputError } from '../../../util/errors.ts';
import { mean, range } from '../../../util/math.ts';
import { ownersOf, tally } from '../lists.ts';
import type { ClozeSettings } from './settings.ts';

/** For each entry of the training windows: what to predict when it is hidden, and that prediction's weight. */
export interface Targets {
  item: Int32Array;
  weight: Float64Array;
}

/** What only a simulated world knows. */
export interface Truth {
  /** The feedback loop adds later steps, in which tastes stay as at the last. */
  steps: number;
  /** θ: the chance that the user is shown the item. */
  exposure(user: number, item: number, step: number): number;
  /** γ: the chance that it is relevant to them. */
  relevance(user: number, item: number, step: number): number;
  mostRelevant(user: number, step: number): number;
}

/** All that IPS knows of exposure. */
export function meanExposure(truth: Truth, user: number, item: number): number {
  return mean(range(truth.steps).map((step) => truth.exposure(user, item, step)));
}

/** On real data, popularity stands in for exposure: overall for IPS, and at the place in the window for ITPS. */
export function targetsByPopularity(model: string, windows: Groups, items: number, skew: number): Targets {
  if (model === 'oracle') {
    throw new InputError('The Oracle needs the true relevance. Set the world to semi-synthetic.');
  }
  const { start, members: item } = windows;
  const owners = ownersOf(windows);
  const cellAt = (at: number): number => (start[owners[at] + 1] - at) * items + item[at];
  const byItem = tally(item, items);
  const byCell = new Map<number, number>();
  item.forEach((_, at) => byCell.set(cellAt(at), (byCell.get(cellAt(at)) ?? 0) + 1));
  const weight = Float64Array.from(item, (own, at) => {
    if (model === 'bert4rec') return 1;
    return ((model === 'ips' ? byItem[own] : byCell.get(cellAt(at))!) / item.length + 2e-16) ** -skew;
  });
  return { item, weight };
}

/** `step` holds the true step of each entry, which differs from its place in the window. */
export function targetsByTruth(
  model: string,
  windows: Groups,
  step: Int32Array,
  truth: Truth,
  clip: ClozeSettings['clip'],
): Targets {
  const user = ownersOf(windows);
  const item = model === 'oracle' ? user.map((own, at) => truth.mostRelevant(own, step[at])) : windows.members;
  const weightAt: Record<string, (at: number) => number> = {
    bert4rec: () => 1,
    ips: (at) => 1 / Math.max(clip, meanExposure(truth, user[at], item[at])),
    itps: (at) => 1 / Math.max(clip, truth.exposure(user[at], item[at], step[at])),
    oracle: (at) => truth.relevance(user[at], item[at], step[at]),
  };
  return { item, weight: Float64Array.from(item, (_, at) => weightAt[model](at)) };
}
