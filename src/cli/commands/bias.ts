import { CROSS_CHECKS } from '../../evaluate/bias/cross-checks.ts';
import { shownRanks } from '../../evaluate/bias/words.ts';
import { writePropensities } from '../../formats/write/parameters.ts';
import { BIAS_FIELDS, biasReportOf, type BiasReport, type Grid } from '../../benches/click-models/bias-report.ts';
import { DEFAULT_SETTINGS } from '../../benches/click-models/settings.ts';
import { quoted } from '../../util/errors.ts';
import { range } from '../../util/math.ts';
import { formatNumber } from '../../util/text.ts';
import type { Command } from '../command.ts';
import { GRID_FLAGS, gridColumnsFrom } from '../decision-flags.ts';
import { flagsOf, valuesFrom } from '../field-flags.ts';
import { checksText } from '../print-results.ts';
import { protectInputs, writeFileWhole } from '../output.ts';
import { READ_FLAGS, readLogFrom } from '../read-flags.ts';
import { columns, print, printJson, warnOnce } from '../terminal.ts';

function biasText(report: BiasReport): string {
  const { summary, crossChecks } = report;
  const figure = (value: number | null): string => formatNumber(value, 3);
  const rows = shownRanks(report).map(({ rank, value, low, high }) => [
    String(rank),
    value === null ? 'not identified' : figure(value),
    value === null || (low !== null && low === high)
      ? ''
      : low === null
        ? 'not reliable'
        : `${figure(low)} to ${figure(high)}`,
    ...Object.values(crossChecks).map((curve) => figure(curve[rank - 1])),
  ]);
  const table = columns([['rank', 'examination', '95% interval', ...Object.values(CROSS_CHECKS)], ...rows]);
  return `${summary}\n\n${table}`;
}

function gridText({ columns: width, examination }: Grid): string {
  const rows = examination.map((cells) => range(width).map((column) => formatNumber(cells[column]?.value, 2)));
  return `In the grid of ${width} columns:\n${columns(rows)}`;
}

export default {
  usage: 'FILE...',
  flags: {
    json: { help: 'Print JSON.' },
    by: {
      value: 'COLUMN',
      help: 'Also measure it for each value of this column, such as the device; or for each day or week.',
    },
    ...GRID_FLAGS,
    propensities: { value: 'FILE', help: 'Write the curve as CSV, with inverse weights and intervals.' },
    ...flagsOf(BIAS_FIELDS, DEFAULT_SETTINGS),
    ...READ_FLAGS,
  },
  async run(args) {
    await protectInputs(args, ['propensities']);
    const settings = valuesFrom(args, BIAS_FIELDS, DEFAULT_SETTINGS);
    const report = biasReportOf((await readLogFrom(args)).log, settings, args.text('by'), gridColumnsFrom(args));
    for (const warning of report.warnings) warnOnce(warning);
    const segments = (report.segments ?? []).map((segment) => {
      const title = `${args.text('by')} ${quoted(segment.name)}`;
      for (const warning of segment.warnings)
        if (!report.warnings.includes(warning)) warnOnce(`For ${title}: ${warning}`);
      return `For ${title}: ${biasText(segment)}`;
    });
    if (args.has('json')) printJson(report);
    else
      print(
        [
          biasText(report),
          checksText(report),
          ...(report.grids ?? []).map(gridText),
          ...segments,
          report.assumptions,
        ].join('\n\n'),
      );
    const path = args.text('propensities');
    if (path) await writeFileWhole(path, [writePropensities(report)]);
  },
} satisfies Command;
