import { FIXES_DEFAULTS, FIXES_FIELDS, fixesOf } from '../../benches/click-models/decisions/fixes.ts';
import { STUDY_FIELDS, studyOf } from '../../benches/click-models/decisions/study.ts';
import { FIX_COLUMNS, UNATTRACTIVE_COLUMNS } from '../../benches/click-models/decisions/tables.ts';
import { DEFAULT_SETTINGS } from '../../benches/click-models/settings.ts';
import type { Command } from '../command.ts';
import { flagsOf, valuesFrom } from '../field-flags.ts';
import { checksText, tableText } from '../print-results.ts';
import { READ_FLAGS, readLogFrom } from '../read-flags.ts';
import { printJson, printParts, warnOnce } from '../terminal.ts';

export default {
  usage: 'FILE...',
  flags: {
    json: { help: 'Print JSON.' },
    ...flagsOf(FIXES_FIELDS, FIXES_DEFAULTS),
    ...flagsOf(STUDY_FIELDS, DEFAULT_SETTINGS),
    ...READ_FLAGS,
  },
  async run(args) {
    const settings = valuesFrom(args, STUDY_FIELDS, DEFAULT_SETTINGS);
    const { limit } = valuesFrom(args, FIXES_FIELDS, FIXES_DEFAULTS);
    const fixes = await fixesOf(await studyOf((await readLogFrom(args)).log, settings), limit);
    for (const warning of fixes.warnings) warnOnce(warning);
    if (args.has('json')) return printJson(fixes);
    printParts([
      fixes.summary,
      checksText(fixes),
      tableText('Queries to reorder', FIX_COLUMNS, fixes.queries),
      fixes.check?.summary,
      tableText('Queries where nothing attracts', UNATTRACTIVE_COLUMNS, fixes.unattractive),
    ]);
  },
} satisfies Command;
