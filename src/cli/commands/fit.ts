import { basename } from 'node:path';
import { disagreementOf } from '../../evaluate/bias/words.ts';
import { warningsIn } from '../../evaluate/health.ts';
import type { SavedModel } from '../../formats/saved/saved.ts';
import { writeSaved } from '../../formats/saved/write.ts';
import { writeParameters, writePropensities } from '../../formats/write/parameters.ts';
import { TABLE_FORMATS, type TableFormat } from '../../formats/write/table.ts';
import { runModels, splitFor } from '../../benches/click-models/experiment.ts';
import { reportOf, writeComparison } from '../../benches/click-models/report.ts';
import { caveatsOf, type ModelResult } from '../../benches/click-models/result.ts';
import { modelsOf } from '../../benches/click-models/settings.ts';
import type { SplitSummary } from '../../benches/click-models/split-summary.ts';
import { verdictOn } from '../../benches/click-models/verdict.ts';
import { modelsFor } from '../../models/totals.ts';
import { checkChoice } from '../../util/errors.ts';
import { sum } from '../../util/math.ts';
import { formatSeconds } from '../../util/text.ts';
import type { Command } from '../command.ts';
import { collectGarbage } from '../garbage.ts';
import { writeFileWhole, protectInputs } from '../output.ts';
import { comparisonText } from '../print-results.ts';
import { READ_FLAGS, readLogFrom } from '../read-flags.ts';
import { COMPARISON_FLAGS, settingsFrom } from '../setting-flags.ts';
import { print, printJson, warn, warnOnce } from '../terminal.ts';

export default {
  usage: 'FILE...',
  flags: {
    test: { value: 'FILE', repeatable: true, help: 'Train on all of FILE... and score all of this file.' },
    json: { help: 'Print JSON.' },
    table: { value: 'csv|md|tex', help: 'Print the comparison as CSV, Markdown or LaTeX.' },
    save: { value: 'FILE', help: 'Save the experiment, with its fitted models.' },
    propensities: {
      value: 'FILE',
      help: 'Write the measured position bias as CSV, as clicklab bias does.',
    },
    parameters: { value: 'FILE', help: 'Write the parameters that are not by pair as CSV.' },
    ...COMPARISON_FLAGS,
    ...READ_FLAGS,
  },
  async run(args) {
    await protectInputs(args, ['save', 'propensities', 'parameters']);
    const settings = settingsFrom(args);
    const table =
      args.has('table') && checkChoice('--table', args.text('table'), Object.keys(TABLE_FORMATS) as TableFormat[]);
    const [savePath, propensitiesPath, parametersPath] = ['save', 'propensities', 'parameters'].map(args.text);
    // Only saving needs the whole log after the split, so otherwise its memory is let go.
    const { split, dictionary } = await readLogFrom(args).then(({ log }) => ({
      split: splitFor(log, settings),
      dictionary: savePath ? log : null,
    }));
    collectGarbage();
    const { skipped } = modelsFor(modelsOf(settings), split.train.vocabulary);
    let summary!: SplitSummary;
    const onSummary = (own: SplitSummary): void => {
      for (const warning of warningsIn((summary = own).health)) warnOnce(warning);
      if (skipped) warn(skipped);
    };

    const results: ModelResult[] = [];
    const models: SavedModel[] = [];
    for await (const { fit, result } of runModels(split, settings, {
      keeps: savePath ? 'intervals' : 'scores',
      onSummary,
    })) {
      warn(`Fitted ${result.model.label} in ${formatSeconds(fit.training.seconds)}.`);
      for (const caveat of caveatsOf(result, summary.test.sessionsByClicks.length > 2)) warn(caveat);
      results.push(result);
      if (savePath) models.push({ ...fit, metrics: result.score });
    }

    const { bias, health, labelBaselines: baselines } = summary;
    const { verdict, recommended } = verdictOn(results, split.source !== 'none', settings.seed);
    for (const { model, score } of results.filter(({ model }) => [recommended, 'pbm'].includes(model.id))) {
      const disagreement = disagreementOf(bias, model.label, score.examinationByRank);
      if (disagreement) warn(disagreement);
    }
    if (args.has('json')) {
      const sessions = {
        trainSessions: sum(split.train.count),
        testSessions: split.source === 'none' ? 0 : sum(split.test.count),
      };
      const grades = split.train.vocabulary.pairGrade ? summary.grades : undefined;
      printJson({
        verdict,
        recommended,
        ...sessions,
        reliable: bias.reliable,
        checks: bias.checks,
        health: health.map(({ text }) => text),
        warnings: warningsIn(health).concat(skipped ?? []),
        grades,
        labelBaselines: grades && baselines,
        models: results.map(reportOf),
      });
    } else {
      print(table ? writeComparison(table, results).trimEnd() : `${verdict}\n\n${comparisonText(results, baselines)}`);
    }

    if (savePath && dictionary) {
      const source = args.files.map((file) => basename(file)).join(', ');
      await writeFileWhole(savePath, writeSaved({ source, settings: { ...settings }, dictionary, models }));
    }
    if (propensitiesPath) await writeFileWhole(propensitiesPath, [writePropensities(bias)]);
    if (parametersPath) await writeFileWhole(parametersPath, [writeParameters(results.map(reportOf))]);
  },
} satisfies Command;
