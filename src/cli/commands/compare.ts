import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { metricsOf, stackBlocks, totalOf, type Blocks } from '../../evaluate/blocks.ts';
import { gainOver } from '../../evaluate/gain.ts';
import { healthOf, warningsIn } from '../../evaluate/health.ts';
import { runModels, splitFor } from '../../benches/click-models/experiment.ts';
import { ranked } from '../../benches/click-models/result.ts';
import { modelsOf } from '../../benches/click-models/settings.ts';
import { formatEstimate, verdictOn } from '../../benches/click-models/verdict.ts';
import { modelsFor } from '../../models/totals.ts';
import { InputError, quoted } from '../../util/errors.ts';
import { range } from '../../util/math.ts';
import { counted, formatNumber } from '../../util/text.ts';
import type { Arguments, Command } from '../command.ts';
import { READ_FLAGS, readLogFrom } from '../read-flags.ts';
import { COMPARISON_FLAGS, settingsFrom } from '../setting-flags.ts';
import { columns, print, printJson, warn } from '../terminal.ts';

export default {
  usage: 'FOLDER | FILE...',
  flags: {
    test: { value: 'FILE', repeatable: true, help: 'Train on all of FILE... and score all of this file.' },
    reference: { value: 'ID', help: 'The model that gains are measured over. Default: the first of --models.' },
    'by-rank': { help: 'Also print the perplexity gain at each rank.' },
    json: { help: 'Print JSON, with the gain of each model over each other.' },
    ...COMPARISON_FLAGS,
    ...READ_FLAGS,
  },
  async run(args) {
    const settings = settingsFrom(args);
    let models = modelsOf(settings);
    let referenceId = args.text('reference') ?? models[0].id;
    if (models.length < 2) throw new InputError('Name at least two models with --models.');
    if (!models.some(({ id }) => id === referenceId))
      throw new InputError(`The reference ${quoted(referenceId)} is not among --models.`);

    const pairs = await pairsOf(args);
    const scored: Blocks[][] = models.map(() => []);
    let isHeldOut = true;
    const warnings = new Set<string>();
    for (const { train, test } of pairs) {
      warn(`Fitting on ${train.join(', ')}${test.length ? `, scoring on ${test.join(', ')}` : ''}.`);
      const split = splitFor((await readLogFrom(args, train, test)).log, settings);
      const { alarms = [] } = split.train.vocabulary;
      for (const warning of warningsIn(healthOf(split))) {
        warnings.add(warning);
        if (!alarms.includes(warning)) warn(warning);
      }
      const { fitting, skipped } = modelsFor(models, split.train.vocabulary);
      if (skipped) warn(skipped);
      if (!args.has('reference')) referenceId = fitting[0].id;
      models = fitting;
      if (models.length < 2 || !models.some(({ id }) => id === referenceId)) {
        throw new InputError('Totals can compare only models that need no sessions, such as --models rctr,dctr,pbm.');
      }
      isHeldOut &&= split.source !== 'none';
      let index = 0;
      for await (const { result } of runModels(split, settings, { keeps: 'scores' }))
        scored[index++].push(result.score.blocks);
    }
    const contestants = models.map((model, index) => {
      const blocks = pairs.length > 1 ? stackBlocks(scored[index]) : scored[index][0];
      return { model, score: { ...metricsOf(totalOf(blocks)), blocks } };
    });
    const { verdict, recommended } = verdictOn(contestants, isHeldOut, settings.seed);
    const references = contestants.filter(
      ({ model }) => model.id === referenceId || (args.has('json') && !args.has('reference')),
    );
    const gains = references.flatMap((over) =>
      ranked(contestants)
        .filter((other) => other !== over)
        .map(({ model, score }) => ({
          model,
          score,
          over: over.model,
          gain: gainOver(score.blocks, over.score.blocks, settings.seed),
        })),
    );

    if (args.has('json')) {
      return printJson({
        verdict,
        recommended,
        warnings: [...warnings],
        resampled: pairs.length > 1 ? 'files' : 'sessions',
        models: contestants.map(({ model, score }) => ({ model: model.id, ...metricsOf(totalOf(score.blocks)) })),
        gains: gains.map(({ model, over, gain }) => ({ model: model.id, over: over.id, ...gain })),
      });
    }
    const rows = gains.map(({ model, score, gain }) => [
      model.label,
      formatNumber(score.logLikelihood, 5),
      formatEstimate(gain.logLikelihood),
      formatNumber(score.perplexity, 5),
      formatEstimate(gain.perplexity),
    ]);
    const [{ model, score }] = references;
    print(
      `${verdict}\n\nGains over ${model.label}, with 95% intervals over ${pairs.length > 1 ? counted(pairs.length, 'pair') + ' of files' : 'test sessions'}:\n`,
    );
    print(
      columns([
        ['model', 'log-likelihood', 'gain', 'perplexity', 'gain'],
        ...rows,
        [model.label, formatNumber(score.logLikelihood, 5), '', formatNumber(score.perplexity, 5), ''],
      ]),
    );
    if (!args.has('by-rank')) return;
    const byRank = range(score.blocks.depth).map((k) => [
      String(k + 1),
      ...gains.map(({ gain }) => formatEstimate(gain.perplexityByRank[k])),
    ]);
    print(`\n${columns([['rank', ...gains.map((entry) => entry.model.label)], ...byRank])}`);
  },
} satisfies Command;

/** A folder's files in name order are train, test, train, test... */
async function pairsOf(args: Arguments): Promise<{ train: string[]; test: string[] }[]> {
  const [folder] = args.files;
  const isFolder = args.files.length === 1 && (await stat(folder).catch(() => null))?.isDirectory();
  if (!isFolder) return [{ train: args.files, test: args.all('test') }];
  const entries = await readdir(folder, { withFileTypes: true });
  const names = entries
    .filter((entry) => !entry.isDirectory() && !entry.name.startsWith('.'))
    .map(({ name }) => name)
    .sort(new Intl.Collator('en', { numeric: true }).compare);
  // The parts of one table are one log.
  if (names.some((name) => /^(_SUCCESS$|part-\d)/.test(name))) return [{ train: args.files, test: args.all('test') }];
  if (args.has('test')) throw new InputError('A folder holds its own test files. Leave out --test.');
  if (!names.length || names.length % 2) {
    throw new InputError(
      `${folder} holds ${counted(names.length, 'file')}. They are taken in name order as (train, test) pairs, so their number must be even.`,
    );
  }
  return range(names.length / 2).map((pair) => {
    const both = names.slice(2 * pair, 2 * pair + 2);
    // "test" sorts before "train".
    if (both[0].replace(/test/i, 'train').toLowerCase() === both[1].toLowerCase()) both.reverse();
    return { train: [join(folder, both[0])], test: [join(folder, both[1])] };
  });
}
