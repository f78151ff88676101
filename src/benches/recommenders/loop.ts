import { largest, logit, mean } from '../../util/math.ts';
import { randomInteger, seeded, type Random } from '../../util/random.ts';
import { onBackend } from './backend.ts';
import type { Truth } from './cloze/targets.ts';
import { doubtsAbout } from './cloze/world-fit.ts';
import { drawChoice } from './cloze/world.ts';
import { Ids, type Interactions } from './data/interactions.ts';
import { STREAM } from './draws.ts';
import { novelty } from './evaluation.ts';
import { tally } from './lists.ts';
import { topLists } from './recommend.ts';
import type { Job } from './runs.ts';
import { scorerOf } from './scorers.ts';
import type { CommonSettings } from './settings.ts';
import { fitTask, taskFor, worldFor, type OnProgress } from './train.ts';

export interface Round {
  /** From 1. */
  round: number;
  /** On the test data. For a leave-one-out split, from round 2 that is the pick of the round before, unless a truth is known. */
  ndcg: number;
  /** The mean, over all listed items, of the item's share of all interactions; and of -log2 of that share. */
  popularity: number;
  novelty: number;
  /** The share of the catalogue that is in someone's list. */
  coverage: number;
  /** Set if WebGPU was wanted and failed, or if the semi-synthetic world is in doubt. */
  warning?: string;
}

/** The data with one more interaction for some users, liked and newer than all others. In a world it has a `step`. */
function withPicks(data: Interactions, picks: { user: number; item: number }[], step?: number): Interactions {
  const longer = <T extends Int32Array | Float32Array | Float64Array>(
    column: T,
    added: (index: number) => number,
  ): T => {
    const result = new (column.constructor as new (length: number) => T)(column.length + picks.length);
    result.set(column);
    picks.forEach((_, index) => (result[column.length + index] = added(index)));
    return result;
  };
  const time = data.time ?? Float64Array.from(data.user.keys());
  const [now, best] = [largest(time), data.rating && largest(data.rating)];
  return {
    ...data,
    user: longer(data.user, (index) => picks[index].user),
    item: longer(data.item, (index) => picks[index].item),
    rating: data.rating && longer(data.rating, () => best!),
    // The user was sure to see the list.
    propensity: data.propensity && longer(data.propensity, () => 1),
    // A step of 1 would vanish in a time given in nanoseconds.
    time: longer(time, () => step ?? now + Math.max(1, Math.abs(now) * 1e-12)),
  };
}

/** A user of a world takes the most relevant of the listed items that are drawn as relevant, and any other user a random one. */
export function pickFrom(items: number[], user: number, random: Random, truth?: Truth): number | undefined {
  if (!truth) return items[randomInteger(random, items.length)];
  return items[
    drawChoice(
      items.length,
      (place) => logit(truth.relevance(user, items[place], truth.steps)),
      () => 1,
      random,
    )
  ];
}

/** Each round trains from scratch and lists the best items for every user, who takes one of them. */
export async function feedbackLoop(
  start: Interactions,
  job: Job,
  rounds: number,
  onRound?: (round: Round) => void,
  onProgress?: OnProgress,
): Promise<Round[]> {
  const world = worldFor(start, job);
  const doubts = world ? doubtsAbout(world.fit) : [];
  const { seed, cutoff } = job.settings as CommonSettings;
  const random = seeded(seed, STREAM.picks);
  let data = world?.data ?? start;
  const [userIndex, itemIndex] = [new Ids(data.userIds), new Ids(data.itemIds)];
  const results: Round[] = [];
  for (let round = 1; round <= rounds; round++) {
    const {
      catalogue,
      lists,
      ndcg,
      warning: fallback,
    } = await onBackend(data, job, async (placed) => {
      const task = world ? taskFor(start, placed, { ...world, data }) : taskFor(data, placed);
      const { weights } = await fitTask(task, placed, (share) => onProgress?.((round - 1 + share) / rounds));
      const scorer = scorerOf(placed.model, placed.settings, weights);
      const { catalogue } = task;
      const lists = await topLists(scorer, catalogue, Int32Array.from(catalogue.userIds.keys()), cutoff);
      return { catalogue, lists, ndcg: (await task.report(scorer)).metrics[`ndcg@${cutoff}`] };
    });
    const warning = doubts.concat(fallback ?? []).join(' ');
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
    const picks = lists.flatMap((list, own) => {
      const user = userIndex.indexOf(userIds[own]);
      const item = pickFrom(
        list.map(({ item }) => itemIndex.indexOf(itemIds[item])),
        user,
        random,
        world?.truth,
      );
      return item === undefined ? [] : { user, item };
    });
    data = withPicks(data, picks, world && world.truth.steps + round - 1);
  }
  return results;
}
