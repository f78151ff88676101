import type { Groups } from '../../../util/arrays.ts';
import { InputError } from '../../../util/errors.ts';
import { randomInteger, shuffle, type Random } from '../../../util/random.ts';
import type { Interactions } from '../data/interactions.ts';
import { indicesWhere, listOf, sizeOf } from '../lists.ts';
import { Optimiser } from '../optimiser.ts';
import { learningRateOf } from '../settings.ts';
import type { Learner } from '../task.ts';
import { featuresInMode, HybridModel, type Triples } from './model.ts';
import { HYBRID, type FeatureMode, type HybridSettings } from './settings.ts';
import type { HybridSplit } from './split.ts';

const ITEM_MODES: Record<string, FeatureMode> = {
  'hybrid-indicator': 'indicator',
  'hybrid-metadata': 'metadata',
  hybrid: 'both',
};

/** One triple for each of the users. */
export function drawTriples(user: Int32Array, split: HybridSplit, implicitNegatives: boolean, random: Random): Triples {
  const { training, trainable } = split;
  const anyOf = (lists: Groups, owner: number): number =>
    lists.members[lists.start[owner] + randomInteger(random, sizeOf(lists, owner))];
  const negativeOf = (owner: number): number => {
    if (implicitNegatives && sizeOf(training.negatives, owner)) return anyOf(training.negatives, owner);
    const liked = listOf(training.positives, owner);
    for (;;) {
      const item = trainable[randomInteger(random, trainable.length)];
      if (!liked.includes(item)) return item;
    }
  };
  return { user, positive: user.map((owner) => anyOf(training.positives, owner)), negative: user.map(negativeOf) };
}

export function hybridLearner(
  id: string,
  data: Interactions,
  split: HybridSplit,
  settings: HybridSettings,
  random: Random,
): Learner {
  if (ITEM_MODES[id] === 'metadata' && !data.itemFeatures) {
    throw new InputError('This model needs item features. Add a file such as u.item or movies.csv.');
  }
  if (settings.userFeatures !== 'indicator' && !data.userFeatures) {
    throw new InputError('The data has no user features. Add a file such as u.user, or use indicators for users.');
  }
  const optimiser = new Optimiser(settings.optimiser, learningRateOf(HYBRID, settings), settings);
  const ofUsers = featuresInMode(settings.userFeatures, data.userFeatures, data.userIds.length);
  const ofItems = featuresInMode(ITEM_MODES[id], data.itemFeatures, data.itemIds.length);
  const model = new HybridModel(ofUsers, ofItems, settings, optimiser, random);
  // A user who likes every item has no negative.
  const users = indicesWhere(data.userIds.length, (user) => {
    const liked = sizeOf(split.training.positives, user);
    return liked > 0 && liked < split.trainable.length;
  });
  if (!users.length) throw new InputError('Every user likes every training item, so there is no order to learn.');
  return {
    epoch() {
      shuffle(users, random);
      let loss = 0;
      for (let from = 0; from < users.length; from += settings.batch) {
        const batch = users.subarray(from, from + settings.batch);
        loss += batch.length * model.addBatch(drawTriples(batch, split, settings.implicitNegatives, random));
        optimiser.step();
      }
      return loss / users.length;
    },
    weights: () => model.weights(),
    features: { user: ofUsers.names, item: ofItems.names },
  };
}
