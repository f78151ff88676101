import { checkKeys } from '../../util/errors.ts';
import { readFields } from '../../util/fields.ts';
import { GRID_DEFAULTS, GRID_FIELDS } from '../bias-report.ts';
import { readCandidate, type Candidate } from '../decisions/candidate.ts';
import { testCandidate, type Evaluation } from '../decisions/evaluation.ts';
import { FIXES_DEFAULTS, FIXES_FIELDS, fixesOf, type Fixes } from '../decisions/fixes.ts';
import { segmentsReport, type Segments } from '../decisions/segments.ts';
import { STUDY_FIELDS, studyOf } from '../decisions/study.ts';
import { checkSettings, type Settings } from '../settings.ts';
import { recipeOf, sourceOf, unwrapLog, type Content, type Log } from './logs.ts';
import { settingsOf, type FitSettings } from './models.ts';

type StudySettings = Partial<Pick<Settings, keyof typeof STUDY_FIELDS>>;

/** The content of a file, or of a TREC run and its topics. */
type RankingContent = Content | readonly Content[];

function studySettings(name: string, given: StudySettings, others: string[]): Settings {
  checkKeys(`option of ${name}`, given, [...Object.keys(STUDY_FIELDS), ...others]);
  return checkSettings(given);
}

const candidateOf = (ranking: RankingContent): Promise<Candidate> => readCandidate([ranking].flat().map(sourceOf));

/** Whether another ranking would get more clicks than the logged one. */
export async function evaluate(
  log: Log,
  ranking: RankingContent,
  { independent, ...options }: StudySettings & { independent?: boolean } = {},
): Promise<Evaluation> {
  const settings = studySettings('evaluate', options, ['independent']);
  return testCandidate(await candidateOf(ranking), unwrapLog(log), settings, independent);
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

type ReportOptions = FitSettings & {
  /** The log's name in the title, and its file in the command that repeats the report. */
  name?: string;
  ranking?: RankingContent;
  independent?: boolean;
  by?: string;
  gridColumns?: number;
};

/** The text of one HTML file. */
export async function report(log: Log, options: ReportOptions = {}): Promise<string> {
  const { name, ranking, independent, by, gridColumns, ...rest } = options;
  const settings = settingsOf(rest);
  const wishes = {
    candidate: ranking === undefined ? undefined : await candidateOf(ranking),
    ...{ isIndependent: independent, by },
    ...readFields(GRID_FIELDS, GRID_DEFAULTS, () => gridColumns),
  };
  const columns = unwrapLog(log);
  const read = recipeOf(log);
  const flags = { ...read?.flags, ranking: ranking && 'RANKING', independent, by, 'grid-columns': gridColumns };
  const recipe = read && { ...read, files: name === undefined ? read.files : [name], flags };
  const origin = { name: name ?? 'your log', isSimulated: log.format === 'simulated', warnings: log.warnings, recipe };
  return (await import('../html-report/gather.ts')).reportOn(columns, settings, origin, wishes);
}
