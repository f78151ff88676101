import { LogBuilder } from '../log/builder.ts';
import type { ClickLog } from '../log/click-log.ts';
import { BAD_LINE, describeOddity, type ImportReport, type Oddity } from '../log/report.ts';
import { InputError, quoted } from '../util/errors.ts';
import { detect, EmptyFile, NoLog, type Context } from './detect.ts';
import { applyLabels, type Labels } from './log/labels.ts';
import { noteLookalikes } from './log/spellings.ts';
import {
  checkOptions,
  FORMATS,
  MappingNeeded,
  type ActionCount,
  type ReadOptions,
  type TablePreview,
} from './options.ts';
import type { LogFile, Reader, Reading } from './reader.ts';
import { withProgress, type Source } from './bytes/source.ts';
import { unpack, type Unpacked } from './bytes/unpack.ts';

export { MappingNeeded, type ActionCount, type ReadOptions, type TablePreview } from './options.ts';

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

/** Labels came without a log. The page adds them to the log that it has. */
class OnlyLabels extends InputError {
  override name = 'OnlyLabels';
}

const LEGACY = 'lines that are not UTF-8, read as Windows-1252; if that is wrong, choose the encoding';

/** Reads files of any known format into one log. */
export async function readLog(request: ReadRequest): Promise<ImportedLog> {
  const { files, testFiles = [], labelFiles = [], options = {}, onProgress = () => {} } = request;
  checkOptions(options);
  const builder = new LogBuilder();
  const { report } = builder;
  builder.poolsRegions = options.regions === 'pool';
  const sources = withProgress([...files, ...testFiles, ...labelFiles], onProgress).map((source): Source => ({
    ...source,
    encoding: options.encoding ?? source.encoding,
    onLegacyLine: (line, text) => report.note(LEGACY, line, quoted(/[^\t,;"]{0,20}[^ -~\t][^\t,;"]*/.exec(text)?.[0])),
  }));
  const labelled: Labels[] = [];
  const detectNext = (count: number, expects: Context['expects']): Promise<Part> =>
    detectAll(sources.splice(0, count), { options, expects }, report, labelled);
  const train = await detectNext(files.length, 'log');
  const test = await detectNext(testFiles.length, 'log');
  await detectNext(labelFiles.length, 'labels');
  if (!train.size && labelled.length) {
    throw new OnlyLabels(`${quoted(labelled[0].file)} holds editorial labels, but no clicks. Add the click log to it.`);
  }

  const reading: Reading = { builder, options, countsFromZero: new Set() };
  await readPart(train, reading, testFiles.length ? 'training ' : '');
  if (testFiles.length) {
    builder.beginTest();
    await readPart(test, reading, 'test ');
  }
  const regions = builder.regionNames.filter((region) => region || !builder.poolsRegions);
  if (typeof options.regions === 'object') keepRegion(builder, options.regions.only, testFiles.length > 0);
  const labels = { read: 0, matched: 0 };
  for (const file of labelled) {
    const { read, matched } = await about(file.file, report, () => applyLabels(file, builder));
    labels.read += read;
    labels.matched += matched;
  }
  const readers = [...new Set([...train.keys(), ...test.keys()])];
  const log = builder.finish();
  noteLookalikes(log, report);
  onProgress(1);
  return {
    log,
    format: readers[0].id,
    formatLabel: readers.map(({ id }) => FORMATS[id]).join(', '),
    oddities: report.oddities,
    table: reading.table,
    actions: reading.actions,
    regions: regions.length > 1 ? regions.slice(0, 10_000) : undefined,
    labels: labelled.length ? labels : undefined,
  };
}

/** The files of each format. */
type Part = Map<Reader, LogFile[]>;

/** Looks at the top of every file before any is read, so that a wrong one is refused at once. */
async function detectAll(sources: Source[], context: Context, report: ImportReport, labelled: Labels[]): Promise<Part> {
  const files: Unpacked[] = [];
  for (const source of sources) files.push(...(await about(source.name, report, () => unpack(source))));
  if (files.length > 1 && context.expects === 'log') context.expects = 'either';
  const part: Part = new Map();
  const passedOver: unknown[] = [];
  for (const unpacked of files) {
    try {
      const found = await about(unpacked.source.name, report, () => detect(unpacked, context));
      if ('labels' in found) labelled.push(found.labels);
      else if (!part.get(found.reader)?.push(found.file)) part.set(found.reader, [found.file]);
      if ('file' in found && found.file.table) context.previous = found.file;
    } catch (error) {
      if (!(error instanceof EmptyFile || (error instanceof NoLog && unpacked.isMember))) throw error;
      if (passedOver.push(error) === files.length) throw passedOver[0];
      report.note(error instanceof EmptyFile ? 'empty files, left out' : 'files that are no log, left out', 0);
    }
  }
  return part;
}

async function readPart(part: Part, reading: Reading, name: string): Promise<void> {
  const { builder } = reading;
  const { rows, report } = builder;
  for (const [reader, files] of part) {
    await reader.read(async (visit) => {
      for (let file; (file = files.shift());) await about(file.source.name, report, visit.bind(null, file));
    }, reading);
  }
  if (builder.rows > rows) return;
  const bad = report.find(BAD_LINE);
  const why = (bad ? [bad] : report.oddities).map((oddity) => ` ${describeOddity(oddity)}.`).join('');
  const message = `There is no ${name}session to read.${why}`;
  if (!bad || !reading.table) throw new InputError(message);
  throw new MappingNeeded(`${message} Check the columns.`, { ...reading.table, safe: false, doubts: [message] });
}

function keepRegion(builder: LogBuilder, region: string, hasTest: boolean): void {
  const known = builder.regionNames;
  const before = builder.rows;
  builder.keepRegion(region);
  if (!builder.rows) {
    const names = `${known.slice(0, 20).map(quoted).join(', ')}${known.length > 20 ? '...' : ''}`;
    throw new InputError(`No session is from the region ${quoted(region)}. The log has ${names}.`);
  }
  if (hasTest && !(builder.firstTestRow > 0 && builder.firstTestRow < builder.rows)) {
    throw new InputError(
      `No ${builder.firstTestRow ? 'test' : 'training'} session is from the region ${quoted(region)}.`,
    );
  }
  builder.report.file = '';
  if (builder.rows < before)
    builder.report.note('rows of other regions, left out', 0, undefined, before - builder.rows);
}

/** Runs work on one file, which the report and any error then name. */
async function about<T>(file: string, report: ImportReport, work: () => Promise<T>): Promise<T> {
  report.file = file;
  try {
    return await work();
  } catch (error) {
    if (error instanceof InputError) error.message = `${file}: ${error.message}`;
    throw error;
  }
}
