import { dcg } from '../../evaluate/ranking.ts';
import { groupBy, type Groups } from '../../util/arrays.ts';
import { InputError } from '../../util/errors.ts';
import { mean, sum } from '../../util/math.ts';
import { randomInteger, seeded, shuffle } from '../../util/random.ts';
import { counted, formatCount, formatNumber } from '../../util/text.ts';
import type { Interactions, TestRows } from './data/interactions.ts';
import { likedBy } from './data/prepare.ts';
import { STREAM } from './draws.ts';
import { auc, casesOf, evaluate, evaluateAt, isRankable, precision, recall } from './evaluation.ts';
import type { Case, Measure } from './evaluation.ts';
import { ItemSet, listOf, sizeOf } from './lists.ts';
import { cutoffsOf, type CommonSettings } from './settings.ts';
import type { Testing } from './task.ts';

/** Test sets of random items are short, and the papers that use them report the top five. */
const CUTOFF = 5;

type TestSettings = CommonSettings & { negatives?: number };

/** Each user's test items in random order, so that ties fall at random. Of repeated rows the last counts. */
function listsOf(
  test: TestRows,
  histories: Groups,
  items: number,
  settings: TestSettings,
): { lists: Case[]; seen: Set<number>[]; isFilled: boolean } {
  const random = seeded(settings.seed, STREAM.negatives);
  const isLiked = likedBy(test, settings.threshold);
  const isFilled = test.user.every((_, row) => isLiked(row));
  const byUser = groupBy(test.user, histories.start.length - 1);
  const taken = new ItemSet(items);
  const seen: Set<number>[] = [];
  const lists = Array.from({ length: histories.start.length - 1 }, (_, user) => {
    const rows = sizeOf(histories, user) ? [...listOf(byUser, user)] : [];
    const rowOf = new Map(rows.map((row) => [test.item[row], row]));
    const rated = [...rowOf.keys()];
    seen.push(new Set(rated.filter((item) => test.isSeen[rowOf.get(item)!])));
    taken.reset(listOf(histories, user), rated);
    const wanted = isFilled && rated.length ? Math.min(settings.negatives ?? 100, items - taken.size) : 0;
    const candidates = shuffle([...rated, ...taken.drawNew(wanted, () => randomInteger(random, items))], random);
    return { user, candidates, heldOut: rated.filter((item) => isLiked(rowOf.get(item)!)) };
  });
  return { lists, seen, isFilled };
}

/** Every place holds a liked item with the same chance. */
function ndcgOfGuessing({ candidates: { length }, heldOut }: Case): number {
  return dcg(Math.min(CUTOFF, length), () => heldOut.length / length) / dcg(Math.min(CUTOFF, heldOut.length), () => 1);
}

/** The test of any system on a test file: each user's rated test items are ranked. `others` are its own measures. */
export function givenTest(
  test: TestRows,
  { itemIds }: Interactions,
  histories: Groups,
  settings: TestSettings,
  others: Record<string, Measure> = {},
): Testing {
  const { lists, seen, isFilled } = listsOf(test, histories, itemIds.length, settings);
  const tested = lists.filter(isRankable);
  if (!tested.length) {
    throw new InputError(
      `No user has both a liked and another item in ${test.name}, and a liked item to train on. Check the rating threshold.`,
    );
  }
  const isUnseen = (user: number) => (item: number) => !seen[user].has(item);
  const unseen = tested
    .map(({ user, candidates, heldOut }) => ({
      user,
      candidates: candidates.filter(isUnseen(user)),
      heldOut: Array.from(heldOut).filter(isUnseen(user)),
    }))
    .filter(isRankable);
  const repeated = sum(test.isSeen);
  if (repeated === test.user.length) {
    throw new InputError(
      `The training data has the user and item of every row of ${test.name}, so it tests nothing. Leave it out of the training files.`,
    );
  }
  const notes = [
    `Tested on ${test.name}: ${formatCount(tested.length)} of its ${counted(test.users, 'user')} have a liked item both there and in training, and another item to rank it against.`,
    `A random order scores an NDCG@${CUTOFF} of ${formatNumber(mean(tested.map(ndcgOfGuessing)), 3)}.`,
  ];
  if (isFilled)
    notes.push('Every test row counts as liked, so they are ranked against random items that the user never met.');
  const warning =
    `The training data has the user and item of ${formatCount(repeated)} of the ${counted(test.user.length, 'test row')} too, which flatters a model that remembers them.` +
    (unseen.length ? ` Unseen NDCG@${CUTOFF} leaves them out.` : '');
  const cases = casesOf(tested, histories, 'test');
  return {
    test: cases,
    notes,
    warnings: repeated ? [warning] : [],
    async report(scorer) {
      const cutoffs = [...cutoffsOf(settings), CUTOFF];
      const { metrics, byUser } = await evaluateAt(scorer, cases, cutoffs, { recall }, { auc, precision, ...others });
      const [main, short] = [settings.cutoff, CUTOFF].map((k) => `ndcg@${k}`);
      // A table shows the metrics in this order.
      const first = { [main]: metrics[main], [short]: metrics[short] };
      if (repeated && unseen.length) {
        first[`unseen-${short}`] = (await evaluate(scorer, casesOf(unseen, histories, 'test'), CUTOFF)).metrics[short];
      }
      return { metrics: { ...first, ...metrics }, byUser };
    },
  };
}
