import { labelBaselines } from '../../evaluate/labels.ts';
import { reportOf } from '../../benches/click-models/report.ts';
import { resultOf } from '../../benches/click-models/result.ts';
import { DEFAULT_SETTINGS, SETTING_FIELDS } from '../../benches/click-models/settings.ts';
import { verdictOn } from '../../benches/click-models/verdict.ts';
import { splitLog } from '../../log/split.ts';
import { usesFeatures } from '../../models/model.ts';
import { InputError } from '../../util/errors.ts';
import type { Command } from '../command.ts';
import { flagsOf, valuesFrom } from '../field-flags.ts';
import { loadFits } from '../load-saved.ts';
import { comparisonText } from '../print-results.ts';
import { READ_FLAGS, readLogFrom } from '../read-flags.ts';
import { print, printJson } from '../terminal.ts';

const { depth, minLength, dropClickless, seed } = SETTING_FIELDS;
const FIELDS = { depth, minLength, dropClickless, seed };

export default {
  usage: 'FILE... --load SAVED',
  flags: {
    load: { value: 'SAVED', help: 'A saved model or experiment.' },
    model: { value: 'ID', help: 'Score only this one of its models.' },
    json: { help: 'Print JSON.' },
    ...flagsOf(FIELDS, DEFAULT_SETTINGS),
    ...READ_FLAGS,
  },
  async run(args) {
    const path = args.text('load');
    if (!path) throw new InputError('Name a saved model with --load. clicklab fit --save makes one.');
    const settings = { ...valuesFrom(args, FIELDS, DEFAULT_SETTINGS), testShare: 0 };
    const { log } = await readLogFrom(args);
    const fits = await loadFits(path, log, args.text('model'));
    const split = splitLog(log, settings, { features: fits.some(({ fitted }) => usesFeatures(fitted.model)) });
    const results = fits.map((fit) => resultOf(fit, split, settings.seed));
    const baselines = labelBaselines(split.train);
    const { verdict, recommended } = verdictOn(results, true, settings.seed);
    if (args.has('json'))
      printJson({
        verdict,
        recommended,
        warnings: log.vocabulary.alarms ?? [],
        labelBaselines: baselines.length ? baselines : undefined,
        models: results.map(reportOf),
      });
    else print(`${verdict}\n\n${comparisonText(results, baselines)}`);
  },
} satisfies Command;
