import type { Groups } from '../../../util/arrays.ts';
import { mean } from '../../../util/math.ts';
import { counted } from '../../../util/text.ts';
import type { Interactions } from '../data/interactions.ts';
import { distinctRowsInTime, itemsOf, positivesOf } from '../data/prepare.ts';
import { evaluateAt, hitRate, popularityMeasures, type Measure, type Ranking, type Scorer } from '../evaluation.ts';
import { givenTest } from '../given-test.ts';
import { ItemSet, listOf } from '../lists.ts';
import { Neighbourhoods } from '../neighbours.ts';
import { cutoffsOf } from '../settings.ts';
import type { Task } from '../task.ts';
import { ebprLearner } from './learner.ts';
import type { EbprSettings } from './settings.ts';
import { splitForEbpr, type EbprSplit } from './split.ts';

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
    // Only a test file has items that nobody liked. They count as the rarest, or their novelty would be unbounded.
    ...popularityMeasures(near.propensity.map((own) => own || near.leastPropensity)),
    div: ({ top }) => mean(top.flatMap((a, place) => top.slice(0, place).map((b) => near.similarity(a, b)))) || 0,
  };
}

/** The given propensity of each training interaction. `rows` are the data's rows of each user. */
function propensitiesOf(training: Groups, rows: Groups, { item, propensity }: Interactions): Float32Array | undefined {
  if (!propensity) return undefined;
  const chances = new Float32Array(training.members.length);
  for (let user = 0; user + 1 < rows.start.length; user++) {
    const byItem = new Map(Array.from(listOf(rows, user), (row) => [item[row], propensity[row]]));
    listOf(training, user).forEach((own, place) => (chances[training.start[user] + place] = byItem.get(own)!));
  }
  return chances;
}

function splitNotes({ shortLists }: EbprSplit, hasTimes: boolean, { split, negatives }: EbprSettings): string[] {
  const notes = [];
  if (!hasTimes && split === 'leave-one-out') {
    notes.push('The data has no times, so a random item of each user is held out in place of the latest.');
  }
  if (shortLists) {
    notes.push(
      `The catalogue is small: for ${counted(shortLists, 'user')} the held-out item is ranked against fewer ` +
        `than ${negatives} others, which raises the scores.`,
    );
  }
  return notes;
}

export function ebprTask(all: Interactions, settings: EbprSettings): Task {
  const data = positivesOf(all, settings);
  const { userIds, itemIds, titles } = data;
  const rows = distinctRowsInTime(data);
  const histories = itemsOf(data, rows);
  const split = splitForEbpr(histories, itemIds.length, data.time !== null, settings, Boolean(data.test));
  const { hr, ...measures } = explanationMeasures(histories, itemIds.length, settings.neighbours);
  const propensities = propensitiesOf(split.training, rows, data);
  const testing = data.test
    ? givenTest(data.test, data, histories, settings, { hr, ...measures })
    : {
        test: split.test!,
        notes: splitNotes(split, data.time !== null, settings),
        report: (scorer: Scorer) => evaluateAt(scorer, split.test!, cutoffsOf(settings), { hr }, measures),
      };
  if (propensities) testing.notes.push('UBPR, pUEBPR and UEBPR divide by the given propensities.');
  return {
    catalogue: { userIds, itemIds, titles, histories },
    training: split.training,
    validation: split.validation,
    learner: (model, random) => ebprLearner(model, split, itemIds.length, settings, random, propensities),
    ...testing,
  };
}
