import { InputError } from '../../util/errors.ts';
import { mean } from '../../util/math.ts';
import { randomInteger, seeded } from '../../util/random.ts';
import { onBackend } from './backend.ts';
import { Ids, type Interactions } from './data/interactions.ts';
import { STREAM } from './draws.ts';
import { novelty } from './evaluation.ts';
import { tally } from './lists.ts';
import { topLists } from './recommend.ts';
import type { Job } from './runs.ts';
import { scorerOf } from './scorers.ts';
import type { CommonSettings } from './settings.ts';
import { fitTask, taskFor, type OnProgress } from './train.ts';

export interface Round {
  /** From 1. */
  round: number;
  /** On the test data. For a leave-one-out split, from round 2 that is the pick of the round before. */
  ndcg: number;
  /** The mean, over all listed items, of the item's share of all interactions; and of -log2 of that share. */
  popularity: number;
  novelty: number;
  /** The share of the catalogue that is in someone's list. */
  coverage: number;
  /** Set if WebGPU was wanted and failed. */
  warning?: string;
}

/** The data with one more interaction for some users, liked and newer than all others. */
function withPicks(data: Interactions, picks: { user: number; item: number }[]): Interactions {
  const longer = <T extends Int32Array | Float32Array | Float64Array>(
    column: T,
    added: (index: number) => number,
  ): T => {
    const result = new (column.constructor as new (length: number) => T)(column.length + picks.length);
    result.set(column);
    picks.forEach((_, index) => (result[column.length + index] = added(index)));
    return result;
  };
  const highest = (column: Float32Array | Float64Array): number => [...column].reduce((a, b) => Math.max(a, b));
  const time = data.time ?? Float64Array.from(data.user.keys());
  const [now, best] = [highest(time), data.rating && highest(data.rating)];
  return {
    ...data,
    user: longer(data.user, (index) => picks[index].user),
    item: longer(data.item, (index) => picks[index].item),
    rating: data.rating && longer(data.rating, () => best!),
    // A step of 1 would vanish in a time given in nanoseconds.
    time: longer(time, () => now + Math.max(1, Math.abs(now) * 1e-12)),
  };
}

/** Each round trains from scratch and lists the best items for every user, who takes one of them at random. */
export async function feedbackLoop(
  start: Interactions,
  job: Job,
  rounds: number,
  onRound?: (round: Round) => void,
  onProgress?: OnProgress,
): Promise<Round[]> {
  if (job.settings.world === 'semi-synthetic') {
    throw new InputError('The feedback loop adds to the data itself, so it cannot run in the semi-synthetic world.');
  }
  const { seed, cutoff } = job.settings as CommonSettings;
  const random = seeded(seed, STREAM.picks);
  const [userIndex, itemIndex] = [new Ids(start.userIds), new Ids(start.itemIds)];
  const results: Round[] = [];
  let data = start;
  for (let round = 1; round <= rounds; round++) {
    const { catalogue, lists, ndcg, warning } = await onBackend(data, job, async (placed) => {
      const task = taskFor(data, placed);
      const { weights } = await fitTask(task, placed, (share) => onProgress?.((round - 1 + share) / rounds));
      const scorer = scorerOf(placed.model, placed.settings, weights);
      const { catalogue } = task;
      const lists = await topLists(scorer, catalogue, Int32Array.from(catalogue.userIds.keys()), cutoff);
      return { catalogue, lists, ndcg: (await task.report(scorer)).metrics[`ndcg@${cutoff}`] };
    });
    const { userIds, itemIds, histories } = catalogue;
    const listed = lists.flat().map(({ item }) => item);
    const counts = tally(histories.members, itemIds.length);
    // An item that nobody liked yet counts once, or its novelty would be unbounded.
    const shares = listed.map((item) => Math.max(1, counts[item]) / histories.members.length);
    results.push({
      round,
      ndcg,
      popularity: mean(shares),
      novelty: mean(shares.map(novelty)),
      coverage: new Set(listed).size / itemIds.length,
      ...(warning && { warning }),
    });
    onRound?.(results[round - 1]);
    const picks = lists.flatMap((list, user) => {
      const pick = list[randomInteger(random, list.length)];
      return pick ? { user: userIndex.indexOf(userIds[user]), item: itemIndex.indexOf(itemIds[pick.item]) } : [];
    });
    data = withPicks(data, picks);
  }
  return results;
}
