import { LogBuilder } from '../log/builder.ts';
import type { ClickLog } from '../log/click-log.ts';
import type { Oddity } from '../log/report.ts';
import { InputError, quoted } from '../util/errors.ts';
import { clickmodels } from './clickmodels.ts';
import type { Reader } from './reader.ts';
import type { Source } from './source.ts';
import { textBlocks } from './text.ts';

const READERS: Reader[] = [clickmodels];

/** The user's choices about how files are read. Plain data: it is sent to workers and stored. */
export interface ReadOptions {
  /** A reader's id, in place of detection. */
  format?: string;
}

export interface ReadRequest {
  files: Source[];
  /** Read into the same log, behind `firstTestRow`. */
  testFiles?: Source[];
  options?: ReadOptions;
  /** The share of the bytes read so far. */
  onProgress?: (share: number) => void;
}

export interface ImportedLog {
  log: ClickLog;
  format: string;
  formatLabel: string;
  oddities: Oddity[];
}

export async function readLog({ files, testFiles = [], options = {}, onProgress }: ReadRequest): Promise<ImportedLog> {
  const builder = new LogBuilder();
  let reader: Reader | undefined;
  for (const source of [...files, ...testFiles]) {
    if (source === testFiles[0]) builder.beginTest();
    const head = await textBlocks(source).next();
    const lines = head.done ? [] : head.value.split('\n', 50);
    reader = READERS.find(({ id, detect }) => (options.format ? id === options.format : detect(lines)));
    if (!reader) throw new InputError(`${quoted(source.name)} is no click log in a known format.`);
    builder.report.file = source.name;
    await reader.read(source, builder);
  }
  if (!reader || !builder.rows) throw new InputError('There is no session to read.');
  onProgress?.(1);
  return { log: builder.finish(), format: reader.id, formatLabel: reader.label, oddities: builder.report.oddities };
}
