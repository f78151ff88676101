import { writeMapping } from '../../formats/mapping/saved-mapping.ts';
import type { TablePreview } from '../../formats/options.ts';
import { describeJoin } from '../../formats/warnings.ts';
import { documentLabel } from '../../log/names.ts';
import { overviewOf, type ReadSearch } from '../../log/overview.ts';
import { outcomeCounts, statisticsOf } from '../../log/statistics.ts';
import { quoted } from '../../util/errors.ts';
import { sum } from '../../util/math.ts';
import { formatCount, formatPercent, formatTime, listed } from '../../util/text.ts';
import type { Command } from '../command.ts';
import { protectInputs, writeFileWhole } from '../output.ts';
import { READ_FLAGS, readLogFrom, warningsOf } from '../read-flags.ts';
import { columns, print, printJson } from '../terminal.ts';

function rolesOf(table?: TablePreview): [string, string][] {
  return Object.entries(table?.columns ?? {}).filter((entry): entry is [string, string] => entry[1] !== null);
}

function searchText({ query, count, results }: ReadSearch): string {
  const shown = results.map(
    ({ rank, clicked, ...name }) => `${rank}:${quoted(documentLabel(name)).slice(1, -1)}${clicked ? '*' : ''}`,
  );
  return `${quoted(query)} ${shown.join(' ')}${count === 1 ? '' : ` (${formatCount(count)} times)`}`;
}

export default {
  usage: 'FILE...',
  flags: {
    json: { help: 'print JSON' },
    'save-mapping': { value: 'FILE', help: 'save how the files were read, for --mapping or the page' },
    ...READ_FLAGS,
  },
  async run(args) {
    await protectInputs(args, ['save-mapping']);
    const imported = await readLogFrom(args);
    const { log, format, formatLabel, table, actions, labels, join, foldable, outcomeChoices, options } = imported;
    if (args.has('save-mapping'))
      await writeFileWhole(args.text('save-mapping')!, [writeMapping(options, table, actions)]);
    const { sessions, queries, pairs, clicks, results: impressions, clickRateByRank } = statisticsOf(log);
    const { featureNames: features, isTotals } = log.vocabulary;
    const { period, columns: kept, searches, searchesWithoutResults } = overviewOf(log);
    const outcomes = outcomeCounts(log);
    const after = {
      outcomes: outcomes && sum(outcomes),
      outcomeChoices: outcomeChoices?.length ? outcomeChoices : undefined,
      titles: log.titles?.size,
    };
    if (args.has('json')) {
      const mapping = table && {
        columns: Object.fromEntries(rolesOf(table)),
        clickColumns: table.clickTable && Object.fromEntries(rolesOf(table.clickTable)),
        features,
        kept,
      };
      const counts = { sessions, queries, pairs, clicks, impressions };
      const times = period && { since: new Date(period[0]), until: new Date(period[1]) };
      const warnings = warningsOf(imported);
      return printJson({
        format,
        ...counts,
        searchesWithoutResults,
        clickRateByRank,
        warnings,
        ...mapping,
        actions,
        labels,
        join,
        foldable,
        ...after,
        ...times,
      });
    }
    const counts = { ...(isTotals ? { impressions } : { sessions }), queries, pairs, clicks };
    const names = (key: 'counted' | 'shown'): string =>
      (actions ?? []).flatMap((action) => (action[key] ? action.name : [])).join(', ');
    const facts = [
      ['format', formatLabel],
      ...Object.entries(counts).map(([name, count]) => [name, formatCount(count)]),
      ['searches without results', searchesWithoutResults ? formatCount(searchesWithoutResults) : ''],
      ['click rate by rank', clickRateByRank.map((rate) => formatPercent(rate)).join(' ')],
      ['period (UTC)', period?.map(formatTime).join(' until ') ?? ''],
      ...rolesOf(table).map(([role, name]) => [`${role} column`, name]),
      [
        'table of clicks',
        rolesOf(table?.clickTable)
          .map((entry) => entry.join('='))
          .join(' '),
      ],
      ['features', features.join(', ')],
      ...kept.map(({ name, values }) => [
        `kept: ${name}`,
        listed(
          values.flatMap(({ value, sessions: some }) => (some ? quoted(value) : [])),
          8,
        ),
      ]),
      ['shown actions', names('shown')],
      ['click actions', names('counted')],
      ['outcomes', after.outcomes ? formatCount(after.outcomes) : ''],
      ['could be the --outcome', after.outcomes ? '' : listed(outcomeChoices ?? [])],
      ['titles', after.titles ? formatCount(after.titles) : ''],
      ['join', join ? describeJoin(join) : ''],
      ['labels', labels ? `${formatCount(labels.matched)} of ${formatCount(labels.read)} match a pair` : ''],
      ...searches.map((search, at) => [at ? '' : 'as read (* clicked)', searchText(search)]),
    ];
    print(columns(facts.filter(([, value]) => value)));
  },
} satisfies Command;
