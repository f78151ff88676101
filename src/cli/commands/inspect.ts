import { statisticsOf } from '../../log/statistics.ts';
import { formatCount, formatPercent } from '../../util/text.ts';
import type { Command } from '../command.ts';
import { READ_FLAGS, readLogFrom, warningsOf } from '../read-flags.ts';
import { columns, print, printJson } from '../terminal.ts';

export default {
  usage: 'FILE...',
  flags: { json: { help: 'print JSON' }, ...READ_FLAGS },
  async run(args) {
    const imported = await readLogFrom(args);
    const { log, format, formatLabel, table, actions, labels } = imported;
    const { sessions, queries, pairs, clicks, clickRateByRank } = statisticsOf(log);
    const counts = { sessions, queries, pairs, clicks };
    const roles = Object.entries(table?.columns ?? {}).filter(([, name]) => name !== null);
    const features = log.vocabulary.featureNames;
    if (args.has('json')) {
      const mapping = table && { columns: Object.fromEntries(roles), features };
      const warnings = warningsOf(imported);
      return printJson({ format, ...counts, clickRateByRank, warnings, ...mapping, actions, labels });
    }
    const counted = actions?.filter((action) => action.counted).map(({ name }) => name) ?? [];
    const facts = [
      ['format', formatLabel],
      ...Object.entries(counts).map(([name, count]) => [name, formatCount(count)]),
      ['click rate by rank', clickRateByRank.map((rate) => formatPercent(rate)).join(' ')],
      ...roles.map(([role, name]) => [`${role} column`, String(name)]),
      ['features', features.join(', ')],
      ['click actions', counted.join(', ')],
      ['labels', labels ? `${formatCount(labels.matched)} of ${formatCount(labels.read)} match a pair` : ''],
    ];
    print(columns(facts.filter(([, value]) => value)));
  },
} satisfies Command;
