import type { Groups } from '../../../util/arrays.ts';
import { range } from '../../../util/math.ts';
import { randomInteger, seeded, shuffle, type Random } from '../../../util/random.ts';
import { STREAM } from '../draws.ts';
import { casesOf, type Cases } from '../evaluation.ts';
import { indicesWhere, ItemSet, listOf, mapLists, sizeOf, tally } from '../lists.ts';
import type { HybridSettings } from './settings.ts';

const [TRAINING, VALIDATION, TEST] = [0, 1, 2];

/** Each user's liked items, and those that they saw but did not like. */
export interface Feedback {
  positives: Groups;
  negatives: Groups;
}

export interface HybridSplit {
  training: Feedback;
  /** The items that may be drawn as random negatives in training, in ascending order. */
  trainable: Int32Array;
  validation: Cases;
  test: Cases;
}

/** The first fifth is for testing, and the next tenth for validation. */
function partAt(place: number, length: number): number {
  return place < Math.round(0.2 * length) ? TEST : place < Math.round(0.3 * length) ? VALIDATION : TRAINING;
}

/** A random part for each entry. A user left with nothing to train on gets one entry back. */
function warmParts(lists: Groups, random: Random): Uint8Array {
  const parts = shuffle(
    Uint8Array.from(lists.members, (_, place) => partAt(place, lists.members.length)),
    random,
  );
  for (let user = 0; user + 1 < lists.start.length; user++) {
    const own = parts.subarray(lists.start[user], lists.start[user + 1]);
    if (own.length && !own.includes(TRAINING)) own[randomInteger(random, own.length)] = TRAINING;
  }
  return parts;
}

/** A part for each item: of those that someone liked, the ones with the fewest interactions are held out. */
function coldParts({ positives, negatives }: Feedback, items: number, random: Random): Uint8Array {
  const [liked, disliked] = [tally(positives.members, items), tally(negatives.members, items)];
  const rarestFirst = shuffle([...indicesWhere(items, (item) => liked[item])], random).sort(
    (a, b) => liked[a] + disliked[a] - liked[b] - disliked[b],
  );
  const parts = new Uint8Array(items);
  rarestFirst.forEach((item, place) => (parts[item] = partAt(place, rarestFirst.length)));
  return parts;
}

export function splitForHybrid(all: Feedback, items: number, settings: HybridSettings): HybridSplit {
  const random = seeded(settings.seed, STREAM.split);
  const itemParts = settings.split === 'cold' ? coldParts(all, items, random) : null;
  const divide = (lists: Groups): Groups[] => {
    const parts = itemParts ? Uint8Array.from(lists.members, (item) => itemParts[item]) : warmParts(lists, random);
    return [TRAINING, VALIDATION, TEST].map((part) =>
      mapLists(lists, (own, user) => own.filter((_, place) => parts[lists.start[user] + place] === part)),
    );
  };
  const [positives, negatives] = [divide(all.positives), divide(all.negatives)];
  const taken = new ItemSet(items);

  const casesFor = (part: number): Cases => {
    const isFiller = (item: number): boolean => !itemParts || itemParts[item] === part;
    const fillers = indicesWhere(items, isFiller);
    const users = range(all.positives.start.length - 1).filter(
      (user) => sizeOf(positives[TRAINING], user) && sizeOf(positives[part], user),
    );
    const cases = users.map((user) => {
      const [heldOut, disliked] = [listOf(positives[part], user), listOf(negatives[part], user)];
      taken.reset(listOf(all.positives, user).filter(isFiller), disliked);
      const missing = Math.max(1, Math.round(heldOut.length * settings.negativeRatio)) - disliked.length;
      const count = Math.min(missing, fillers.length - taken.size);
      const drawn = taken.drawNew(count, () => fillers[randomInteger(random, fillers.length)]);
      // Items with the same metadata tie, so ties fall at random.
      return { user, heldOut, candidates: shuffle([...heldOut, ...disliked, ...drawn], random) };
    });
    return casesOf(cases, positives[TRAINING], part === TEST ? 'test' : 'validation');
  };

  const trained = new ItemSet(items).reset(positives[TRAINING].members, negatives[TRAINING].members);
  return {
    training: { positives: positives[TRAINING], negatives: negatives[TRAINING] },
    trainable: indicesWhere(items, (item) => trained.has(item)),
    test: casesFor(TEST),
    validation: casesFor(VALIDATION),
  };
}
