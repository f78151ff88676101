import { gather, type Groups } from '../../../util/arrays.ts';
import { InputError } from '../../../util/errors.ts';
import { range, sigmoid } from '../../../util/math.ts';
import { randomInteger, seeded, type Random } from '../../../util/random.ts';
import { renumbered, selectRows, type Interactions } from '../data/interactions.ts';
import { rowsInTime, withEnough } from '../data/prepare.ts';
import { STREAM } from '../draws.ts';
import { listOf, topOf } from '../lists.ts';
import { CROSS_ENTROPY, factorise, SQUARED_ERROR, type Cell, type Factorisation } from './factorisation.ts';
import type { ClozeSettings } from './settings.ts';
import type { Truth } from './targets.ts';

/** Simulated events, whose time is their step, and the chances that they were drawn from. */
export interface World {
  data: Interactions;
  truth: Truth;
}

/** Each user's latest rows as cells, aligned to the last step. Only ratings on a scale up to 5 serve as they are. */
function cellsOf(data: Interactions, rows: Groups, steps: number): Cell[] {
  const highest = data.rating?.reduce((a, b) => Math.max(a, b), 0) ?? 1;
  const valueAt = (row: number): number => {
    const rating = data.rating?.[row] ?? 1;
    return highest > 5 ? 1 + (4 * Math.log1p(Math.max(0, rating))) / Math.log1p(highest) : rating;
  };
  return data.userIds.flatMap((_, user) =>
    [...listOf(rows, user).subarray(-steps)].map((row, place, { length }) => ({
      user,
      item: data.item[row],
      step: steps - length + place,
      value: valueAt(row),
    })),
  );
}

/** The observed cells as 1, and three times as many random empty ones as 0. */
function exposureCells(observed: Cell[], [users, items, steps]: number[], random: Random): Cell[] {
  const itemAt = new Int32Array(users * steps).fill(-1);
  for (const { user, item, step } of observed) itemAt[user * steps + step] = item;
  const cells = observed.map((cell) => ({ ...cell, value: 1 }));
  while (cells.length < 4 * observed.length) {
    const [user, item, step] = [users, items, steps].map((size) => randomInteger(random, size));
    if (itemAt[user * steps + step] !== item) cells.push({ user, item, step, value: 0 });
  }
  return cells;
}

/**
 * The most relevant of the items that are drawn as both shown and relevant; -1 if none has f of 0 or more.
 * An item that could not win needs no draw, so the tensors are never stored.
 */
export function drawChoice(
  items: number,
  relevanceLogit: (item: number) => number,
  exposure: (item: number) => number,
  random: Random,
): number {
  let [chosen, best] = [-1, 0];
  for (let item = 0; item < items; item++) {
    const f = relevanceLogit(item);
    if (f >= best && random() < sigmoid(f) * exposure(item)) [chosen, best] = [item, f];
  }
  return chosen;
}

/** Fits relevance and exposure to the data, and simulates a choice by each user at each step of the window. */
export function buildWorld(source: Interactions, settings: ClozeSettings, onProgress?: (share: number) => void): World {
  const { window: steps, bias, worldFactors: factors, worldEpochs: epochs } = settings;
  const [users, items] = [source.userIds.length, source.itemIds.length];
  if (items < 2) throw new InputError('A semi-synthetic world needs at least two items.');
  const random = seeded(settings.seed, STREAM.world);
  const sizes = [users, items, steps];
  const observed = cellsOf(source, rowsInTime(source), steps);
  let done = 0;
  const fit = (cells: Cell[], objective: typeof SQUARED_ERROR, share: number): Factorisation =>
    factorise(cells, sizes, objective, { factors, epochs }, random, () => onProgress?.((done += share / epochs)));
  const relevance = fit(observed, SQUARED_ERROR, 0.15);
  const shown = fit(exposureCells(observed, sizes, random), CROSS_ENTROPY, 0.6);
  const exposure = (user: number, item: number, step: number): number => sigmoid(shown.at(user, item, step)) ** bias;

  const events = range(users).flatMap((user) => {
    onProgress?.((done += 0.25 / users));
    return range(steps).flatMap((step) => {
      const item = drawChoice(items, relevance.across(user, step), (other) => exposure(user, other, step), random);
      return item < 0 ? [] : { user, item, step };
    });
  });
  const all = {
    ...source,
    user: Int32Array.from(events, ({ user }) => user),
    item: Int32Array.from(events, ({ item }) => item),
    time: Float64Array.from(events, ({ step }) => step),
    rating: null,
  };
  const rows = withEnough(all, Int32Array.from(events.keys()), settings);
  const oldUser = renumbered(gather(all.user, rows), users).kept;
  const oldItem = renumbered(gather(all.item, rows), items).kept;
  return {
    data: selectRows(all, rows),
    truth: {
      steps,
      exposure: (user, item, step) => exposure(oldUser[user], oldItem[item], step),
      relevance: (user, item, step) => sigmoid(relevance.at(oldUser[user], oldItem[item], step)),
      mostRelevant(user, step) {
        const logit = relevance.across(oldUser[user], step);
        return topOf(oldItem.length, 1, (item) => logit(oldItem[item]))[0];
      },
    },
  };
}
