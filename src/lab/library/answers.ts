import { fitModel } from '../../fit/fit.ts';
import { checkKeys } from '../../util/errors.ts';
import { readFields } from '../../util/fields.ts';
import { BIAS_FIELDS, biasReportOf, type BiasReport } from '../bias-report.ts';
import { GRADING_FIELDS, gradingDefaults, type GradingOptions } from '../grading.ts';
import { AUTOMATIC, chooseJudgingModel } from '../judgment-model.ts';
import { Judge, judgmentData, type JudgmentRow } from '../judgments.ts';
import { checkSettings, modelsOf, type Settings } from '../settings.ts';
import { unwrapLog, type Log } from './logs.ts';

/** How much less the lower ranks are looked at, from the results that the log shows at several ranks. */
export function positionBias(
  log: Log,
  { by, ...options }: Partial<Pick<Settings, keyof typeof BIAS_FIELDS>> & { by?: string } = {},
): BiasReport {
  checkKeys('option of positionBias', options, [...Object.keys(BIAS_FIELDS), 'by']);
  return biasReportOf(unwrapLog(log), checkSettings(options), by);
}

/** The rows, with the id of the model behind them and the reasons to distrust them. */
type Judgments = JudgmentRow[] & { readonly model: string; readonly warnings: string[] };

/** Rates each pair by a model that is fitted on the whole log with its regions pooled, or by `coec`. */
export async function judgments(
  log: Log,
  options: { model?: string; intervals?: boolean } & Partial<GradingOptions & Pick<Settings, 'prior'>> = {},
): Promise<Judgments> {
  const { model: id = AUTOMATIC, prior } = options;
  checkKeys('option of judgments', options, ['model', 'intervals', 'prior', ...Object.keys(GRADING_FIELDS)]);
  const defaults = gradingDefaults((key) => options[key] !== undefined);
  const grading = readFields(GRADING_FIELDS, defaults, (key) => options[key as keyof GradingOptions]);
  const settings = checkSettings({ prior });
  const named = id === 'coec' || id === AUTOMATIC ? null : modelsOf(checkSettings({ models: id }))[0];
  const data = judgmentData(unwrapLog(log), settings, named);
  const model = id === AUTOMATIC ? await chooseJudgingModel(data.sessions, settings) : named;
  const judge = new Judge(data, model && (await fitModel(model, data.sessions, settings)));
  const { rows, warnings } = judge.rows(grading, options.intervals);
  // Not enumerable, so that the result still compares and loops as a plain list.
  return Object.defineProperties(rows, {
    model: { value: model?.id ?? id },
    warnings: { value: warnings },
  }) as Judgments;
}
