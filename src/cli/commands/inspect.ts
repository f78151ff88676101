import { describeOddity } from '../../log/report.ts';
import { statisticsOf } from '../../log/statistics.ts';
import { formatCount, formatPercent } from '../../util/text.ts';
import type { Command } from '../command.ts';
import { READ_FLAGS, readLogFrom } from '../read-flags.ts';
import { columns, print, printJson } from '../terminal.ts';

export default {
  usage: 'FILE...',
  flags: { json: { help: 'print JSON' }, ...READ_FLAGS },
  async run(args) {
    const { log, format, formatLabel, oddities } = await readLogFrom(args);
    const { sessions, queries, pairs, clicks, clickRateByRank } = statisticsOf(log);
    const counts = { sessions, queries, pairs, clicks };
    if (args.has('json'))
      return printJson({ format, ...counts, clickRateByRank, warnings: oddities.map(describeOddity) });
    print(
      columns([
        ['format', formatLabel],
        ...Object.entries(counts).map(([name, count]) => [name, formatCount(count)]),
        ['click rate by rank', clickRateByRank.map((rate) => formatPercent(rate)).join(' ')],
      ]),
    );
  },
} satisfies Command;
