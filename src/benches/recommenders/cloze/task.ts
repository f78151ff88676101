import { gather, type Groups } from '../../../util/arrays.ts';
import { randomInteger, seeded } from '../../../util/random.ts';
import type { Interactions } from '../data/interactions.ts';
import { itemsOf, positivesOf, rowsInTime } from '../data/prepare.ts';
import { STREAM, weightedDraw } from '../draws.ts';
import { NEGATIVES } from '../ebpr/split.ts';
import { casesOf, evaluate, ndcg, popularityMeasures, recall, type Cases, type Measure } from '../evaluation.ts';
import { indicesWhere, ItemSet, listOf, mapLists, sizeOf, tally } from '../lists.ts';
import type { Task } from '../task.ts';
import { clozeLearner } from './learner.ts';
import type { ClozeEvaluation, ClozeSettings } from './settings.ts';
import { targetsByPopularity, targetsByTruth, type Truth } from './targets.ts';
import { buildWorld } from './world.ts';

/** Each list without its last `count` entries. A user with fewer than three keeps them all and is not evaluated. */
function without(count: number, lists: Groups): Groups {
  return mapLists(lists, (list) => (list.length < 3 ? list : list.subarray(0, -count)));
}

/** The last item of each history is for testing, and the one before for validation. */
export function clozeCases(
  histories: Groups,
  items: number,
  purpose: 'test' | 'validation',
  evaluation: ClozeEvaluation,
  seed: number,
  truth?: Truth,
): Cases {
  const fromEnd = purpose === 'test' ? 1 : 2;
  const random = seeded(seed, STREAM.negatives + 10 * fromEnd);
  const counts = tally(histories.members, items);
  const draw = evaluation === 'popularity' ? weightedDraw(counts, random) : () => randomInteger(random, items);
  const ideal = evaluation === 'unbiased' ? truth : undefined;
  const taken = new ItemSet(items);
  const users = indicesWhere(histories.start.length - 1, (user) => sizeOf(histories, user) >= 3);
  const cases = Array.from(users, (user) => {
    const history = listOf(histories, user);
    const targets = [1, 2].map((back) => ideal?.mostRelevant(user, ideal.steps - back) ?? history.at(-back)!);
    taken.reset(history, targets);
    const negatives = taken.drawNew(Math.min(NEGATIVES, items - taken.size), draw);
    const target = targets[fromEnd - 1];
    return { user, heldOut: [target], candidates: [...negatives, target] };
  });
  return casesOf(cases, without(fromEnd, histories), purpose);
}

/** Divides a user's result by the share of all interactions that are the same item held out at the same place. */
function perTemporalPopularity(histories: Groups, items: number, test: Cases, measure: Measure): Measure {
  const lastOf = (user: number): number => histories.members[histories.start[user + 1] - 1];
  const counts = tally(test.users.map(lastOf), items);
  return (ranking) => (measure(ranking) * histories.members.length) / counts[lastOf(ranking.user)];
}

export function clozeTask(all: Interactions, settings: ClozeSettings, onProgress?: (share: number) => void): Task {
  const source = positivesOf(all, settings);
  const world = settings.world === 'semi-synthetic' ? buildWorld(source, settings, onProgress) : undefined;
  const data = world?.data ?? source;
  const { userIds, itemIds, titles } = data;
  const items = itemIds.length;
  const rows = rowsInTime(data);
  const histories = itemsOf(data, rows);
  const windowRows = mapLists(without(2, rows), (own) => own.subarray(-settings.window));
  const windows = itemsOf(data, windowRows);

  const chosen = settings.evaluation === 'auto' ? (world ? 'unbiased' : 'popularity') : settings.evaluation;
  const casesFor = (purpose: 'test' | 'validation', evaluation: ClozeEvaluation): Cases =>
    clozeCases(histories, items, purpose, evaluation, settings.seed, world?.truth);
  const test = casesFor('test', chosen);
  const accuracyUnder = (evaluation: ClozeEvaluation): Record<string, Measure> => {
    if (evaluation !== 'unbiased' || world) return { ndcg, recall };
    const weighted = (measure: Measure): Measure => perTemporalPopularity(histories, items, test, measure);
    return { ndcg: weighted(ndcg), recall: weighted(recall) };
  };
  const popularity = tally(histories.members, items).map((count) => count / histories.members.length);

  const notes = [];
  if (world) notes.push(`These results are on simulated data: ${data.user.length} events on ${items} items.`);
  if (!source.time) notes.push('The data has no times, so the order of the file is taken as the order of events.');
  if (chosen === 'unbiased' && !world) {
    notes.push(
      'Without a known truth, the unbiased evaluation divides each hit by a popularity, and so far exceeds 1.',
    );
  }
  if (test.users.some((_, index) => sizeOf(test.candidates, index) <= NEGATIVES)) {
    notes.push(`The catalogue is small: some held-out items are ranked against fewer than ${NEGATIVES} others.`);
  }
  return {
    catalogue: { userIds, itemIds, titles, histories },
    training: without(2, histories),
    validation: casesFor('validation', chosen),
    test,
    notes,
    learner(model, random) {
      const targets = world
        ? targetsByTruth(
            model,
            windows,
            new Int32Array(gather(data.time!, windowRows.members)),
            world.truth,
            settings.clip,
          )
        : targetsByPopularity(model, windows, items, settings.skew);
      return clozeLearner(windows, targets, items, settings, random);
    },
    async report(scorer) {
      const { cutoff } = settings;
      const accuracy = accuracyUnder(chosen);
      const { metrics, byUser } = await evaluate(scorer, test, cutoff, {
        ...accuracy,
        ...popularityMeasures(popularity),
      });
      Object.assign(metrics, (await evaluate(scorer, test, 5, accuracy)).metrics);
      for (const other of ['standard', 'popularity', 'unbiased'] as const) {
        if (other === chosen || (other === 'unbiased' && !world)) continue;
        const result = await evaluate(scorer, casesFor('test', other), cutoff);
        metrics[`${other}-ndcg@${cutoff}`] = result.metrics[`ndcg@${cutoff}`];
      }
      return { metrics, byUser };
    },
  };
}
