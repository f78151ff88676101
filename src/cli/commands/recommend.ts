import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { summarise, verdictOf, type Summary } from '../../benches/recommenders/compare.ts';
import { FILE_DEFAULTS, FILE_FIELDS, LOG_DEFAULTS, LOG_FIELDS } from '../../benches/recommenders/data/options.ts';
import type { Round } from '../../benches/recommenders/loop.ts';
import { openSaved } from '../../benches/recommenders/open.ts';
import { recommend } from '../../benches/recommenders/recommend.ts';
import { mergedRuns, runsCsv, storedRuns, type Job, type Run } from '../../benches/recommenders/runs.ts';
import { modelJson } from '../../benches/recommenders/saved-model.ts';
import { planJobs, SEARCH_DEFAULTS, SEARCH_FIELDS } from '../../benches/recommenders/search.ts';
import { ROUNDS_FIELD } from '../../benches/recommenders/settings.ts';
import { MODEL_IDS, systemOf } from '../../benches/recommenders/systems.ts';
import type { Result } from '../../benches/recommenders/train.ts';
import { checkNumber, InputError } from '../../util/errors.ts';
import type { Arguments, Command } from '../command.ts';
import { flagsOf, valuesFrom } from '../field-flags.ts';
import { fileSource } from '../files.ts';
import { protectInputs, writeFileWhole } from '../output.ts';
import { dataFrom } from '../recommend/data.ts';
import { settingFlags, settingsFrom } from '../recommend/flags.ts';
import { inThreads } from '../recommend/pool.ts';
import { adviceText, comparisonText, loopText } from '../recommend/print.ts';
import { useSaved } from '../recommend/saved.ts';
import { saveWorld, WORLD_FILES } from '../recommend/world.ts';
import { print, printJson, warn } from '../terminal.ts';

function jobsFrom(args: Arguments): Job[] {
  const models = [...new Set((args.text('model') ?? 'bpr').toLowerCase().split(/\s*,\s*/))];
  const system = systemOf(models[0]);
  const other = models.find((model) => systemOf(model) !== system);
  if (other) throw new InputError(`${models[0]} and ${other} are tested in different ways. Run them one at a time.`);
  const search = valuesFrom(args, SEARCH_FIELDS, SEARCH_DEFAULTS);
  if (search.search === 'none' && (args.has('space') || args.has('trials'))) {
    throw new InputError('--space and --trials need --search grid or --search random.');
  }
  if (args.has('save') && models.length > 1) throw new InputError('--save writes one model, so name only one.');
  return planJobs(system, models, settingsFrom(args, system), search);
}

async function keptRuns(path: string | undefined): Promise<Run[]> {
  if (!path || !existsSync(path)) return [];
  const { runs } = await openSaved(await fileSource(path));
  if (!runs) throw new InputError(`${path} holds a model, not a table of runs.`);
  return runs;
}

async function runLoops(args: Arguments, jobs: Job[], threads: number): Promise<void> {
  const rounds = checkNumber('--rounds', args.text('rounds'), ROUNDS_FIELD);
  const clash = ['search', 'repeats', 'user', 'save', 'runs', 'csv'].find(args.has);
  if (clash) throw new InputError(`--${clash} cannot be combined with --rounds.`);
  const data = await dataFrom(args);
  await saveWorld(args, data, jobs);
  const done = await inThreads<Round[]>(
    data,
    jobs.map((job) => ({ job, rounds })),
    threads,
  );
  const loops = done.map(({ job, value }) => ({ model: job.model, rounds: value }));
  new Set(done.flatMap(({ value }) => value.flatMap(({ warning }) => warning ?? []))).forEach((note) => warn(note));
  if (args.has('json')) printJson({ loops });
  else print(loopText(loops));
}

function jsonOf({ run, metrics, spread, validation, isChosen, members }: Summary): object {
  const { model, settings, baseline, world } = run;
  return { model, metrics, spread, baseline, validation, chosen: isChosen, repeats: members.length, settings, world };
}

export default {
  usage: 'FILE...',
  flags: {
    model: { value: 'ID,...', help: `one or more of a system, from ${MODEL_IDS.join(', ')}; by default bpr` },
    json: { help: 'print JSON' },
    sample: { help: 'use the simulated sample in place of files' },
    'click-log': { help: 'read the files as a click log' },
    test: {
      value: 'FILE',
      repeatable: true,
      help: 'test on the items that each user rated in this file, and train on all of the others',
    },
    propensities: { value: 'FILE', help: 'the chance that each user was shown each item, for UBPR, pUEBPR and UEBPR' },
    user: { value: 'ID', help: 'also list the recommendations for this user, with their explanations' },
    save: { value: 'FILE', help: 'save the model' },
    load: {
      value: 'FILE',
      help: 'recommend from a saved model, without training; files then hold the features of new users or items',
    },
    'save-world': {
      value: 'FILE',
      help: 'write the events of the semi-synthetic world as CSV, with their true chances',
    },
    'save-truth': { value: 'FILE', help: 'write its chances for every user, item and step as CSV' },
    runs: { value: 'FILE', help: 'add the runs to the table kept in this JSON file' },
    csv: { value: 'FILE', help: 'write the table of runs as CSV' },
    rounds: { value: 'N', help: 'run the feedback loop for this many rounds' },
    threads: { value: 'N', help: 'how many trainings run at once; by default one per core, up to 8' },
    ...flagsOf(SEARCH_FIELDS, SEARCH_DEFAULTS),
    ...flagsOf(FILE_FIELDS, FILE_DEFAULTS),
    ...flagsOf(LOG_FIELDS, LOG_DEFAULTS),
    ...settingFlags(),
  },
  async run(args) {
    await protectInputs(args, ['save', 'csv', ...Object.keys(WORLD_FILES)]);
    if (args.has('load')) return useSaved(args);
    const jobs = jobsFrom(args);
    const wanted = args.text('threads') ?? Math.min(8, availableParallelism());
    const threads = checkNumber('--threads', wanted, { min: 1, max: 256, integer: true });
    if (args.has('rounds')) return runLoops(args, jobs, threads);
    // Before the training, so that a wrong path costs no time.
    await keptRuns(args.text('runs'));
    const data = await dataFrom(args);
    const user = args.text('user');
    if (user !== undefined && !data.userIds.includes(user)) throw new InputError(`The data has no user ${user}.`);
    await saveWorld(args, data, jobs);

    const results = (
      await inThreads<Result>(
        data,
        jobs.map((job) => ({ job })),
        threads,
      )
    ).map(({ value }) => value);
    new Set(results.flatMap(({ notes, warnings, warning }) => notes.concat(warnings, warning ?? []))).forEach((note) =>
      warn(note),
    );
    const summaries = summarise(results);
    const first = summaries.find(({ isChosen }) => isChosen)!;
    const runs = mergedRuns(
      await keptRuns(args.text('runs')),
      results.map(({ run }) => run),
    );
    const advice = user === undefined ? undefined : await recommend(first.members[0], user);
    if (args.has('json')) printJson({ ...jsonOf(first), configurations: summaries.map(jsonOf), ...advice });
    else print([verdictOf(summaries), comparisonText(summaries), ...(advice ? [adviceText(advice)] : [])].join('\n\n'));
    if (args.has('runs')) await writeFileWhole(args.text('runs')!, [JSON.stringify(storedRuns(runs))]);
    if (args.has('csv')) await writeFileWhole(args.text('csv')!, [runsCsv(runs)]);
    if (args.has('save')) await writeFileWhole(args.text('save')!, [modelJson(first.members[0])]);
  },
} satisfies Command;
