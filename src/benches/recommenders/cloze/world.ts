import { gather, indices } from '../../../util/arrays.ts';
import { InputError } from '../../../util/errors.ts';
import { range, sigmoid } from '../../../util/math.ts';
import { seeded, shuffle, type Random } from '../../../util/random.ts';
import { fingerprintOf, renumbered, selectRows, type Interactions } from '../data/interactions.ts';
import { positivesOf, withEnough } from '../data/prepare.ts';
import { STREAM } from '../draws.ts';
import { topOf } from '../lists.ts';
import type { WorldFit } from '../runs.ts';
import { describeCombination } from '../space.ts';
import type { Factorisation } from './factorisation.ts';
import { WORLD_SETTINGS, type ClozeSettings } from './settings.ts';
import type { Truth } from './targets.ts';
import { fitWorld } from './world-fit.ts';

/** Simulated events, whose time is their step, and the chances that they were drawn from. */
export interface World {
  data: Interactions;
  truth: Truth;
  fit: WorldFit;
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

/** How far a promotion lifts an item's logit of exposure, and half a cycle later lowers it, at a drift of 1. */
const PROMOTION = 2;

/**
 * The logits of relevance and exposure, with the drift that a fit to a few ratings a user cannot find.
 * A user starts with the tastes of another and ends with their own. Each item is promoted once, at a time of its own.
 */
export function drifting(
  { relevance, exposure }: Record<'relevance' | 'exposure', Factorisation>,
  [users, items, steps]: number[],
  drift: number,
  random: Random,
): Record<'relevance' | 'exposure', (user: number, step: number) => (item: number) => number> {
  const other = shuffle(range(users), random);
  const phase = range(items).map(random);
  const promotion = Float64Array.from({ length: steps * items }, (_, cell) => {
    const turn = Math.floor(cell / items) / steps + phase[cell % items];
    return drift * PROMOTION * Math.cos(2 * Math.PI * turn);
  });
  return {
    relevance: (user, step) => relevance.across(user, step, other[user], drift * (1 - step / (steps - 1))),
    exposure: (user, step) => (item) => exposure.at(user, item, step) + promotion[step * items + item],
  };
}

/** Fits relevance and exposure to the data, and simulates a choice by each user at each step of the window. */
export function buildWorld(source: Interactions, settings: ClozeSettings, onProgress?: (share: number) => void): World {
  const { window: steps, bias, drift } = settings;
  const [users, items] = [source.userIds.length, source.itemIds.length];
  const fitted = fitWorld(source, settings, (share) => onProgress?.(0.7 * share));
  const random = seeded(settings.seed, STREAM.events);
  const logits = drifting(fitted, [users, items, steps], drift, random);
  const exposure = (user: number, item: number, step: number): number =>
    sigmoid(logits.exposure(user, step)(item)) ** bias;

  const events = range(users).flatMap((user) => {
    onProgress?.(0.7 + (0.3 * user) / users);
    return range(steps).flatMap((step) => {
      const item = drawChoice(items, logits.relevance(user, step), (other) => exposure(user, other, step), random);
      return item < 0 ? [] : { user, item, step };
    });
  });
  const all = {
    ...source,
    user: Int32Array.from(events, ({ user }) => user),
    item: Int32Array.from(events, ({ item }) => item),
    time: Float64Array.from(events, ({ step }) => step),
    rating: null,
    propensity: undefined,
  };
  const rows = withEnough(all, indices(events.length), settings);
  const oldUser = renumbered(users, gather(all.user, rows)).kept;
  const oldItem = renumbered(items, gather(all.item, rows)).kept;
  const logitsAt = (user: number, step: number): ((item: number) => number) => {
    const logit = logits.relevance(oldUser[user], Math.min(step, steps - 1));
    return (item) => logit(oldItem[item]);
  };
  return {
    data: selectRows(all, rows),
    fit: fitted.fit,
    truth: {
      steps,
      // A later event was picked from a list that the user was sure to see.
      exposure: (user, item, step) => (step < steps ? exposure(oldUser[user], oldItem[item], step) : 1),
      relevance: (user, item, step) => sigmoid(logitsAt(user, step)(item)),
      mostRelevant: (user, step) => topOf(oldItem.length, 1, logitsAt(user, step))[0],
    },
  };
}

/** Equal for the settings that give one world. */
export function worldKeyOf(settings: ClozeSettings): string {
  return describeCombination(settings, ['world', 'threshold', 'minPerUser', 'minPerItem', 'seed', ...WORLD_SETTINGS]);
}

/** A worker trains several models in one world. */
let latest: { key: string; world: World } | undefined;

export function worldOf(data: Interactions, settings: ClozeSettings, onProgress?: (share: number) => void): World {
  if (data.test) {
    throw new InputError(
      'A semi-synthetic world is tested on its own truth. Leave out the test file, or use the data as it is.',
    );
  }
  const key = JSON.stringify([fingerprintOf(data), worldKeyOf(settings), data.userIds, data.itemIds, data.titles]);
  if (latest?.key !== key) latest = { key, world: buildWorld(positivesOf(data, settings), settings, onProgress) };
  return latest.world;
}
