import { fittingWarningsIn, healthOf } from '../../evaluate/health.ts';
import { fitModel } from '../../fit/fit.ts';
import { LOG_FORMATS, writeLog, type LogFormat } from '../../formats/write/log.ts';
import { splitFor } from '../../benches/click-models/experiment.ts';
import { modelsOf } from '../../benches/click-models/settings.ts';
import { LIMITS } from '../../log/limits.ts';
import { refuseTotals } from '../../models/totals.ts';
import { simulateLog } from '../../simulate/simulate.ts';
import { checkChoice, checkNumber } from '../../util/errors.ts';
import { counted } from '../../util/text.ts';
import type { Command } from '../command.ts';
import { loadOneFit } from '../load-saved.ts';
import { deliver, protectInputs } from '../output.ts';
import { READ_FLAGS, readLogFrom } from '../read-flags.ts';
import { ONE_MODEL_FLAGS, refuseFitFlags, settingsFrom } from '../setting-flags.ts';
import { warn, warnOnce } from '../terminal.ts';

export default {
  usage: 'FILE...',
  flags: {
    model: { value: 'ID', help: 'The model whose users click. Default: dbn.' },
    load: { value: 'SAVED', help: 'Take the model from a saved file, in place of fitting it.' },
    sessions: { value: 'N', help: 'How many sessions. Default: as many as the log has.' },
    to: { value: 'tsv|csv', help: 'clickmodels TSV (the default), or CSV with a row per result.' },
    output: { value: 'FILE', help: 'Write here, in place of standard output.' },
    ...ONE_MODEL_FLAGS,
    ...READ_FLAGS,
  },
  async run(args) {
    await protectInputs(args, ['output']);
    const saved = args.text('load');
    if (saved) refuseFitFlags(args);
    const settings = settingsFrom(args, (!saved && args.text('model')) || 'dbn');
    const format = checkChoice('--to', args.text('to') ?? 'tsv', Object.keys(LOG_FORMATS) as LogFormat[]);
    const sessions = args.has('sessions')
      ? checkNumber('--sessions', args.text('sessions'), { min: 1, max: LIMITS.sessions, integer: true })
      : null;
    const { log } = await readLogFrom(args);
    refuseTotals(log.vocabulary, 'A simulation');
    const split = saved ? null : splitFor(log, settings);
    if (split) for (const warning of fittingWarningsIn(healthOf(split))) warnOnce(warning);
    const { fitted } = split
      ? await fitModel(modelsOf(settings)[0], split.train, settings, { intervals: false })
      : await loadOneFit(saved!, log, args.text('model'));
    const simulated = simulateLog(fitted, log, { seed: settings.seed, sessions, depth: settings.depth });
    await deliver(writeLog(simulated, format, 'simulated'), args.text('output'));
    warn(`Simulated ${counted(simulated.rows, 'session')} from ${fitted.model.label}.`);
  },
} satisfies Command;
