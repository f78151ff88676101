import { JUDGMENT_FORMAT_IDS, needsOf, type JudgmentFormatId } from '../formats/write/judgments.ts';
import { LEARNERS, type Learner } from '../formats/write/training.ts';
import { checkChoice, checkKeys, InputError } from '../util/errors.ts';
import { readFields } from '../util/fields.ts';
import {
  BIAS_FIELDS,
  biasReportOf,
  GRID_DEFAULTS,
  GRID_FIELDS,
  type BiasReport,
} from '../benches/click-models/bias-report.ts';
import { GRADING_FIELDS, gradingDefaults, type GradingOptions } from '../benches/click-models/grading.ts';
import { judgeLog } from '../benches/click-models/judge-log.ts';
import { PRESET_IDS, type PresetId } from '../benches/click-models/judgment-basis.ts';
import { AUTOMATIC } from '../benches/click-models/judgment-model.ts';
import type { JudgmentRow } from '../benches/click-models/judgments.ts';
import { checkSettings, type Settings } from '../benches/click-models/settings.ts';
import {
  clicksForTraining,
  TRAINING_DEFAULTS,
  TRAINING_FIELDS,
  type TrainingOptions,
} from '../benches/click-models/training.ts';
import { filesOf, type Files } from './files.ts';
import { unwrapLog, type Log } from './logs.ts';

type Filters = Partial<Pick<Settings, keyof typeof BIAS_FIELDS>>;

/** How much less the lower ranks are looked at, from the results that the log shows at several ranks. */
export function positionBias(
  log: Log,
  { by, gridColumns, ...options }: Filters & { by?: string; gridColumns?: number } = {},
): BiasReport {
  checkKeys('option of positionBias', options, [...Object.keys(BIAS_FIELDS), 'by', 'gridColumns']);
  const columns = readFields(GRID_FIELDS, GRID_DEFAULTS, () => gridColumns).gridColumns;
  return biasReportOf(unwrapLog(log), checkSettings(options), by, columns);
}

/** The rows, with the id of the model behind them, the reasons to distrust them, and a way to write them for a tool. */
type Judgments = JudgmentRow[] & {
  readonly model: string;
  readonly warnings: string[];
  write(to: JudgmentFormatId): Files;
};

/** Rates each pair by a model that is fitted on the whole log with its regions pooled, by `coec`, or by a preset. */
export async function judgments(
  log: Log,
  options: { model?: string; preset?: PresetId; intervals?: boolean } & Partial<
    GradingOptions & Pick<Settings, 'prior' | 'keepRobots' | 'fixedSlots'>
  > = {},
): Promise<Judgments> {
  const { model, preset, prior, keepRobots, fixedSlots } = options;
  checkKeys('option of judgments', options, [
    'model',
    'preset',
    'intervals',
    'prior',
    'keepRobots',
    'fixedSlots',
    ...Object.keys(GRADING_FIELDS),
  ]);
  if (preset && (model ?? prior))
    throw new InputError('A preset chooses the model and its prior. Give one or the other.');
  const gradingFor = (ofFormat?: GradingOptions['grading']): GradingOptions =>
    readFields(
      GRADING_FIELDS,
      gradingDefaults((key) => options[key] !== undefined, ofFormat),
      (key) => options[key as keyof GradingOptions],
    );
  const grading = gradingFor();
  const columns = unwrapLog(log);
  const basis = preset ? { preset: checkChoice('The preset', preset, PRESET_IDS) } : { id: model ?? AUTOMATIC };
  const { judge, id } = await judgeLog(columns, checkSettings({ prior, keepRobots, fixedSlots }), basis);
  const { rows, warnings } = judge.rows(grading, options.intervals);
  const write = (to: JudgmentFormatId): Files => {
    const format = checkChoice('The format', to, JUDGMENT_FORMAT_IDS);
    return filesOf(judge.write(format, gradingFor(needsOf(format, columns.vocabulary).grading)));
  };
  // Not enumerable, so that the result still compares and loops as a plain list.
  return Object.defineProperties(rows, {
    model: { value: id },
    warnings: { value: warnings },
    write: { value: write },
  }) as Judgments;
}

/** The log's clicks as training data for `lightgbm`, `xgboost` or `ranklib`, with position bias taken out. */
export function trainingFiles(
  log: Log,
  to: Learner,
  { maxWeight, ...options }: Filters & Partial<TrainingOptions> = {},
): Files {
  checkKeys('option of trainingFiles', options, [...Object.keys(BIAS_FIELDS), 'maxWeight']);
  const learner = checkChoice('The learner', to, Object.keys(LEARNERS) as Learner[]);
  const checked = readFields(TRAINING_FIELDS, TRAINING_DEFAULTS, () => maxWeight);
  return filesOf(clicksForTraining(unwrapLog(log), checkSettings(options), learner, checked));
}
