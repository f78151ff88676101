import type { PositionBias } from '../../evaluate/bias/bias.ts';
import { biasSummary, shownRanks } from '../../evaluate/bias/words.ts';
import type { Parameters } from '../../evaluate/parameters.ts';
import { intervalOf, tableReader } from '../../evaluate/relevance.ts';
import { documentText, queryText, regionOf, type ClickLog } from '../../log/click-log.ts';
import { pairsOf } from '../../log/dictionary.ts';
import type { FittedModel } from '../../models/fitted.ts';
import { isPairwise } from '../../models/model.ts';
import { csvLine, toCsv, type Cell } from './csv.ts';

/**
 * The measured position bias with its 95% intervals. A rank that is not identified has empty cells. A
 * curve that is not reliable has no intervals, and a last column that says so.
 */
export function writePropensities(bias: PositionBias): string {
  const warning = bias.reliable ? [] : [biasSummary(bias)];
  const rows = shownRanks(bias).map(({ rank, value, low, high }) => [
    rank,
    ...(value ? [value, 1 / value, low ?? '', high ?? ''] : ['', '', '', '']),
    ...warning,
  ]);
  return toCsv(['rank', 'examination', 'inverse_weight', 'low', 'high', ...warning.map(() => 'warning')], rows);
}

/** The small tables, a row per entry. A list's first place is numbered 1, and within it the next from 0. */
export function writeParameters(models: readonly { label: string; parameters: Parameters }[]): string {
  const rowsOf = (value: Parameters[string], path: string[], first: number): Cell[][] => {
    if (typeof value === 'number') return [[path.join('/'), value]];
    if (Array.isArray(value))
      return value.flatMap((inner, place) => rowsOf(inner, [...path, String(place + first)], 0));
    return Object.entries(value).flatMap(([key, inner]) => rowsOf(inner, [...path, key], first));
  };
  const rows = models.flatMap(({ label, parameters }) =>
    Object.entries(parameters).flatMap(([name, value]) => rowsOf(value, [], 1).map((row) => [label, name, ...row])),
  );
  return toCsv(['model', 'parameter', 'entry', 'value'], rows);
}

/** The by-pair tables as fitted, with their 90% intervals: CSV for spreadsheets, or a JSON list. */
export function* writePairTables(fitted: FittedModel, log: ClickLog, format: 'csv' | 'json'): Generator<string> {
  const tables = fitted.model.tables.flatMap(({ name, by }, index) =>
    isPairwise(by) ? [{ name, read: tableReader(fitted, index, log) }] : [],
  );
  const header = [
    'query',
    'region',
    'document',
    ...tables.flatMap(({ name }) => [name, `${name}_low`, `${name}_high`]),
  ];
  yield format === 'csv' ? csvLine(header) : '[';
  for (let query = 0; query < log.vocabulary.queries; query++) {
    const texts = [queryText(log, query), regionOf(log, query)];
    for (const pair of pairsOf(log, query)) {
      const figures = tables
        .map(({ read }) => intervalOf(read(pair)))
        .flatMap(({ value, low, high }) => [value, low, high]);
      const cells = [...texts, documentText(log, pair), ...figures];
      yield format === 'csv'
        ? csvLine(cells)
        : `${pair ? ',' : ''}\n${JSON.stringify(Object.fromEntries(header.map((name, i) => [name, cells[i]])))}`;
    }
  }
  if (format === 'json') yield '\n]\n';
}
