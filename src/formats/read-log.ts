import { LogBuilder } from '../log/builder.ts';
import type { ClickLog } from '../log/click-log.ts';
import { BAD_LINE, describeOddity, type Oddity } from '../log/report.ts';
import { InputError, quoted } from '../util/errors.ts';
import { clickmodels } from './clickmodels.ts';
import type { ActionCount, ReadOptions, TablePreview } from './options.ts';
import type { Reader, Reading } from './reader.ts';
import { withProgress, type Source } from './source.ts';
import { firstLines } from './text.ts';
import { yandexPersonalized, yandexRelevance } from './yandex.ts';

export { MappingNeeded, type ActionCount, type ReadOptions, type TablePreview } from './options.ts';

const READERS: Reader[] = [clickmodels, yandexPersonalized, yandexRelevance];

export interface ReadRequest {
  /** Files of editorial labels may be among these. */
  files: Source[];
  /** Read into the same log, behind `firstTestRow`. */
  testFiles?: Source[];
  /** Editorial labels: tables of query, document and grade, or TREC qrels. */
  labelFiles?: Source[];
  options?: ReadOptions;
  /** The share of the bytes read so far. */
  onProgress?: (share: number) => void;
}

/** All but `log` is small, plain data. */
export interface ImportedLog {
  log: ClickLog;
  format: string;
  formatLabel: string;
  oddities: Oddity[];
  /** For a log that came as a table: its top, and how its columns were read. */
  table?: TablePreview;
  /** For a log of events: the actions in it, most frequent first. */
  actions?: ActionCount[];
  /** The regions in the files, if there are several, whatever `options.regions` made of them. */
  regions?: string[];
  /** How many editorial labels were read, and how many of them name a pair of the log. */
  labels?: { read: number; matched: number };
}

export async function readLog({ files, testFiles = [], options = {}, onProgress }: ReadRequest): Promise<ImportedLog> {
  const builder = new LogBuilder();
  builder.poolsRegions = options.regions === 'pool';
  const reading: Reading = { builder, options, countsFromZero: new Set() };
  let reader: Reader | undefined;
  for (const [index, file] of withProgress([...files, ...testFiles], onProgress ?? (() => {})).entries()) {
    if (index === files.length) builder.beginTest();
    const source = { ...file, encoding: options.encoding };
    const lines = await firstLines(source);
    reader = READERS.find(({ id, detect }) => (options.format ? id === options.format : detect(lines)));
    if (!reader) throw new InputError(`${quoted(source.name)} is no click log in a known format.`);
    builder.report.file = source.name;
    await reader.read((visit) => visit({ source, lines }), reading);
  }
  if (typeof options.regions === 'object') builder.keepRegion(options.regions.only);
  const bad = builder.report.find(BAD_LINE);
  if (!reader || !builder.rows) throw new InputError(`There is no session to read. ${bad ? describeOddity(bad) : ''}`);
  onProgress?.(1);
  return { log: builder.finish(), format: reader.id, formatLabel: reader.label, oddities: builder.report.oddities };
}
