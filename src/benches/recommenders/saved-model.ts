import * as v from 'valibot';
import { shortFloats, StoredFile } from '../../formats/tables/stored.ts';
import type { Groups } from '../../util/arrays.ts';
import { shapesOf } from './cloze/network.ts';
import type { ClozeSettings } from './cloze/settings.ts';
import { listOf, packed } from './lists.ts';
import { RUN_SCHEMA, withCheckedSettings, type Run } from './runs.ts';
import { systemOf } from './systems.ts';
import type { Catalogue } from './task.ts';
import type { TrainedModel } from './train.ts';

const MODEL = { format: 'clicklab-recommender', version: 1, kind: 'saved recommender or table of runs' };

const texts = v.array(v.string());
const lists = v.array(v.array(v.pipe(v.number(), v.integer(), v.minValue(0))));
const SCHEMA = v.object({
  run: RUN_SCHEMA,
  userIds: v.pipe(texts, v.nonEmpty()),
  itemIds: texts,
  titles: texts,
  histories: lists,
  disliked: v.optional(lists),
  features: v.optional(v.object({ user: texts, item: texts })),
  weights: v.record(v.string(), v.array(v.pipe(v.number(), v.minValue(-3e38), v.maxValue(3e38)))),
});

export function modelJson({ run, catalogue, weights }: TrainedModel): string {
  const { userIds, itemIds, titles, histories, disliked, features } = catalogue;
  const plain = (groups: Groups): number[][] => userIds.map((_, user) => [...listOf(groups, user)]);
  return JSON.stringify({
    format: MODEL.format,
    version: MODEL.version,
    run,
    userIds,
    itemIds,
    titles,
    histories: plain(histories),
    disliked: disliked && plain(disliked),
    features,
    weights: Object.fromEntries(Object.entries(weights).map(([name, values]) => [name, shortFloats(values)])),
  });
}

/** How many numbers each weight of the run's model has. */
function lengthsOf(
  { model, settings }: Run,
  users: number,
  items: number,
  features?: Catalogue['features'],
): [string, number][] {
  const { id } = systemOf(model);
  if (id === 'cloze') {
    return [...shapesOf(settings as ClozeSettings, items)].map(([name, [rows, columns]]) => [name, rows * columns]);
  }
  const factors = settings.factors as number;
  return Object.entries({
    users: users * factors,
    items: items * factors,
    ...(id === 'hybrid' && { biases: items }),
    ...(features && {
      userFeatures: features.user.length * factors,
      itemFeatures: features.item.length * factors,
      featureBiases: features.item.length,
    }),
  });
}

export function parseModel(stored: unknown): TrainedModel {
  const file = new StoredFile('It');
  file.checkHead(stored, MODEL);
  const saved = file.parse(SCHEMA, stored);
  const { userIds, itemIds, titles, histories, disliked } = saved;
  const features = systemOf(saved.run.model).id === 'hybrid' ? saved.features : undefined;
  const run = withCheckedSettings(saved.run);
  const checked = <T>(name: string, list: T[] | undefined, length: number): T[] => {
    if (list?.length === length) return list;
    throw file.damaged(`${name}: there should be ${length} values, not ${list?.length ?? 0}`);
  };
  const itemLists = (name: string, byUser: number[][]): Groups => {
    const groups = packed(checked(name, byUser, userIds.length));
    if (byUser.every((own) => own.every((item) => item < itemIds.length))) return groups;
    throw file.damaged(`${name}: there is an item beyond the ${itemIds.length} that it lists`);
  };
  const weights = lengthsOf(run, userIds.length, itemIds.length, features).map(([name, length]) => [
    name,
    Float32Array.from(checked(`weights.${name}`, saved.weights[name], length)),
  ]);
  return {
    run,
    catalogue: {
      userIds,
      itemIds,
      titles: checked('titles', titles, itemIds.length),
      histories: itemLists('histories', histories),
      ...(disliked && { disliked: itemLists('disliked', disliked) }),
      ...(features && { features }),
    },
    weights: Object.fromEntries(weights),
  };
}
