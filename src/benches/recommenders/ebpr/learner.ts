import { sum } from '../../../util/math.ts';
import { randomInteger, shuffle, type Random } from '../../../util/random.ts';
import { ItemSet, listOf, ownersOf } from '../lists.ts';
import { Neighbourhoods } from '../neighbours.ts';
import { Optimiser, type Table } from '../optimiser.ts';
import { learningRateOf } from '../settings.ts';
import type { Learner } from '../task.ts';
import { EBPR, type EbprSettings } from './settings.ts';
import type { EbprSplit } from './split.ts';
import { PAIR_WEIGHTS } from './weights.ts';

/** Returns -w ln σ(score(u,i) - score(u,j)), and adds its gradient to the tables. */
export function addPair(users: Table, items: Table, user: number, chosen: number, other: number, w: number): number {
  const [u, i, j] = [users.use(user), items.use(chosen), items.use(other)];
  const { values: p, gradient: pSlope, width } = users;
  const { values: q, gradient: qSlope } = items;
  let lead = 0;
  for (let k = 0; k < width; k++) lead += p[u + k] * (q[i + k] - q[j + k]);
  // One exponential serves both the softplus and its derivative.
  const small = Math.exp(-Math.abs(lead));
  const slope = (-w * (lead > 0 ? small : 1)) / (1 + small);
  for (let k = 0; k < width; k++) {
    const push = slope * p[u + k];
    pSlope[u + k] += slope * (q[i + k] - q[j + k]);
    qSlope[i + k] += push;
    qSlope[j + k] -= push;
  }
  return w * (Math.max(-lead, 0) + Math.log1p(small));
}

/** For each training interaction, in the order of `training.members`: another item and the pair's weight. */
export interface Pairs {
  other: Int32Array;
  weight: Float64Array;
}

/**
 * Draws an epoch's pairs user by user, so that one set answers what the user has.
 * `given` holds the propensity of each training interaction; without it, popularity stands in.
 */
export function pairDrawer(
  model: string,
  { training, barred }: EbprSplit,
  items: number,
  settings: EbprSettings,
  given?: Float32Array,
): (random: Random) => Pairs {
  const { start, members } = training;
  const near = new Neighbourhoods(training, items, settings.neighbours);
  const isExplained = model.endsWith('ebpr');
  const divisor = settings.neighbourhoodPropensity === 'mean' ? near.size : 1;
  const around = near.propensity.map((_, item) =>
    isExplained ? sum(near.of(item).map((other) => near.propensity[other])) / divisor : 0,
  );
  const [owned, excluded] = [new ItemSet(items), new ItemSet(items)];
  const pairs = { other: new Int32Array(members.length), weight: new Float64Array(members.length) };
  const weightOf = PAIR_WEIGHTS[model];
  return (random) => {
    for (let user = 0; user + 1 < start.length; user++) {
      owned.reset(listOf(training, user));
      if (excluded.reset(listOf(barred, user)).size === items) continue;
      for (let at = start[user]; at < start[user + 1]; at++) {
        const chosen = members[at];
        let other = randomInteger(random, items);
        while (excluded.has(other)) other = randomInteger(random, items);
        pairs.other[at] = other;
        pairs.weight[at] = weightOf({
          propensity: Math.max(settings.clip, given?.[at] ?? near.propensity[chosen]),
          explainsChosen: isExplained ? near.explainability(owned, chosen) : 0,
          explainsOther: isExplained ? near.explainability(owned, other) : 0,
          aroundChosen: around[chosen],
          aroundOther: around[other],
        });
      }
    }
    return pairs;
  };
}

export function ebprLearner(
  model: string,
  split: EbprSplit,
  itemCount: number,
  settings: EbprSettings,
  random: Random,
  propensities?: Float32Array,
): Learner {
  const { members: chosen, start } = split.training;
  const optimiser = new Optimiser(settings.optimiser, learningRateOf(EBPR, settings), settings);
  const users = optimiser.table(start.length - 1, settings.factors, 0.01, random);
  const items = optimiser.table(itemCount, settings.factors, 0.01, random);
  const drawPairs = pairDrawer(model, split, itemCount, settings, propensities);
  const user = ownersOf(split.training);
  const order = chosen.map((_, index) => index);
  return {
    epoch() {
      const { other, weight } = drawPairs(random);
      shuffle(order, random);
      let loss = 0;
      for (let from = 0; from < order.length; from += settings.batch) {
        for (let place = from; place < Math.min(from + settings.batch, order.length); place++) {
          const at = order[place];
          if (weight[at]) loss += addPair(users, items, user[at], chosen[at], other[at], weight[at]);
        }
        optimiser.step();
      }
      return loss / order.length;
    },
    weights: () => ({ users: users.settled().slice(), items: items.settled().slice() }),
  };
}
