import { JUDGMENT_FORMAT_IDS, needsOf, type JudgmentFormatId } from '../../formats/write/judgments.ts';
import {
  GRADING_DEFAULTS,
  GRADING_FIELDS,
  gradingDefaults,
  type GradingOptions,
} from '../../benches/click-models/grading.ts';
import { judgeLog } from '../../benches/click-models/judge-log.ts';
import { judgeSample, judgeShard } from '../../benches/click-models/judge-shards.ts';
import { isCounted, PRESET_IDS } from '../../benches/click-models/judgment-basis.ts';
import { AUTOMATIC, JUDGING_MODELS } from '../../benches/click-models/judgment-model.ts';
import { withoutRegions } from '../../log/dictionary.ts';
import { checkChoice, InputError } from '../../util/errors.ts';
import type { Command } from '../command.ts';
import { flagsOf, valuesFrom } from '../field-flags.ts';
import { logSources } from '../files.ts';
import { loadOneFit } from '../load-saved.ts';
import { deliver, protectInputs, writeFileWhole } from '../output.ts';
import { READ_FLAGS, readLogFrom } from '../read-flags.ts';
import { ONE_MODEL_FLAGS, refuseFitFlags, settingsFrom } from '../setting-flags.ts';
import { warn } from '../terminal.ts';

/** These number their queries from 1. */
const NUMBERED: JudgmentFormatId[] = ['elasticsearch', 'qrels', 'topics', 'xgboost', 'ranklib'];

export default {
  usage: 'FILE...',
  flags: {
    model: {
      value: 'ID',
      help: 'A model, or coec for clicks over expected clicks. Default: auto, the one of PBM, UBM and DBN that suits the log.',
    },
    preset: { value: 'ID', help: `A textbook recipe, in place of a model: ${PRESET_IDS.join(' or ')}.` },
    load: { value: 'SAVED', help: 'Take the model from a saved file, in place of fitting it.' },
    'save-globals': { value: 'FILE', help: 'Also write what the shards of a big log must share, for --globals.' },
    globals: {
      value: 'FILE',
      repeatable: true,
      help: 'Judge a shard with the model, position bias, prior and grades of this file, or of the files in this folder.',
    },
    to: { value: 'FORMAT', help: `One of ${JUDGMENT_FORMAT_IDS.join(', ')}. Default: csv.` },
    output: { value: 'FILE', help: 'Write here, in place of standard output.' },
    topics: { value: 'FILE', help: 'Also write the query of each id in qrels and RankLib files.' },
    ...flagsOf(GRADING_FIELDS, GRADING_DEFAULTS),
    ...ONE_MODEL_FLAGS,
    ...READ_FLAGS,
  },
  async run(args) {
    await protectInputs(args, ['output', 'topics', 'save-globals']);
    const id = args.text('model') ?? AUTOMATIC;
    const saved = args.text('load');
    const preset = args.has('preset') ? checkChoice('--preset', args.text('preset'), PRESET_IDS) : undefined;
    if (preset && (saved || args.has('model')))
      throw new InputError('--preset chooses the model. Leave out --model and --load.');
    if (saved || preset) refuseFitFlags(args, saved ? 'a model from --load' : 'a preset');
    const [isShard, globalsPath] = [args.has('globals'), args.text('save-globals')];
    if (isShard && (saved || preset || args.has('model')))
      throw new InputError('--globals gives the model. Leave out --model, --load and --preset.');
    if (isShard) refuseFitFlags(args, 'a model from --globals');
    if (globalsPath && (saved || preset || isCounted(id.toLowerCase())))
      throw new InputError('--save-globals needs a model that is fitted here, such as --model pbm.');
    const isAutomatic = id.toLowerCase() === AUTOMATIC && !saved && !preset && !isShard;
    const isNamed = !(isCounted(id.toLowerCase()) || isAutomatic || saved || preset || isShard);
    const settings = settingsFrom(args, isNamed ? id : JUDGING_MODELS);
    const format = checkChoice('--to', args.text('to') ?? 'csv', JUDGMENT_FORMAT_IDS);
    const gradingFor = (ofFormat?: GradingOptions['grading']): GradingOptions =>
      valuesFrom(args, GRADING_FIELDS, gradingDefaults(args.has, ofFormat));
    // A bad flag is told before the log is read.
    gradingFor();

    const log = withoutRegions((await readLogFrom(args)).log);
    const grading = gradingFor(needsOf(format, log.vocabulary).grading);
    const basis = saved ? { fit: await loadOneFit(saved, log, args.text('model')) } : preset ? { preset } : { id };
    const shared = isShard
      ? await judgeShard(log, settings, await logSources(args.all('globals')), grading)
      : globalsPath
        ? await judgeSample(log, settings, id, grading)
        : undefined;
    const { judge, label } = shared ?? (await judgeLog(log, settings, basis));
    if (globalsPath) await writeFileWhole(globalsPath, shared!.globals());
    if (isShard && NUMBERED.includes(format))
      warn('Every shard numbers its queries from 1, so renumber them before you join the files.');
    if (isAutomatic) warn(`Rating by ${label}. --model chooses another.`);
    const written = judge.write(format, grading);
    await deliver(written, args.text('output'));
    if (!args.has('topics')) return;
    const topics = judge.write('topics', grading);
    const told = written.warnings();
    const warnings = (): string[] => topics.warnings().filter((warning) => !told.includes(warning));
    await deliver({ ...topics, warnings }, args.text('topics'));
  },
} satisfies Command;
