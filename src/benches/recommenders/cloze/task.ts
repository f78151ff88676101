import { gather, type Groups } from '../../../util/arrays.ts';
import { randomInteger, seeded } from '../../../util/random.ts';
import type { Interactions } from '../data/interactions.ts';
import { itemsOf, positivesOf, rowsInTime } from '../data/prepare.ts';
import { STREAM, weightedDraw } from '../draws.ts';
import { casesOf, evaluate, evaluateAt, ndcg, popularityMeasures, recall } from '../evaluation.ts';
import type { Cases, Measure } from '../evaluation.ts';
import { givenTest } from '../given-test.ts';
import { indicesWhere, ItemSet, listOf, mapLists, sizeOf, tally } from '../lists.ts';
import { cutoffsOf } from '../settings.ts';
import type { Task, Testing } from '../task.ts';
import { clozeLearner } from './learner.ts';
import { parseEpochMetric, type ClozeEvaluation, type ClozeSettings } from './settings.ts';
import { targetsByPopularity, targetsByTruth, type Truth } from './targets.ts';
import { describeFit, doubtsAbout } from './world-fit.ts';
import type { World } from './world.ts';

/** Each list without its last `count` entries. A user with fewer than three keeps them all and is not evaluated. */
function without(count: number, lists: Groups): Groups {
  return mapLists(lists, (list) => (list.length < 3 ? list : list.subarray(0, -count)));
}

/** Holds out the item that is `fromEnd` from the end of each history: 1 for testing, and 2 for validation. */
export function clozeCases(
  histories: Groups,
  items: number,
  fromEnd: number,
  evaluation: ClozeEvaluation,
  { seed, negatives: wanted }: Pick<ClozeSettings, 'seed' | 'negatives'>,
  truth?: Truth,
): Cases {
  const random = seeded(seed, STREAM.negatives + 10 * fromEnd);
  const counts = tally(histories.members, items);
  const draw = evaluation === 'popularity' ? weightedDraw(counts, random) : () => randomInteger(random, items);
  // A test file may bring items that nobody liked, and popularity never draws those.
  const drawable = evaluation === 'popularity' ? counts.filter(Boolean).length : items;
  const ideal = evaluation === 'unbiased' ? truth : undefined;
  const taken = new ItemSet(items);
  const users = indicesWhere(histories.start.length - 1, (user) => sizeOf(histories, user) >= 3);
  const cases = Array.from(users, (user) => {
    const history = listOf(histories, user);
    const targets = [1, 2].map((back) => ideal?.mostRelevant(user, ideal.steps - back) ?? history.at(-back)!);
    taken.reset(history, targets);
    const negatives = taken.drawNew(Math.min(wanted, drawable - taken.size), draw);
    const target = targets[fromEnd - 1];
    return { user, heldOut: [target], candidates: [...negatives, target] };
  });
  return casesOf(cases, without(fromEnd, histories), fromEnd === 1 ? 'test' : 'validation');
}

/** Divides a user's result by the share of all interactions that are the same item held out at the same place. */
function perTemporalPopularity(histories: Groups, items: number, test: Cases, measure: Measure): Measure {
  const lastOf = (user: number): number => histories.members[histories.start[user + 1] - 1];
  const counts = tally(test.users.map(lastOf), items);
  return (ranking) => (measure(ranking) * histories.members.length) / counts[lastOf(ranking.user)];
}

/** The test on each user's last item, in the chosen way, with the NDCG of the other ways beside it. */
function ownTest(
  histories: Groups,
  items: number,
  chosen: ClozeEvaluation,
  settings: ClozeSettings,
  others: Record<string, Measure>,
  truth?: Truth,
): Testing {
  const { cutoff, negatives } = settings;
  const casesFor = (evaluation: ClozeEvaluation): Cases => clozeCases(histories, items, 1, evaluation, settings, truth);
  const test = casesFor(chosen);
  const isWeighted = chosen === 'unbiased' && !truth;
  const own = (measure: Measure): Measure =>
    isWeighted ? perTemporalPopularity(histories, items, test, measure) : measure;
  const notes = [];
  if (isWeighted)
    notes.push(
      'Without a known truth, the unbiased evaluation divides each hit by a popularity, and so far exceeds 1.',
    );
  if (test.users.some((_, index) => sizeOf(test.candidates, index) <= negatives)) {
    notes.push(`The catalogue is small: some held-out items are ranked against fewer than ${negatives} others.`);
  }
  return {
    test,
    notes,
    async report(scorer) {
      const accuracy = { ndcg: own(ndcg), recall: own(recall) };
      const result = await evaluateAt(scorer, test, cutoffsOf(settings), accuracy, others);
      for (const other of ['standard', 'popularity', 'unbiased'] as const) {
        if (other === chosen || (other === 'unbiased' && !truth)) continue;
        result.metrics[`${other}-ndcg@${cutoff}`] = (await evaluate(scorer, casesFor(other), cutoff)).metrics[
          `ndcg@${cutoff}`
        ];
      }
      return result;
    },
  };
}

function meritOn(validation: Cases, metric: string): Task['merit'] {
  const { name, k } = parseEpochMetric(metric);
  return async (scorer) => (await evaluate(scorer, validation, k, { recall })).metrics[`${name}@${k}`];
}

/** In a world, its events take the place of the data. */
export function clozeTask(all: Interactions, settings: ClozeSettings, world?: World): Task {
  const data = world?.data ?? positivesOf(all, settings);
  const { userIds, itemIds, titles } = data;
  const items = itemIds.length;
  const rows = rowsInTime(data);
  const histories = itemsOf(data, rows);
  const heldOut = data.test ? 1 : 2;
  const windowRows = mapLists(without(heldOut, rows), (own) => own.subarray(-settings.window));
  const windows = itemsOf(data, windowRows);

  const chosen = settings.evaluation === 'auto' ? (world ? 'unbiased' : 'popularity') : settings.evaluation;
  const others = popularityMeasures(
    tally(histories.members, items).map((count) => (count || 1) / histories.members.length),
  );
  const testing = data.test
    ? givenTest(data.test, data, histories, settings, others)
    : ownTest(histories, items, chosen, settings, others, world?.truth);
  const validation = clozeCases(histories, items, heldOut, chosen, settings, world?.truth);
  const notes = [];
  if (world)
    notes.push(
      `These results are on simulated data: ${data.user.length} events on ${items} items.`,
      describeFit(world.fit),
    );
  if (!all.time) notes.push('The data has no times, so the order of the file is taken as the order of events.');
  return {
    catalogue: { userIds, itemIds, titles, histories },
    training: without(heldOut, histories),
    validation,
    merit: settings.epochMetric ? meritOn(validation, settings.epochMetric) : undefined,
    ...testing,
    notes: [...notes, ...testing.notes],
    ...(world && { warnings: doubtsAbout(world.fit) }),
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
  };
}
