import { fitModel } from '../../fit/fit.ts';
import { JUDGMENT_FORMATS, type JudgmentFormatId } from '../../formats/write/judgments.ts';
import { GRADING_DEFAULTS, GRADING_FIELDS, gradingDefaults, type GradingOptions } from '../../lab/grading.ts';
import { AUTOMATIC, chooseJudgingModel, JUDGING_MODELS } from '../../lab/judgment-model.ts';
import { Judge, judgmentData } from '../../lab/judgments.ts';
import { modelsOf } from '../../lab/settings.ts';
import { withoutRegions } from '../../log/dictionary.ts';
import { checkChoice } from '../../util/errors.ts';
import type { Command } from '../command.ts';
import { flagsOf, valuesFrom } from '../field-flags.ts';
import { loadOneFit } from '../load-saved.ts';
import { deliver, protectInputs } from '../output.ts';
import { READ_FLAGS, readLogFrom } from '../read-flags.ts';
import { ONE_MODEL_FLAGS, refuseFitFlags, settingsFrom } from '../setting-flags.ts';
import { warn } from '../terminal.ts';

const FORMATS = Object.keys(JUDGMENT_FORMATS) as JudgmentFormatId[];

export default {
  usage: 'FILE...',
  flags: {
    model: {
      value: 'ID',
      help: 'A model, or coec for clicks over expected clicks. Default: auto, the one of PBM, UBM and DBN that suits the log.',
    },
    load: { value: 'SAVED', help: 'Take the model from a saved file, in place of fitting it.' },
    to: { value: 'FORMAT', help: `One of ${FORMATS.join(', ')}. Default: csv.` },
    output: { value: 'FILE', help: 'Write here, in place of standard output.' },
    topics: { value: 'FILE', help: 'Also write the query of each id in qrels and RankLib files.' },
    ...flagsOf(GRADING_FIELDS, GRADING_DEFAULTS),
    ...ONE_MODEL_FLAGS,
    ...READ_FLAGS,
  },
  async run(args) {
    await protectInputs(args, ['output', 'topics']);
    const id = args.text('model') ?? AUTOMATIC;
    const saved = args.text('load');
    if (saved) refuseFitFlags(args);
    const [isCoec, isAutomatic] = ['coec', AUTOMATIC].map((name) => id.toLowerCase() === name);
    const isNamed = !(isCoec || isAutomatic || saved);
    const settings = settingsFrom(args, isNamed ? id : JUDGING_MODELS);
    const format = checkChoice('--to', args.text('to') ?? 'csv', FORMATS);
    const grading = valuesFrom<GradingOptions>(args, GRADING_FIELDS, gradingDefaults(args.has));

    const log = withoutRegions((await readLogFrom(args)).log);
    const loaded = saved ? await loadOneFit(saved, log, args.text('model')) : null;
    const given = loaded?.fitted.model ?? (isNamed ? modelsOf(settings)[0] : null);
    const data = judgmentData(log, settings, given);
    const model = given ?? (isCoec ? null : await chooseJudgingModel(data.sessions, settings));
    if (model && !given) warn(`Rating by ${model.label}. --model chooses another.`);
    const judge = new Judge(data, loaded ?? (model && (await fitModel(model, data.sessions, settings))));
    const written = judge.write(format, grading);
    await deliver(written, args.text('output'));
    if (!args.has('topics')) return;
    const topics = judge.write('topics', grading);
    const told = written.warnings();
    const warnings = (): string[] => topics.warnings().filter((warning) => !told.includes(warning));
    await deliver({ ...topics, warnings }, args.text('topics'));
  },
} satisfies Command;
