import { csvLine } from '../../../formats/write/csv.ts';
import { meanExposure } from './targets.ts';
import type { World } from './world.ts';

/** A small chance is divided by, so it keeps its digits. */
const rounded = (chance: number): number => Number(chance.toPrecision(7));

/** The simulated events as CSV that the bench reads back, each with the truth behind it. */
export function* eventLines({ data: { user, item, time, userIds, itemIds }, truth }: World): Generator<string> {
  yield csvLine(['user', 'item', 'time', 'true_exposure', 'mean_exposure', 'true_relevance', 'most_relevant']);
  for (let row = 0; row < user.length; row++) {
    const cell = [user[row], item[row], time![row]] as const;
    const chances = [truth.exposure(...cell), meanExposure(truth, user[row], item[row]), truth.relevance(...cell)];
    const best = truth.mostRelevant(user[row], time![row]);
    yield csvLine([userIds[user[row]], itemIds[item[row]], time![row], ...chances.map(rounded), itemIds[best]]);
  }
}

/** The chances of every user, step and item of the world, as CSV. */
export function* truthLines({ data: { userIds, itemIds }, truth }: World): Generator<string> {
  yield csvLine(['user', 'item', 'time', 'true_exposure', 'true_relevance']);
  for (const [user, userId] of userIds.entries()) {
    for (let step = 0; step < truth.steps; step++) {
      const chancesOf = (item: number): number[] => [
        truth.exposure(user, item, step),
        truth.relevance(user, item, step),
      ];
      yield itemIds.map((id, item) => csvLine([userId, id, step, ...chancesOf(item).map(rounded)])).join('');
    }
  }
}
