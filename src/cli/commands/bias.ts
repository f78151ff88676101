import { CROSS_CHECKS } from '../../evaluate/bias/cross-checks.ts';
import { shownRanks } from '../../evaluate/bias/words.ts';
import { writePropensities } from '../../formats/write/parameters.ts';
import { BIAS_FIELDS, biasReportOf, type BiasReport } from '../../lab/bias-report.ts';
import { DEFAULT_SETTINGS } from '../../lab/settings.ts';
import { formatNumber } from '../../util/text.ts';
import type { Command } from '../command.ts';
import { flagsOf, valuesFrom } from '../field-flags.ts';
import { protectInputs, writeFileWhole } from '../output.ts';
import { READ_FLAGS, readLogFrom } from '../read-flags.ts';
import { columns, print, printJson, warn } from '../terminal.ts';

function biasText(report: BiasReport): string {
  const { summary, crossChecks, assumptions } = report;
  const figure = (value: number | null): string => formatNumber(value, 3);
  const rows = shownRanks(report).map(({ rank, value, low, high }) => [
    String(rank),
    value === null ? 'not identified' : figure(value),
    value === null || low === high ? '' : `${figure(low)} to ${figure(high)}`,
    ...Object.values(crossChecks).map((curve) => figure(curve[rank - 1])),
  ]);
  const table = columns([['rank', 'examination', '95% interval', ...Object.values(CROSS_CHECKS)], ...rows]);
  return `${summary}\n\n${table}\n\n${assumptions}`;
}

export default {
  usage: 'FILE...',
  flags: {
    json: { help: 'Print JSON.' },
    propensities: { value: 'FILE', help: 'Write the curve as CSV, with inverse weights and intervals.' },
    ...flagsOf(BIAS_FIELDS, DEFAULT_SETTINGS),
    ...READ_FLAGS,
  },
  async run(args) {
    await protectInputs(args, ['propensities']);
    const settings = valuesFrom(args, BIAS_FIELDS, DEFAULT_SETTINGS);
    const report = biasReportOf((await readLogFrom(args)).log, settings);
    for (const warning of report.warnings) warn(warning);
    if (args.has('json')) printJson(report);
    else print(biasText(report));
    const path = args.text('propensities');
    if (path) await writeFileWhole(path, [writePropensities(report)]);
  },
} satisfies Command;
