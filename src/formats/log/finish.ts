import type { ClickLog, EmptySearches } from '../../log/click-log.ts';
import type { OpenColumn } from '../../log/context.ts';
import { EMPTY_QUERY } from '../../log/report.ts';
import { gather, indices } from '../../util/arrays.ts';
import { sum } from '../../util/math.ts';
import { formatCount } from '../../util/text.ts';
import { MOST_KEPT_VALUES } from '../events/searches.ts';
import { askedColumns } from '../mapping/guess/kept.ts';
import type { Labels } from '../mapping/labels.ts';
import type { Plan } from '../mapping/plan.ts';
import { addTitle, type Titles } from '../mapping/titles.ts';
import { about, raise, type Reading } from '../reading.ts';
import { applyFilters, filtersOf, type Filter } from './filter.ts';
import { applyLabels } from './labels.ts';
import { checkOutcome } from './outcomes.ts';
import { checkLog } from './plausible.ts';
import { applyTitles } from './titles.ts';

/** Filters the sessions that were read, grades and titles them, and checks that the log is plausible. */
export async function finishLog(
  reading: Reading,
  {
    plan,
    labelled,
    titled,
    withoutQuery,
  }: { plan?: Plan; labelled: Labels[]; titled: Titles[]; withoutQuery: number[] },
): Promise<{ log: ClickLog; labels?: { read: number; matched: number } }> {
  const { builder, context, options } = reading;
  const start = builder.shown.start.slice(0, builder.rows + 1);
  const passing = applyFilters(reading, [...queryFilter(reading, withoutQuery), ...filtersOf(reading)]);
  const asked = askedColumns(options).map((name) => name.toLowerCase());
  const isKept = ({ name, values, varies }: OpenColumn): boolean =>
    asked.includes(name.toLowerCase()) || (!varies && values.size <= MOST_KEPT_VALUES);
  const rows = passing.filter((row) => builder.hasResults(row));
  const empty = passing.filter((row) => !builder.hasResults(row));
  const withoutResults = empty.length ? emptySearches(reading, empty, isKept) : undefined;
  if (rows.length < builder.rows) builder.keepRows(rows);
  const labels = { read: 0, matched: 0 };
  for (const file of labelled) {
    const { read, matched } = await about(file.table.file, builder.report, () => applyLabels(file, builder));
    labels.read += read;
    labels.matched += matched;
  }
  const log = builder.finish();
  log.context = context.finish({ rows, start, rank: log.rank }, isKept);
  log.withoutResults = withoutResults;
  if (plan?.mappings[0].holds === 'totals')
    markTotals(
      log,
      rows.map((row) => context.distance.get(row)),
    );
  for (const file of titled) await about(file.table.file, builder.report, () => applyTitles(file, log, builder.report));
  for (const [document, title] of reading.titles) addTitle((log.titles ??= new Map()), document, title);

  checkOutcome(log, reading, plan);
  checkLog(log, reading, plan);
  if (reading.alarms.size) log.vocabulary.alarms = [...reading.alarms];
  return { log, labels: labelled.length ? labels : undefined };
}

function emptySearches(
  { builder, context }: Reading,
  rows: Int32Array,
  isKept: (column: OpenColumn) => boolean,
): EmptySearches {
  const { start, query, count } = builder.shown;
  const counts = gather(count, rows);
  builder.report.file = '';
  builder.report.note('searches without results, kept but not fitted', 0, undefined, sum(counts));
  return {
    query: Array.from(rows, (row) => builder.queryText(query[row])),
    region: Array.from(rows, (row) => builder.regionName(query[row])),
    count: counts,
    context: context.finish({ rows, start, rank: new Uint16Array(0) }, isKept),
  };
}

/** The latest clicks are kept only if every file gives them. */
function markTotals(log: ClickLog, distances: Int32Array): void {
  log.vocabulary.isTotals = true;
  if (distances.includes(-1)) return;
  log.vocabulary.hasClicksAbove = true;
  log.clickAbove = log.rank.map((rank, row) => distances[row] && rank + 1 - distances[row]);
}

/** Lists that came from no search are left out, unless there are no others. */
function queryFilter(reading: Reading, withoutQuery: number[]): Filter[] {
  const { builder } = reading;
  if (!withoutQuery.length) return [];
  const lists = indices(builder.rows).filter((row) => builder.hasResults(row)).length;
  if (withoutQuery.length === lists) {
    builder.report.note(EMPTY_QUERY, 0, undefined, lists);
    return [];
  }
  const unwanted = new Set(withoutQuery);
  const { start, click } = builder.shown;
  let clicks = 0;
  for (const row of unwanted) for (let i = start[row]; i < start[row + 1]; i++) clicks += click[i] & 1;
  builder.report.file = '';
  if (reading.join) reading.join.found -= clicks;
  if (clicks) builder.report.note('clicks on lists without a query, left out', 0, undefined, clicks);
  if (unwanted.size > lists / 2) {
    const share = `${formatCount(unwanted.size)} of ${formatCount(lists)}`;
    raise(reading, [
      `${share} lists name no query and were left out. If they are searches and not category pages, add their queries to the export.`,
    ]);
  }
  const filter = {
    kind: 'lists without a query, left out',
    passes: (row: number) => !unwanted.has(row),
    lack: 'names a query',
  };
  return [filter];
}
