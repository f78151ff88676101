import { LogBuilder } from '../log/builder.ts';
import type { ClickLog } from '../log/click-log.ts';
import { ContextBuilder } from '../log/context.ts';
import { BAD_LINE, describeOddity, type Oddity } from '../log/report.ts';
import { InputError, quoted } from '../util/errors.ts';
import { withProgress, type Source } from './bytes/source.ts';
import { checkOptions } from './check-options.ts';
import { detectAll, type Detected } from './detect.ts';
import { finishLog } from './log/finish.ts';
import { addTables, chooseFeatures } from './log/from-tables.ts';
import { outcomeChoices } from './log/outcomes.ts';
import { noteSpellings } from './log/spellings.ts';
import { formatOf } from './mapping/mapping.ts';
import { outcomeRuleOf } from './mapping/outcome.ts';
import { planTables, type Plan } from './mapping/plan.ts';
import {
  FORMATS,
  MappingNeeded,
  type ActionCount,
  type FormatId,
  type ReadOptions,
  type TablePreview,
} from './options.ts';
import { about, type JoinCount, type Reading } from './reading.ts';
import type { Threads } from './tables/threads.ts';

export interface ReadRequest {
  /** Files of editorial labels or of titles may be among these. */
  files: Source[];
  /** Read into the same log, behind `firstTestRow`. */
  testFiles?: Source[];
  /** Editorial labels: tables of query, document and grade, or TREC qrels. */
  labelFiles?: Source[];
  /** Tables of document id and title. */
  titleFiles?: Source[];
  options?: ReadOptions;
  /** The share of the bytes read so far. */
  onProgress?: (share: number) => void;
  threads?: Threads;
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
  join?: JoinCount;
  /** How many fewer queries there would be with `foldQueries`. */
  foldable?: number;
  /** The regions in the files, if there are several, whatever `options.regions` made of them. */
  regions?: string[];
  /** How many editorial labels were read, and how many of them name a pair of the log. */
  labels?: { read: number; matched: number };
  /** The columns and actions that could be the outcome of a click. */
  outcomeChoices?: string[];
}

/** Labels or titles came without a log. The page adds them to the log that it has. */
class OnlyLabels extends InputError {
  override name = 'OnlyLabels';
}

class OnlyTitles extends InputError {
  override name = 'OnlyTitles';
}

/** The training files or the test files, with the plan for those that are tables. */
type Part = Detected & { plan?: Plan };

/** Reads files of any known format into one log. */
export async function readLog(request: ReadRequest): Promise<ImportedLog> {
  const {
    files,
    testFiles = [],
    labelFiles = [],
    titleFiles = [],
    options = {},
    onProgress = () => {},
    threads,
  } = request;
  checkOptions(options);
  const builder = new LogBuilder();
  const { report } = builder;
  builder.poolsRegions = options.regions === 'pool';
  builder.foldsQueries = Boolean(options.foldQueries);
  const sources = withProgress([...files, ...testFiles, ...labelFiles, ...titleFiles], onProgress);
  const nextPart = async (count: number, expects: 'log' | 'labels' | 'titles'): Promise<Part> => {
    const detected = await detectAll(sources.splice(0, count), expects, options, report);
    return { ...detected, plan: detected.tables.length ? await planTables(detected.tables, options) : undefined };
  };
  const train = await nextPart(files.length, 'log');
  const test = await nextPart(testFiles.length, 'log');
  const parts = [train, test, await nextPart(labelFiles.length, 'labels'), await nextPart(titleFiles.length, 'titles')];
  const [labelled, titled] = [parts.flatMap(({ labels }) => labels), parts.flatMap(({ titles }) => titles)];
  if (!train.fixed.size && !train.plan && (labelled.length || titled.length)) {
    const [{ table }] = [...labelled, ...titled];
    const [Only, what] = labelled.length ? [OnlyLabels, 'editorial labels'] : [OnlyTitles, 'titles'];
    throw new Only(`${quoted(table.file)} holds ${what}, but no clicks. Add the click log to it.`);
  }
  const formats = [...new Set([train, test].flatMap(formatsOf))];
  if (formats.includes('totals') && formats.length > 1)
    throw new InputError('Totals cannot be read together with searches. Read them apart.');

  const context = new ContextBuilder();
  const reading: Reading = {
    builder,
    context,
    options,
    outcome: outcomeRuleOf(options),
    outcomeFields: new Set(),
    threads,
    countsFromZero: new Set(),
    rankedScopes: new Set(),
    goodRows: 0,
    alarms: new Set(),
    titles: new Map(),
  };
  const plan = train.plan ?? test.plan;
  if (plan) chooseFeatures(plan, reading);
  context.timeDoubt = plan?.timeDoubt;
  let withoutQuery = await readPart(train, reading, testFiles.length ? 'training ' : '');
  if (testFiles.length) {
    builder.beginTest();
    withoutQuery = withoutQuery.concat(await readPart(test, reading, 'test '));
  }
  const regions = builder.regionNames.filter((region) => region || !builder.poolsRegions);
  const { log, labels } = await finishLog(reading, { plan, labelled, titled, withoutQuery });
  const foldable = options.foldQueries ? 0 : noteSpellings(log, report);
  onProgress(1);
  const hasClickTable = plan?.preview.clickTable;
  return {
    log,
    format: formats[0],
    formatLabel: formats.map((id) => FORMATS[id]).join(', ') + (hasClickTable ? ', and a table of clicks' : ''),
    oddities: report.oddities,
    table: plan && { ...plan.preview, features: builder.featureNames },
    actions: reading.actions,
    join: reading.join,
    foldable,
    regions: regions.length > 1 ? regions.slice(0, 10_000) : undefined,
    labels,
    outcomeChoices: outcomeChoices(reading, plan),
  };
}

function formatsOf({ fixed, plan }: Part): FormatId[] {
  const showing = plan?.mappings.filter(({ holds }) => holds === 'results' || holds === 'totals') ?? [];
  return [...[...fixed.keys()].map(({ id }) => id), ...showing.map(formatOf)];
}

/** Returns the rows that came from no search. */
async function readPart({ fixed, plan }: Part, reading: Reading, name: string): Promise<number[]> {
  const { builder } = reading;
  const { rows, results, report } = builder;
  for (const [reader, files] of fixed) {
    await reader.read(async (visit) => {
      for (let file; (file = files.shift());) await about(file.source.name, report, visit.bind(null, file));
    }, reading);
  }
  reading.goodRows += builder.rows - rows;
  const withoutQuery = plan ? await addTables(plan, reading) : [];
  if (builder.results > results) return withoutQuery;
  const bad = report.find(BAD_LINE);
  const why = (bad ? [bad] : report.oddities).map((oddity) => ` ${describeOddity(oddity)}.`).join('');
  const message = `There is no ${name}session to read.${builder.rows > rows ? ' No search has a result.' : ''}${why}`;
  if (!bad || !plan) throw new InputError(message);
  throw new MappingNeeded(`${message} Check the columns.`, { ...plan.preview, safe: false, doubts: [message] });
}
