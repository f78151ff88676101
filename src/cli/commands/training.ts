import { LEARNERS, type Learner } from '../../formats/write/training.ts';
import { BIAS_FIELDS } from '../../benches/click-models/bias-report.ts';
import { DEFAULT_SETTINGS } from '../../benches/click-models/settings.ts';
import { clicksForTraining, TRAINING_DEFAULTS, TRAINING_FIELDS } from '../../benches/click-models/training.ts';
import { checkChoice } from '../../util/errors.ts';
import type { Command } from '../command.ts';
import { flagsOf, valuesFrom } from '../field-flags.ts';
import { deliver, protectInputs } from '../output.ts';
import { READ_FLAGS, readLogFrom } from '../read-flags.ts';

const FORMATS = Object.keys(LEARNERS) as Learner[];

export default {
  usage: 'FILE... --to FORMAT',
  flags: {
    to: { value: 'FORMAT', help: `One of ${FORMATS.join(', ')}. clicklab judgments writes the same from judgments.` },
    output: {
      value: 'FILE',
      help: 'Write here, in place of standard output. LightGBM needs it, and gets files beside it.',
    },
    ...flagsOf(TRAINING_FIELDS, TRAINING_DEFAULTS),
    ...flagsOf(BIAS_FIELDS, DEFAULT_SETTINGS),
    ...READ_FLAGS,
  },
  async run(args) {
    await protectInputs(args, ['output']);
    const learner = checkChoice('--to', args.text('to') ?? '', FORMATS);
    const settings = valuesFrom(args, BIAS_FIELDS, DEFAULT_SETTINGS);
    const options = valuesFrom(args, TRAINING_FIELDS, TRAINING_DEFAULTS);
    await deliver(clicksForTraining((await readLogFrom(args)).log, settings, learner, options), args.text('output'));
  },
} satisfies Command;
