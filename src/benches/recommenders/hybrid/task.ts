import type { Groups } from '../../../util/arrays.ts';
import { selectRows, type Interactions } from '../data/interactions.ts';
import { distinctRowsInTime, itemsOf, likedBy, likedRows, withEnough } from '../data/prepare.ts';
import { auc, evaluateAt, precision, recall, type Scorer } from '../evaluation.ts';
import { givenTest } from '../given-test.ts';
import { mapLists } from '../lists.ts';
import { cutoffsOf } from '../settings.ts';
import type { Task } from '../task.ts';
import { hybridLearner } from './learner.ts';
import type { HybridSettings } from './settings.ts';
import { splitForHybrid } from './split.ts';

const SHORT_LISTS = 'The test lists are short, so even guessing has a high NDCG here; its AUC is 0.5.';

export function hybridTask(all: Interactions, settings: HybridSettings): Task {
  const { threshold } = settings;
  likedRows(all, threshold);
  const everyRow = all.user.map((_, row) => row);
  const data = selectRows(all, withEnough(all, everyRow, settings));
  const { userIds, itemIds, titles } = data;
  const [rows, isLiked] = [distinctRowsInTime(data), likedBy(data, threshold)];
  const itemsWhere = (liked: boolean): Groups =>
    itemsOf(
      data,
      mapLists(rows, (own) => own.filter((row) => isLiked(row) === liked)),
    );
  const feedback = { positives: itemsWhere(true), negatives: itemsWhere(false) };
  const split = splitForHybrid(feedback, itemIds.length, settings, Boolean(data.test));
  const testing = data.test
    ? givenTest(data.test, data, feedback.positives, settings)
    : {
        test: split.test!,
        notes: [SHORT_LISTS],
        report: (scorer: Scorer) => evaluateAt(scorer, split.test!, cutoffsOf(settings), { auc, precision, recall }),
      };
  const { notes } = testing;
  if (data.test) notes.push('Beside a test file, the split only sets the validation data.');
  else if (settings.split === 'cold') {
    notes.push(
      'The rarest items have few ratings and are unlike the rest. Cold items at random (cold-random) are a sounder test.',
    );
  }
  if (settings.split === 'cold-users' && settings.userFeatures === 'indicator') {
    notes.push(
      'Users have indicators only, so all cold users get much the same list. Set the user features to metadata.',
    );
  }
  if (settings.implicitNegatives && !feedback.negatives.members.length) {
    notes.push('No rating is below the threshold, so there are no implicit negatives and random items are used.');
  }
  if (!data.itemFeatures) notes.push('There are no item features, so items have indicators only.');
  return {
    catalogue: { userIds, itemIds, titles, histories: feedback.positives, disliked: feedback.negatives },
    training: split.training.positives,
    validation: split.validation,
    learner: (model, random) => hybridLearner(model, data, split, settings, random),
    ...testing,
  };
}
