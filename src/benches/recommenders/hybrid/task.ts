import type { Groups } from '../../../util/arrays.ts';
import { selectRows, type Interactions } from '../data/interactions.ts';
import { distinctRowsInTime, itemsOf, likedBy, likedRows, withEnough } from '../data/prepare.ts';
import { auc, evaluate, precision, recall } from '../evaluation.ts';
import { mapLists } from '../lists.ts';
import type { Task } from '../task.ts';
import { hybridLearner } from './learner.ts';
import type { HybridSettings } from './settings.ts';
import { splitForHybrid } from './split.ts';

/** On a scale of five stars, three count as liked. Play counts and clicks have no such threshold. */
export function automaticThreshold({ rating }: Interactions): number | null {
  const highest = rating?.reduce((a, b) => Math.max(a, b), 0) ?? 0;
  return highest >= 4 && highest <= 5 ? 3 : null;
}

export function hybridTask(all: Interactions, settings: HybridSettings): Task {
  const threshold = settings.threshold ?? automaticThreshold(all);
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
  const split = splitForHybrid(feedback, itemIds.length, settings);
  const notes = ['The test lists are short, so even guessing has a high NDCG here; its AUC is 0.5.'];
  if (settings.threshold === null && threshold !== null) notes.push(`Ratings of ${threshold} and up count as liked.`);
  if (settings.implicitNegatives && !feedback.negatives.members.length) {
    notes.push('No rating is below the threshold, so there are no implicit negatives and random items are used.');
  }
  if (!data.itemFeatures) notes.push('There are no item features, so items have indicators only.');
  return {
    catalogue: { userIds, itemIds, titles, histories: feedback.positives, disliked: feedback.negatives },
    training: split.training.positives,
    validation: split.validation,
    test: split.test,
    notes,
    learner: (model, random) => hybridLearner(model, data, split, settings, random),
    report: (scorer) => evaluate(scorer, split.test, settings.cutoff, { auc, precision, recall }),
  };
}
