import type { Groups } from '../../../util/arrays.ts';
import { mean } from '../../../util/math.ts';
import { counted } from '../../../util/text.ts';
import type { Interactions } from '../data/interactions.ts';
import { distinctRowsInTime, itemsOf, positivesOf } from '../data/prepare.ts';
import { evaluate, hitRate, popularityMeasures, type Measure, type Ranking } from '../evaluation.ts';
import { ItemSet, listOf } from '../lists.ts';
import { Neighbourhoods } from '../neighbours.ts';
import type { Task } from '../task.ts';
import { ebprLearner } from './learner.ts';
import type { EbprSettings } from './settings.ts';
import { NEGATIVES, splitForEbpr } from './split.ts';

/** The measures beside NDCG. They see the held-out interactions, which training never does. */
export function explanationMeasures(histories: Groups, items: number, neighbours: number): Record<string, Measure> {
  const near = new Neighbourhoods(histories, items, neighbours);
  const owned = new ItemSet(items);
  const explainability = ({ user, top }: Ranking): number[] => {
    owned.reset(listOf(histories, user));
    return top.map((item) => near.explainability(owned, item));
  };
  return {
    hr: hitRate,
    mep: (ranking) => mean(explainability(ranking).map(Math.sign)),
    wmep: (ranking) => mean(explainability(ranking)),
    ...popularityMeasures(near.propensity),
    div: ({ top }) => mean(top.flatMap((a, place) => top.slice(0, place).map((b) => near.similarity(a, b)))) || 0,
  };
}

export function ebprTask(all: Interactions, settings: EbprSettings): Task {
  const data = positivesOf(all, settings);
  const { userIds, itemIds, titles } = data;
  const histories = itemsOf(data, distinctRowsInTime(data));
  const split = splitForEbpr(histories, itemIds.length, data.time !== null, settings);
  const measures = explanationMeasures(histories, itemIds.length, settings.neighbours);
  const notes = [];
  if (!data.time && settings.split === 'leave-one-out') {
    notes.push('The data has no times, so a random item of each user is held out in place of the latest.');
  }
  if (split.shortLists) {
    notes.push(
      `The catalogue is small: for ${counted(split.shortLists, 'user')} the held-out item is ranked against fewer ` +
        `than ${NEGATIVES} others, which raises the scores.`,
    );
  }
  return {
    catalogue: { userIds, itemIds, titles, histories },
    training: split.training,
    validation: split.validation,
    test: split.test,
    notes,
    learner: (model, random) => ebprLearner(model, split, itemIds.length, settings, random),
    report: (scorer) => evaluate(scorer, split.test, settings.cutoff, measures),
  };
}
