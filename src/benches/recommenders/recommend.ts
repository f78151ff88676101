import { InputError, quoted } from '../../util/errors.ts';
import type { Scorer } from './evaluation.ts';
import { ItemSet, listOf, mapLists, topOf } from './lists.ts';
import { Neighbourhoods } from './neighbours.ts';
import { scorerOf } from './scorers.ts';
import type { Catalogue } from './task.ts';
import type { TrainedModel } from './train.ts';

/** Each user's k best items out of the whole catalogue, leaving out all that they have met. */
export async function topLists(
  scorer: Scorer,
  { histories, disliked, itemIds }: Catalogue,
  users: Int32Array,
  k: number,
): Promise<{ item: number; score: number }[][]> {
  const met = new ItemSet(itemIds.length);
  const lists: { item: number; score: number }[][] = [];
  await scorer(users, histories, (index, scoreOf) => {
    met.reset(listOf(histories, users[index]), disliked ? listOf(disliked, users[index]) : []);
    const top = topOf(itemIds.length, k, (item) => (met.has(item) ? -Infinity : scoreOf(item)));
    lists[index] = top.map((item) => ({ item, score: scoreOf(item) }));
  });
  return lists;
}

export interface Recommendation {
  item: string;
  title: string;
  score: number;
  /** The share of the item's neighbours that the user has. */
  explainability: number;
  /** The titles of those neighbours, the most similar first. */
  because: string[];
}

export interface Advice {
  user: string;
  /** The titles that the user chose, the latest first. */
  history: string[];
  recommendations: Recommendation[];
  /** The user's score for each new item that was asked for, the best first. */
  newItems?: Pick<Recommendation, 'item' | 'title' | 'score'>[];
}

export async function recommend(
  { run, catalogue, weights }: TrainedModel,
  userId: string,
  newIds: string[] = [],
): Promise<Advice> {
  const { userIds, itemIds, titles, histories } = catalogue;
  const user = userIds.indexOf(userId);
  if (user < 0) {
    throw new InputError(
      `The model knows no user ${quoted(userId)}. Its users include ${userIds.slice(0, 3).map(quoted).join(', ')}.`,
    );
  }
  // A model that was trained on WebGPU must open where there is none.
  const scorer = scorerOf(run.model, { ...run.settings, backend: 'wasm' }, weights);
  const [top] = await topLists(scorer, catalogue, Int32Array.of(user), run.settings.cutoff as number);
  const distinct = mapLists(histories, (own) => [...new Set(own)]);
  const near = new Neighbourhoods(distinct, itemIds.length, (run.settings.neighbours as number | undefined) ?? 20);
  const owned = new ItemSet(itemIds.length).reset(listOf(histories, user));
  const wanted = new Set(newIds);
  let newItems: Advice['newItems'];
  if (wanted.size) {
    await scorer(Int32Array.of(user), histories, (_, scoreOf) => {
      const scored = itemIds.flatMap((id, item) =>
        wanted.has(id) ? { item: id, title: titles[item], score: scoreOf(item) } : [],
      );
      newItems = scored.sort((a, b) => b.score - a.score);
    });
  }
  return {
    user: userId,
    history: Array.from(listOf(histories, user), (item) => titles[item]).reverse(),
    recommendations: top.map(({ item, score }) => {
      // A neighbourhood that is short of similar items is filled with unrelated ones, which explain nothing.
      const because = near.of(item).filter((other) => owned.has(other) && near.similarity(item, other) > 0);
      return {
        item: itemIds[item],
        title: titles[item],
        score,
        explainability: because.length / near.size,
        because: because.map((other) => titles[other]),
      };
    }),
    ...(newItems && { newItems }),
  };
}
