import { basename } from 'node:path';
import { importWarnings } from '../../formats/warnings.ts';
import { CANDIDATE_DEFAULTS } from '../../benches/click-models/decisions/candidate-options.ts';
import { changedFlags } from '../../benches/click-models/html-report/command.ts';
import { reportOn } from '../../benches/click-models/html-report/gather.ts';
import type { Command } from '../command.ts';
import { candidateFrom, candidateOptionsFrom, GRID_FLAGS, gridColumnsFrom, RANKING_FLAGS } from '../decision-flags.ts';
import { deliver, protectInputs } from '../output.ts';
import { READ_FLAGS, readLogFrom } from '../read-flags.ts';
import { COMPARISON_FLAGS, settingsFrom } from '../setting-flags.ts';

/** Those that neither the settings nor the reading options hold. */
const REPEATED = ['test', 'labels', 'titles', 'ranking', 'topics', 'by', 'grid-columns'];

export default {
  usage: 'FILE...',
  flags: {
    output: { value: 'FILE', help: 'Write here, in place of standard output.' },
    by: { value: 'COLUMN', help: 'Add a section by this column, or by day or week.' },
    ...RANKING_FLAGS,
    ...GRID_FLAGS,
    test: { value: 'FILE', repeatable: true, help: 'Compare the models on this file.' },
    ...COMPARISON_FLAGS,
    ...READ_FLAGS,
  },
  async run(args) {
    await protectInputs(args, ['output']);
    const settings = settingsFrom(args);
    const wishes = {
      candidate: await candidateFrom(args),
      testing: candidateOptionsFrom(args),
      by: args.text('by'),
      gridColumns: gridColumnsFrom(args),
    };
    const imported = await readLogFrom(args);
    const flags = {
      ...Object.fromEntries(REPEATED.map((flag) => [flag, args.all(flag)])),
      ...changedFlags(wishes.testing, CANDIDATE_DEFAULTS),
    };
    const origin = {
      name: args.files.map((file) => basename(file)).join(', '),
      warnings: importWarnings(imported),
      recipe: { files: args.files, flags, options: imported.options },
    };
    const page = await reportOn(imported.log, settings, origin, wishes);
    await deliver({ chunks: [page], warnings: () => [] }, args.text('output'));
  },
} satisfies Command;
