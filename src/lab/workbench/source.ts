import type { ReadOptions } from '../../formats/options.ts';
import { readLog, type ImportedLog } from '../../formats/read-log.ts';
import { blobSource } from '../../formats/bytes/source.ts';
import { SAMPLES } from '../../simulate/samples.ts';
import { makeWorld } from '../../simulate/world.ts';
import { checkChoice } from '../../util/errors.ts';

export interface FileSource {
  files: File[];
  testFiles: File[];
  labelFiles: File[];
  options: ReadOptions;
  /** Made by the lab's own simulator. */
  isSimulated?: boolean;
}

/** Where the page's log came from: enough to load it again. */
export type LogSource = { sample: string } | FileSource;

export async function loadSource(source: LogSource, onProgress?: (share: number) => void): Promise<ImportedLog> {
  if ('sample' in source) {
    checkChoice(
      'The sample',
      source.sample,
      SAMPLES.map(({ id }) => id),
    );
    const { log } = makeWorld(SAMPLES.find(({ id }) => id === source.sample)!.world);
    return { log, format: 'sample', formatLabel: 'Sample', oddities: [] };
  }
  const [files, testFiles, labelFiles] = [source.files, source.testFiles, source.labelFiles].map((list) =>
    list.map((file) => blobSource(file)),
  );
  return readLog({ files, testFiles, labelFiles, options: source.options, onProgress });
}
