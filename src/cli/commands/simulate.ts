import { fittingWarningsIn, healthOf } from '../../evaluate/health.ts';
import { fitModel } from '../../fit/fit.ts';
import { readLists } from '../../formats/lists.ts';
import { LIST_ROLES } from '../../formats/mapping/lists.ts';
import { LOG_FORMAT_IDS } from '../../formats/write/log.ts';
import { splitFor } from '../../benches/click-models/experiment.ts';
import { simulationOf, type ListSimulation } from '../../benches/click-models/own-lists.ts';
import { modelsOf, type Settings } from '../../benches/click-models/settings.ts';
import { writeSimulation } from '../../benches/click-models/simulated-file.ts';
import { LIMITS } from '../../log/limits.ts';
import { refuseTotals } from '../../models/totals.ts';
import { SESSIONS_PER_LIST, USER_DEFAULTS, USER_FIELDS } from '../../simulate/list-options.ts';
import { checkChoice, checkNumber, InputError } from '../../util/errors.ts';
import { counted } from '../../util/text.ts';
import type { Arguments, Command } from '../command.ts';
import { flagsOf, valuesFrom } from '../field-flags.ts';
import { logSources } from '../files.ts';
import { loadOneFit, loadOneSaved } from '../load-saved.ts';
import { deliver, protectInputs } from '../output.ts';
import { columnFlag, READ_FLAGS, readLogFrom, readOptionsFrom } from '../read-flags.ts';
import { ONE_MODEL_FLAGS, refuseFitFlags, settingsFrom } from '../setting-flags.ts';
import { warn, warnOnce } from '../terminal.ts';

const USER_FLAGS = flagsOf(USER_FIELDS, USER_DEFAULTS);
/** Of the flags for reading and fitting a log, those that mean something for lists too. */
const FOR_LISTS = ['seed', 'depth', 'fixed', 'encoding', 'delimiter', 'header', 'sheet', ...LIST_ROLES.map(columnFlag)];

type Prepared = Pick<ListSimulation, 'fitted' | 'lists' | 'run'>;

async function onLog(args: Arguments, settings: Settings, sessions: number | null): Promise<Prepared> {
  const flag = Object.keys(USER_FLAGS).find(args.has);
  if (flag) throw new InputError(`--${flag} needs --lists. On a log, the model is fitted.`);
  if (!args.files.length) throw new InputError('Name a click log to read, or give your own lists with --lists.');
  const saved = args.text('load');
  const { log } = await readLogFrom(args);
  refuseTotals(log.vocabulary, 'A simulation');
  const split = saved ? null : splitFor(log, settings);
  if (split) for (const warning of fittingWarningsIn(healthOf(split))) warnOnce(warning);
  const { fitted } = split
    ? await fitModel(modelsOf(settings)[0], split.train, settings, { intervals: false })
    : await loadOneFit(saved!, log, args.text('model'));
  return { fitted, lists: log, run: { seed: settings.seed, sessions, depth: settings.depth } };
}

async function onLists(args: Arguments, settings: Settings, sessions: number | null): Promise<Prepared> {
  if (args.files.length) {
    throw new InputError(
      `Give a log or --lists, not both. For the users of a log, save them with clicklab fit --save, and give --load.`,
    );
  }
  const flag = Object.keys({ ...ONE_MODEL_FLAGS, ...READ_FLAGS }).find(
    (own) => args.has(own) && !FOR_LISTS.includes(own),
  );
  if (flag) throw new InputError(`--${flag} has no effect with --lists.`);
  const { models: model, fixed, seed, depth } = settings;
  const options = { ...valuesFrom(args, USER_FIELDS, USER_DEFAULTS), model, fixed, seed, depth, sessions };
  const lists = await readLists(await logSources(args.all('lists')), await readOptionsFrom(args));
  const saved = args.has('load') ? await loadOneSaved(args.text('load')!, args.text('model')) : undefined;
  const simulation = simulationOf(lists, options, saved);
  for (const line of [...simulation.warnings, ...simulation.assumptions]) warn(line);
  return simulation;
}

export default {
  usage: '[FILE...]',
  flags: {
    model: { value: 'ID', help: 'The model whose users click. Default: dbn.' },
    load: { value: 'SAVED', help: 'Take the model from a saved file, in place of fitting it.' },
    sessions: {
      value: 'N',
      help: `How many sessions. Default: as many as the log has, or ${SESSIONS_PER_LIST} for each of your lists.`,
    },
    to: {
      value: LOG_FORMAT_IDS.join('|'),
      help: 'clickmodels TSV (the default), CSV with a row per result, or that CSV with the hidden states: examined, attracted, satisfied.',
    },
    output: { value: 'FILE', help: 'Write here, in place of standard output.' },
    lists: {
      value: 'FILE',
      repeatable: true,
      help: 'In place of a log: a table of query, document, position, and grade or attraction and satisfaction. --fixed and the next four flags set its users.',
    },
    ...USER_FLAGS,
    ...ONE_MODEL_FLAGS,
    ...READ_FLAGS,
  },
  async run(args) {
    await protectInputs(args, ['output']);
    if (args.has('load')) refuseFitFlags(args);
    const settings = settingsFrom(args, (!args.has('load') && args.text('model')) || 'dbn');
    const format = checkChoice('--to', args.text('to') ?? 'tsv', LOG_FORMAT_IDS);
    const sessions = args.has('sessions')
      ? checkNumber('--sessions', args.text('sessions'), { min: 1, max: LIMITS.sessions, integer: true })
      : null;
    const { fitted, lists, run } = await (args.has('lists') ? onLists : onLog)(args, settings, sessions);
    const written = writeSimulation(fitted, lists, run, format, 'simulated');
    await deliver(written, args.text('output'));
    warn(`Simulated ${counted(written.sessions, 'session')} from ${fitted.model.label}.`);
  },
} satisfies Command;
