import { existsSync, statSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { readSaved } from '../formats/saved/read.ts';
import type { Source } from '../formats/bytes/source.ts';
import { describeOddity } from '../log/report.ts';
import { PARTS, type Dataset, type Part } from '../benches/rankers/data/dataset.ts';
import { groupFiles, partInName, type DataFile } from '../benches/rankers/data/files.ts';
import { readDataset } from '../benches/rankers/data/read.ts';
import { sampleDataset } from '../benches/rankers/data/sample.ts';
import { userOfModel, type FittedUser } from '../benches/rankers/fitted-user.ts';
import { InputError } from '../util/errors.ts';
import type { Arguments } from './command.ts';
import { fileSource, fileSources } from './files.ts';
import { readOptionsFrom } from './read-flags.ts';
import { warn } from './terminal.ts';

/** A file is of the given part, and the files of a folder go by their names. */
async function dataFiles(path: string, part: Part): Promise<DataFile<Source>[]> {
  if (existsSync(path) && statSync(path).isDirectory()) {
    const paths = (await readdir(path, { recursive: true })).map((name) => join(path, name));
    const files = groupFiles(
      await fileSources(paths.filter((one) => statSync(one).isFile() && basename(one)[0] !== '.')),
    );
    return part === 'train' ? files : files.map((file) => ({ ...file, part }));
  }
  const stem = path.replace(/\.gz$/, '');
  const companions = [`${stem}.query`, `${stem}.group`];
  if (stem.endsWith('.feature'))
    companions.push(...['init_list', 'labels'].map((end) => stem.replace(/feature$/, end)));
  return [{ file: await fileSource(path), part, beside: await fileSources(companions.filter(existsSync)) }];
}

export async function datasetFrom(args: Arguments, partOfFiles: Part): Promise<Dataset> {
  const paths = { train: [] as string[], valid: args.all('valid'), test: args.all('test') };
  paths[partOfFiles].push(...args.files);
  const named = PARTS.flatMap((part) => paths[part].map((path) => ({ path, part })));
  if (args.has('sample') === named.length > 0) throw new InputError('Name a file of documents, or else give --sample.');
  if (args.has('sample')) return sampleDataset();
  for (const path of partOfFiles === 'train' && args.files.length > 1 ? args.files : []) {
    const hint = partInName(basename(path));
    if (hint && hint !== 'train') warn(`${path} is read as training data. To hold it out, give it as --${hint}.`);
  }
  const files = await Promise.all(named.map(({ path, part }) => dataFiles(path, part)));
  const data = await readDataset(files.flat(), await readOptionsFrom(args), await fileSources(args.all('labels')));
  for (const alarm of data.alarms ?? []) warn(alarm);
  for (const oddity of data.oddities) warn(describeOddity(oddity));
  return data;
}

export async function fittedUserFrom(args: Arguments): Promise<FittedUser> {
  const [path, id] = [args.text('click-models'), args.text('click-model')];
  if (!path) throw new InputError('A fitted click model needs --click-models FILE, as written by clicklab fit --save.');
  const models = (await readSaved(await fileSource(path))).models.map(({ fitted }) => fitted);
  const [chosen, other] = models.filter(({ model }) => id === undefined || model.id === id);
  if (!chosen || (other && !id)) {
    throw new InputError(
      `${path} holds ${models.map(({ model }) => model.id).join(', ')}. Pick one with --click-model.`,
    );
  }
  const user = userOfModel(chosen);
  if (!user) throw new InputError(`Where the user of ${chosen.model.label} looks depends on its own log's documents.`);
  return user;
}
