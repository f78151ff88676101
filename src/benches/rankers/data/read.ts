import { MappingNeeded, type ReadOptions } from '../../../formats/options.ts';
import { readLog } from '../../../formats/read-log.ts';
import type { Source } from '../../../formats/bytes/source.ts';
import { firstLines } from '../../../formats/bytes/text.ts';
import { describeOddity } from '../../../log/report.ts';
import { InputError } from '../../../util/errors.ts';
import { DatasetBuilder } from './builder.ts';
import { isRankable, withHeldOutParts, type Dataset, type Part } from './dataset.ts';
import { ULTRA_FEATURES, type DataFile } from './files.ts';
import { datasetOfLog } from './from-log.ts';
import { looksLikeSvmlight, readSvmlight } from './svmlight.ts';
import { readUltra, readUltraSettings } from './ultra.ts';

/** The first lines of a file; none for one that is no text, such as Parquet. */
export function headOf(source: Source): Promise<string[]> {
  return firstLines(source, 200).catch((error: unknown) => {
    if (error instanceof InputError) return [];
    throw error;
  });
}

async function isGraded({ file }: DataFile<Source>): Promise<boolean> {
  return ULTRA_FEATURES.test(file.name) || (await headOf(file)).some(looksLikeSvmlight);
}

/** Reads SVMlight, ULTRA or a click log with features. Parts without a file are held out from training. */
export async function readDataset(
  files: readonly DataFile<Source>[],
  options?: ReadOptions,
  labelFiles?: Source[],
): Promise<Dataset> {
  const name = files.map(({ file }) => file.name).join(', ');
  if ((await Promise.all(files.map(isGraded))).includes(true)) return withHeldOutParts(await readGraded(name, files));
  const of = (part: Part): Source[] => files.filter((one) => one.part === part).map(({ file }) => file);
  if (of('valid').length) throw new InputError('A click log takes no validation file: a part of training is held out.');
  const onlyTests = !of('train').length;
  const request = onlyTests ? { files: of('test') } : { files: of('train'), testFiles: of('test') };
  const { log, oddities, table } = await readLog({ ...request, labelFiles, options }).catch((error: unknown) => {
    if (!(error instanceof InputError) || error instanceof MappingNeeded) throw error;
    throw new InputError(`${error.message} Nor is it SVMlight, whose lines read "grade qid:ID index:value ...".`);
  });
  return { ...datasetOfLog(name, onlyTests ? { ...log, firstTestRow: 0 } : log, oddities), table };
}

async function readGraded(name: string, files: readonly DataFile<Source>[]): Promise<Dataset> {
  const builder = new DatasetBuilder();
  const settingsFile = files.flatMap(({ beside }) => beside).find((file) => file.name === 'settings.json');
  const settings = settingsFile && (await readUltraSettings(settingsFile));
  for (const { file, part, beside } of files) {
    const find = (wanted: string): Source | undefined => beside.find((one) => one.name.replace(/\.gz$/, '') === wanted);
    const stem = file.name.replace(/\.gz$/, '');
    const before = builder.queries.length;
    if (ULTRA_FEATURES.test(file.name)) await readUltra(builder, file, part, find);
    else await readSvmlight(builder, file, part, find(`${stem}.query`) ?? find(`${stem}.group`));
    if (builder.queries.length === before) {
      const causes = builder.report.oddities.map(describeOddity);
      throw new InputError([`${file.name} holds no document that can be read.`, ...causes].join(' '));
    }
  }
  const isUltra = settings || files.some(({ file }) => ULTRA_FEATURES.test(file.name));
  const data = builder.finish(name, isUltra ? 'ultra' : 'svmlight', settings?.removed_feature_ids, settings?.max_label);
  const count = data.queryNames.filter((_, query) => !isRankable(data, query)).length;
  const kind = 'queries with one document or no grade above 0, left out of training and metrics';
  return count ? { ...data, oddities: [...data.oddities, { kind, count, examples: [] }] } : data;
}
