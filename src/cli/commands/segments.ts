import { segmentsReport } from '../../benches/click-models/decisions/segments.ts';
import { STUDY_FIELDS } from '../../benches/click-models/decisions/study.ts';
import { probeRank, segmentColumns } from '../../benches/click-models/decisions/tables.ts';
import { DEFAULT_SETTINGS } from '../../benches/click-models/settings.ts';
import { InputError } from '../../util/errors.ts';
import type { Command } from '../command.ts';
import { flagsOf, valuesFrom } from '../field-flags.ts';
import { tableText } from '../print-results.ts';
import { READ_FLAGS, readLogFrom } from '../read-flags.ts';
import { printJson, printParts, warnOnce } from '../terminal.ts';

export default {
  usage: 'FILE... --by COLUMN',
  flags: {
    by: { value: 'COLUMN', help: 'A column such as the device; or day, or week.' },
    json: { help: 'Print JSON, with the whole curve of each segment.' },
    ...flagsOf(STUDY_FIELDS, DEFAULT_SETTINGS),
    ...READ_FLAGS,
  },
  async run(args) {
    const settings = valuesFrom(args, STUDY_FIELDS, DEFAULT_SETTINGS);
    const by = args.text('by');
    if (!by) throw new InputError('Say what to divide the log by: --by COLUMN, --by day or --by week.');
    const { log } = await readLogFrom(args);
    const report = await segmentsReport(log, settings, by);
    const { segments, warnings } = report;
    for (const warning of warnings) warnOnce(warning);
    if (args.has('json')) return printJson(report);
    printParts([
      tableText(`By ${by}`, segmentColumns(by, probeRank(segments), log.vocabulary.isTotals), segments),
      'In brackets are 95% intervals. Looks are relative to rank 1.',
    ]);
  },
} satisfies Command;
