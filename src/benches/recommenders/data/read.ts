import { InputError, quoted } from '../../../util/errors.ts';
import { Files, type DataFile } from './files.ts';
import { withTest } from './given.ts';
import { featuresFrom, type Interactions } from './interactions.ts';
import type { FileOptions } from './options.ts';

export interface LoadedData {
  data: Interactions;
  warnings: string[];
  /** How each file was read, such as "u.data: user, item, rating, time". */
  readings: string[];
  /** Whether the files only added features, test data or propensities to earlier data. */
  isAddition: boolean;
}

function addFeatures(data: Interactions, { features: tables, report }: Files): void {
  for (const about of ['user', 'item'] as const) {
    const [ids, { features }] = [data[`${about}Ids`], tables[about]];
    if (!features.size) continue;
    const unknown = ids.filter((id) => !features.has(id));
    if (unknown.length === ids.length) {
      throw new InputError(
        `The ${about} features name none of the ${about}s of ${data.name}, such as ${quoted(ids[0])}.`,
      );
    }
    if (unknown.length) report.note(`${about}s that no feature file names`, 0, quoted(unknown[0]), unknown.length);
    data[`${about}Features`] = featuresFrom(ids.map((id) => features.get(id))) ?? data[`${about}Features`];
  }
  data.titles = data.itemIds.map((id, item) => tables.item.titles.get(id) ?? data.titles[item]);
}

function poolingWarnings({ names: { training, test } }: Files): string[] {
  const pooled = (names: string[]): string =>
    `${names.length > 4 ? `${names.length} files` : names.join(' and ')} are pooled`;
  return [
    ...(training.length > 1
      ? [
          `${pooled(training)} into one data set, and split afresh. To test on one of them, make it the test data (--test).`,
        ]
      : []),
    ...(test.length > 1 ? [`${pooled(test)} into one test set.`] : []),
  ];
}

/** Reads interactions, features, test data and propensities. If there is no training data, the rest joins `base`. */
export async function readInteractions(
  sources: readonly DataFile[],
  options: FileOptions,
  base?: Interactions,
): Promise<LoadedData> {
  const files = await Files.read(sources, options);
  const { interactions, names, propensities, readings } = files;
  const isAddition = !names.training.length;
  let data = isAddition ? base && { ...base } : interactions.training.finish(names.training.join(' + '));
  if (!data) {
    const held = names.test.length || !propensities.isEmpty ? 'hold no training data' : 'only describe users or items';
    throw new InputError(`These files ${held}. Add the interactions to train on, such as u.data.`);
  }
  if (!data.user.length) throw new InputError(`${data.name} holds no rating but 0.`);
  if (names.test.length) data = withTest(data, interactions.test.finish(names.test.join(' + ')));
  if (!propensities.isEmpty) data.propensity = propensities.of(data);
  addFeatures(data, files);
  return { data, warnings: [...poolingWarnings(files), ...files.warnings], readings, isAddition };
}
