import type { Source } from '../../../formats/bytes/source.ts';
import type { Groups } from '../../../util/arrays.ts';
import { InputError, quoted } from '../../../util/errors.ts';
import { counted, listed } from '../../../util/text.ts';
import { Files } from '../data/files.ts';
import type { FileOptions } from '../data/options.ts';
import type { FeatureTables } from '../data/tables.ts';
import type { TrainedModel } from '../train.ts';

/** A user or item that the model was not trained on, with the weight of each feature that the model knows. */
interface Newcomer {
  id: string;
  features: [index: number, weight: number][];
}

const REMEDY = {
  user: 'Train a hybrid model with user features (--user-features metadata or both)',
  item: 'Train hybrid-metadata or hybrid with item features',
};

function newcomersOf(
  about: 'user' | 'item',
  { catalogue }: TrainedModel,
  table: FeatureTables,
  warnings: string[],
): Newcomer[] {
  const [old, names] = [new Set(catalogue[`${about}Ids`]), catalogue.features?.[about] ?? []];
  const fresh = [...table.features].filter(([id]) => !old.has(id));
  if (!fresh.length) return [];
  if (!names.length) {
    throw new InputError(
      `This model has no vectors of ${about} features, so it cannot score a new ${about}. ${REMEDY[about]}, and save that.`,
    );
  }
  const indexOf = new Map(names.map((name, index) => [name, index]));
  const unknown = new Set(fresh.flatMap(([, own]) => [...own.keys()].filter((name) => !indexOf.has(name))));
  const all = fresh.map(([id, own]): Newcomer => ({
    id,
    features: [...own].filter(([name]) => indexOf.has(name)).map(([name, weight]) => [indexOf.get(name)!, weight]),
  }));
  const blank = all.filter(({ features }) => !features.length).map(({ id }) => quoted(id));
  if (blank.length === all.length) {
    throw new InputError(
      `No new ${about} has a feature that the model knows, such as ${quoted(names[0])}. Name the columns as in training.`,
    );
  }
  if (unknown.size)
    warnings.push(`The model knows nothing of these ${about} features: ${listed([...unknown].map(quoted), 5)}.`);
  if (blank.length)
    warnings.push(`Left out ${counted(blank.length, `new ${about}`)} without a known feature: ${listed(blank, 5)}.`);
  return all.filter(({ features }) => features.length);
}

/** `vectors` with a row more for each newcomer: the weighted sum of its features' rows. */
function withRows(vectors: Float32Array, ofFeatures: Float32Array, width: number, newcomers: Newcomer[]): Float32Array {
  const all = new Float32Array(vectors.length + newcomers.length * width);
  all.set(vectors);
  newcomers.forEach(({ features }, row) => {
    const to = vectors.length + row * width;
    for (const [index, weight] of features)
      for (let k = 0; k < width; k++) all[to + k] += weight * ofFeatures[index * width + k];
  });
  return all;
}

function withEmptyLists({ start, members }: Groups, more: number): Groups {
  return { start: Int32Array.from({ length: start.length + more }, (_, at) => start[at] ?? members.length), members };
}

export interface Extended {
  model: TrainedModel;
  /** The ids that were added. */
  users: string[];
  items: string[];
  warnings: string[];
}

/** The model with the new users and items that some files of features describe. Those that it knows stay as trained. */
export async function withNewcomers(
  model: TrainedModel,
  sources: readonly Source[],
  options: FileOptions,
): Promise<Extended> {
  const files = await Files.read(sources, options);
  const [interactions] = [...files.names.training, ...files.names.test];
  if (interactions) {
    throw new InputError(
      `${interactions} holds interactions. A trained model takes only the features of new users or items.`,
    );
  }
  const { warnings } = files;
  const [users, items] = (['user', 'item'] as const).map((about) =>
    newcomersOf(about, model, files.features[about], warnings),
  );
  if (!users.length && !items.length)
    throw new InputError('The model already knows every user and item in these files.');
  const { catalogue, weights, run } = model;
  const factors = run.settings.factors as number;
  const [userIds, itemIds] = [users, items].map((some) => some.map(({ id }) => id));
  return {
    model: {
      run,
      catalogue: {
        ...catalogue,
        userIds: [...catalogue.userIds, ...userIds],
        itemIds: [...catalogue.itemIds, ...itemIds],
        titles: [...catalogue.titles, ...itemIds.map((id) => files.features.item.titles.get(id) ?? id)],
        histories: withEmptyLists(catalogue.histories, users.length),
        disliked: catalogue.disliked && withEmptyLists(catalogue.disliked, users.length),
      },
      weights: {
        ...weights,
        users: withRows(weights.users, weights.userFeatures, factors, users),
        items: withRows(weights.items, weights.itemFeatures, factors, items),
        biases: withRows(weights.biases, weights.featureBiases, 1, items),
      },
    },
    users: userIds,
    items: itemIds,
    warnings,
  };
}
