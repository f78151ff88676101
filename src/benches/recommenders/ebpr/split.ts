import type { Groups } from '../../../util/arrays.ts';
import { range } from '../../../util/math.ts';
import { randomInteger, seeded, shuffle } from '../../../util/random.ts';
import { STREAM } from '../draws.ts';
import { casesOf, type Case, type Cases } from '../evaluation.ts';
import { ItemSet, listOf, packed } from '../lists.ts';
import { checkShares } from '../settings.ts';
import type { EbprSettings } from './settings.ts';

export interface EbprSplit {
  training: Groups;
  /** What may not serve as a user's training negative: their own items, and their evaluation negatives. */
  barred: Groups;
  validation: Cases | null;
  /** Null beside a test file. */
  test: Cases | null;
  /** How many users had too few other items for their negatives. */
  shortLists: number;
}

/** `histories` is oldest first. Without times, a random item stands in for the latest. */
export function splitForEbpr(
  histories: Groups,
  items: number,
  hasTimes: boolean,
  settings: EbprSettings,
  hasTestFile = false,
): EbprSplit {
  checkShares(settings);
  const random = seeded(settings.seed, STREAM.split);
  const isRandom = settings.split === 'random';
  const taken = new ItemSet(items);
  let shortLists = 0;
  const users = range(histories.start.length - 1).map((user) => {
    const own = [...listOf(histories, user)];
    if (isRandom || !hasTimes) shuffle(own, random);
    taken.reset(own);
    // A third of the other items is kept for training.
    const count = Math.min(settings.negatives, Math.floor((items - own.length) / 3));
    if (count < settings.negatives) shortLists++;
    const [left, barred] = [[...own], [...own]];
    const holdOut = (share: number): Case => {
      const wanted = isRandom ? Math.max(1, Math.round(share * own.length)) : 1;
      const heldOut = left.splice(Math.max(1, left.length - wanted));
      const negatives = taken.drawNew(count, () => randomInteger(random, items));
      barred.push(...negatives);
      // Last in the list, a held-out item loses ties.
      return { user, heldOut, candidates: [...negatives, ...heldOut] };
    };
    const test = hasTestFile ? null : holdOut(settings.testShare);
    const training = [...left];
    // Drawn even if unused, so that the test negatives do not depend on whether there is validation.
    const validation = test || settings.validation ? holdOut(settings.validationShare) : null;
    return { test, validation, barred, training: settings.validation ? left : training };
  });
  const training = packed(users.map((user) => user.training));
  const casesFor = (purpose: 'test' | 'validation'): Cases =>
    casesOf(
      users.map((user) => user[purpose]!),
      training,
      purpose,
    );
  return {
    training,
    barred: packed(users.map(({ barred }) => barred)),
    test: hasTestFile ? null : casesFor('test'),
    validation: settings.validation ? casesFor('validation') : null,
    shortLists,
  };
}
