import { checkKeys } from '../util/errors.ts';
import { readFields } from '../util/fields.ts';
import { GRID_DEFAULTS, GRID_FIELDS } from '../benches/click-models/bias-report.ts';
import {
  CANDIDATE_DEFAULTS,
  CANDIDATE_FIELDS,
  type CandidateOptions,
} from '../benches/click-models/decisions/candidate-options.ts';
import { readCandidate, type Candidate } from '../benches/click-models/decisions/candidate.ts';
import { testCandidate, type Evaluation } from '../benches/click-models/decisions/evaluation.ts';
import { FIXES_DEFAULTS, FIXES_FIELDS, fixesOf, type Fixes } from '../benches/click-models/decisions/fixes.ts';
import { segmentsReport, type Segments } from '../benches/click-models/decisions/segments.ts';
import { STUDY_FIELDS, studyOf } from '../benches/click-models/decisions/study.ts';
import { checkSettings, type Settings } from '../benches/click-models/settings.ts';
import { recipeOf, sourceOf, unwrapLog, type Content, type Log } from './logs.ts';
import { settingsOf, type FitSettings } from './models.ts';

type StudySettings = Partial<Pick<Settings, keyof typeof STUDY_FIELDS>>;

type RankingRow = { query: string; document: string } & ({ rank: number } | { score: number });

/** Rows, or the content of a file, or that of a TREC run and its topics. */
type RankingContent = readonly RankingRow[] | Content | readonly Content[];

function studySettings(name: string, given: StudySettings, others: string[]): Settings {
  checkKeys(`option of ${name}`, given, [...Object.keys(STUDY_FIELDS), ...others]);
  return checkSettings(given);
}

function candidateOf(ranking: RankingContent): Promise<Candidate> {
  const items = [ranking].flat();
  const isRow = (item: unknown): boolean => typeof item === 'object' && item !== null && 'query' in item;
  const contents = items.every(isRow) ? [items.map((row) => JSON.stringify(row)).join('\n')] : (items as Content[]);
  return readCandidate(contents.map(sourceOf));
}

function testingOf(given: Partial<CandidateOptions>): CandidateOptions {
  return readFields(CANDIDATE_FIELDS, CANDIDATE_DEFAULTS, (key) => given[key as keyof CandidateOptions]);
}

/** Whether another ranking would get more clicks than the logged one. */
export async function evaluate(
  log: Log,
  ranking: RankingContent,
  { independent, results, ...options }: StudySettings & Partial<CandidateOptions> = {},
): Promise<Evaluation> {
  const settings = studySettings('evaluate', options, ['independent', 'results']);
  return testCandidate(await candidateOf(ranking), unwrapLog(log), settings, testingOf({ independent, results }));
}

/** The queries that a better order would help most, and those where nothing attracts. */
export async function fixes(log: Log, { limit, ...options }: StudySettings & { limit?: number } = {}): Promise<Fixes> {
  const settings = studySettings('fixes', options, ['limit']);
  const checked = readFields(FIXES_FIELDS, FIXES_DEFAULTS, () => limit);
  return fixesOf(await studyOf(unwrapLog(log), settings), checked.limit);
}

/** Position bias, click rate and the advised model by a kept column, or by `day` or `week`. */
export async function segments(log: Log, by: string, options: StudySettings = {}): Promise<Segments> {
  return segmentsReport(unwrapLog(log), studySettings('segments', options, []), String(by));
}

type ReportOptions = FitSettings &
  Partial<CandidateOptions> & {
    /** The log's name in the title, and its file in the command that repeats the report. */
    name?: string;
    ranking?: RankingContent;
    by?: string;
    gridColumns?: number;
  };

/** The text of one HTML file. */
export async function report(log: Log, options: ReportOptions = {}): Promise<string> {
  const { name, ranking, independent, results, by, gridColumns, ...rest } = options;
  const settings = settingsOf(rest);
  const wishes = {
    candidate: ranking === undefined ? undefined : await candidateOf(ranking),
    testing: testingOf({ independent, results }),
    by,
    ...readFields(GRID_FIELDS, GRID_DEFAULTS, () => gridColumns),
  };
  const columns = unwrapLog(log);
  const read = recipeOf(log);
  const flags = {
    ...read?.flags,
    ranking: ranking && 'RANKING',
    independent,
    results,
    by,
    'grid-columns': gridColumns,
  };
  const recipe = read && { ...read, files: name === undefined ? read.files : [name], flags };
  const origin = { name: name ?? 'your log', isSimulated: log.format === 'simulated', warnings: log.warnings, recipe };
  return (await import('../benches/click-models/html-report/gather.ts')).reportOn(columns, settings, origin, wishes);
}
