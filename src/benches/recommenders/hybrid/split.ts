import { gather, type Groups } from '../../../util/arrays.ts';
import { range, rounded } from '../../../util/math.ts';
import { randomInteger, seeded, shuffle, type Random } from '../../../util/random.ts';
import { STREAM } from '../draws.ts';
import { casesOf, type Cases } from '../evaluation.ts';
import { indicesWhere, ItemSet, listOf, mapLists, ownersOf, sizeOf, tally } from '../lists.ts';
import { checkShares, type Shares } from '../settings.ts';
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
  /** Null beside a test file. */
  test: Cases | null;
}

/** The first share is for testing, and the next for validation. */
function partAt(place: number, length: number, { testShare, validationShare }: Shares): number {
  if (place < Math.round(testShare * length)) return TEST;
  return place < Math.round(rounded(testShare + validationShare) * length) ? VALIDATION : TRAINING;
}

/** A random part for each entry. A user left with nothing to train on gets one entry back. */
function warmParts(lists: Groups, shares: Shares, random: Random): Uint8Array {
  const parts = shuffle(
    Uint8Array.from(lists.members, (_, place) => partAt(place, lists.members.length, shares)),
    random,
  );
  for (let user = 0; user + 1 < lists.start.length; user++) {
    const own = parts.subarray(lists.start[user], lists.start[user + 1]);
    if (own.length && !own.includes(TRAINING)) own[randomInteger(random, own.length)] = TRAINING;
  }
  return parts;
}

/** A part for each of `size` items or users. Only those in `order` may be held out, the first first. */
function wholeParts(size: number, order: number[], shares: Shares): Uint8Array {
  const parts = new Uint8Array(size);
  order.forEach((one, place) => (parts[one] = partAt(place, order.length, shares)));
  return parts;
}

/** The items that someone liked, in random order or with the fewest interactions first. */
function coldItems({ positives, negatives }: Feedback, items: number, isByRarity: boolean, random: Random): number[] {
  const [liked, disliked] = [tally(positives.members, items), tally(negatives.members, items)];
  const order = shuffle([...indicesWhere(items, (item) => liked[item])], random);
  return isByRarity ? order.sort((a, b) => liked[a] + disliked[a] - liked[b] - disliked[b]) : order;
}

export function splitForHybrid(
  all: Feedback,
  items: number,
  settings: HybridSettings,
  hasTestFile = false,
): HybridSplit {
  const { split, seed } = settings;
  const shares = hasTestFile ? { ...settings, testShare: 0 } : settings;
  checkShares(shares);
  const random = seeded(seed, STREAM.split);
  const everyone = range(all.positives.start.length - 1);
  const likers = everyone.filter((user) => sizeOf(all.positives, user));
  const userParts = split === 'cold-users' ? wholeParts(everyone.length, shuffle([...likers], random), shares) : null;
  const itemParts =
    split === 'cold' || split === 'cold-random'
      ? wholeParts(items, coldItems(all, items, split === 'cold', random), shares)
      : null;
  const partsOf = (lists: Groups): Uint8Array => {
    if (itemParts) return gather(itemParts, lists.members);
    return userParts ? gather(userParts, ownersOf(lists)) : warmParts(lists, shares, random);
  };
  const divide = (lists: Groups): Groups[] => {
    const parts = partsOf(lists);
    return [TRAINING, VALIDATION, TEST].map((part) =>
      mapLists(lists, (own, user) => own.filter((_, place) => parts[lists.start[user] + place] === part)),
    );
  };
  const [positives, negatives] = [divide(all.positives), divide(all.negatives)];
  const taken = new ItemSet(items);

  const casesFor = (part: number): Cases => {
    const isFiller = (item: number): boolean => !itemParts || itemParts[item] === part;
    const fillers = indicesWhere(items, isFiller);
    const users = likers.filter(
      (user) => (userParts || sizeOf(positives[TRAINING], user)) && sizeOf(positives[part], user),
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
    test: hasTestFile ? null : casesFor(TEST),
    validation: casesFor(VALIDATION),
  };
}
