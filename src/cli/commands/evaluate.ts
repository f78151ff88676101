import { testCandidate } from '../../benches/click-models/decisions/evaluation.ts';
import { STUDY_FIELDS } from '../../benches/click-models/decisions/study.ts';
import { CHANGE_COLUMNS, supportFacts } from '../../benches/click-models/decisions/tables.ts';
import { DEFAULT_SETTINGS } from '../../benches/click-models/settings.ts';
import { InputError } from '../../util/errors.ts';
import type { Command } from '../command.ts';
import { candidateFrom, candidateOptionsFrom, RANKING_FLAGS } from '../decision-flags.ts';
import { flagsOf, valuesFrom } from '../field-flags.ts';
import { checksText, tableText } from '../print-results.ts';
import { READ_FLAGS, readLogFrom } from '../read-flags.ts';
import { columns, printJson, printParts, warnOnce } from '../terminal.ts';

const LISTED = 5;

export default {
  usage: 'FILE... --ranking FILE',
  flags: { ...RANKING_FLAGS, json: { help: 'Print JSON.' }, ...flagsOf(STUDY_FIELDS, DEFAULT_SETTINGS), ...READ_FLAGS },
  async run(args) {
    const settings = valuesFrom(args, STUDY_FIELDS, DEFAULT_SETTINGS);
    const options = candidateOptionsFrom(args);
    const candidate = await candidateFrom(args);
    if (!candidate) throw new InputError('Name the ranking to test, with --ranking FILE.');
    const evaluation = await testCandidate(candidate, (await readLogFrom(args)).log, settings, options);
    const { verdict, winners, losers, backtest, assumptions, warnings } = evaluation;
    for (const warning of warnings) warnOnce(warning);
    if (args.has('json')) return printJson(evaluation);
    printParts([
      verdict,
      checksText(evaluation),
      columns(supportFacts(evaluation)),
      tableText('Queries that win', CHANGE_COLUMNS, winners.slice(0, LISTED)),
      tableText('Queries that lose', CHANGE_COLUMNS, losers.slice(0, LISTED)),
      `Backtest: ${backtest.summary}`,
      assumptions,
    ]);
  },
} satisfies Command;
