import { isMappingFile, withMapping } from '../../../formats/mapping/saved-mapping.ts';
import { MappingNeeded, type ReadOptions } from '../../../formats/options.ts';
import { looksLikeRanking } from '../../../formats/ranking.ts';
import { readLog, type ImportedLog } from '../../../formats/read-log.ts';
import { blobSource } from '../../../formats/bytes/source.ts';
import type { Threads } from '../../../formats/tables/threads.ts';
import { overviewOf, type ReadSearch } from '../../../log/overview.ts';
import { makeFeedbackLog } from '../../../simulate/feedback.ts';
import { SAMPLES } from '../../../simulate/samples.ts';
import { makeWorld } from '../../../simulate/world.ts';
import { checkChoice, InputError } from '../../../util/errors.ts';
import { isSavedRanker } from '../decisions/candidate.ts';

export interface FileSource {
  files: File[];
  testFiles: File[];
  labelFiles: File[];
  /** Work that was stored before there were titles lacks this. */
  titleFiles?: File[];
  options: ReadOptions;
  /** Made by the lab's own simulator. */
  isSimulated?: boolean;
}

/** Where the page's log came from: enough to load it again. */
export type LogSource = { sample: string } | FileSource;

export async function loadSource(
  source: LogSource,
  onProgress?: (share: number) => void,
  threads?: Threads,
): Promise<ImportedLog> {
  if ('sample' in source) {
    checkChoice(
      'The sample',
      source.sample,
      SAMPLES.map(({ id }) => id),
    );
    const { world } = SAMPLES.find(({ id }) => id === source.sample)!;
    const log = 'boost' in world ? makeFeedbackLog(world) : makeWorld(world).log;
    return { log, format: 'sample', formatLabel: 'Sample', oddities: [] };
  }
  const [files, testFiles, labelFiles, titleFiles] = [
    source.files,
    source.testFiles,
    source.labelFiles,
    source.titleFiles ?? [],
  ].map((list) => list.map((file) => blobSource(file)));
  return readLog({ files, testFiles, labelFiles, titleFiles, options: source.options, onProgress, threads });
}

/** What some choices would make of the first rows of some files. */
export interface Trial extends Pick<ImportedLog, 'table' | 'actions'> {
  searches: ReadSearch[];
  /** Why they cannot be read, or signs of a misreading. */
  problems: string[];
  /** False if only the top of a file was read, so that clicks and lists from further down are missing. */
  isWhole: boolean;
}

const TRIAL_BYTES = 2_000_000;

export async function tryReading(files: File[], options: ReadOptions): Promise<Trial> {
  const isWhole = files.reduce((bytes, { size }) => bytes + size, 0) <= TRIAL_BYTES / 2;
  const headBytes = isWhole ? undefined : Math.ceil(TRIAL_BYTES / files.length);
  // The top of a file may lie outside the period, or hold none of the wanted values.
  const tried = isWhole ? options : { ...options, where: undefined, since: undefined, until: undefined };
  try {
    const { log, table, actions } = await readLog({
      files: files.map((file) => ({ ...blobSource(file), headBytes })),
      options: tried,
    });
    return {
      searches: overviewOf(log).searches,
      problems: (isWhole && log.vocabulary.alarms) || [],
      table,
      actions,
      isWhole,
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const table = error instanceof MappingNeeded ? error.table : undefined;
    return { searches: [], problems: table?.doubts ?? [error.message], table, isWhole };
  }
}

/** Null for a file that is no saved mapping. */
export async function mappingIn(file: File): Promise<ReadOptions | null> {
  return (await isMappingFile(blobSource(file))) ? withMapping(blobSource(file)) : null;
}

export async function rankingIn(file: File): ReturnType<typeof looksLikeRanking> {
  return (await isSavedRanker(blobSource(file))) ? 'surely' : looksLikeRanking(blobSource(file));
}
