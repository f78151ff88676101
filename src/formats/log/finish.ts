import type { ClickLog } from '../../log/click-log.ts';
import { EMPTY_QUERY } from '../../log/report.ts';
import { formatCount } from '../../util/text.ts';
import { MOST_KEPT_VALUES } from '../events/searches.ts';
import { askedColumns } from '../mapping/guess/kept.ts';
import type { Labels } from '../mapping/labels.ts';
import { formatOf } from '../mapping/mapping.ts';
import type { Plan } from '../mapping/plan.ts';
import { mappingNeeded } from '../mapping/preview.ts';
import { about, raise, WHAT_TO_LOG, type Reading } from '../reading.ts';
import { applyFilters, filtersOf, type Filter } from './filter.ts';
import { applyLabels } from './labels.ts';
import { logAlarms, shapeOf, type Shape } from './plausible.ts';

/** Filters the sessions that were read, grades them, and checks that the log is plausible. */
export async function finishLog(
  reading: Reading,
  { plan, labelled, withoutQuery }: { plan?: Plan; labelled: Labels[]; withoutQuery: number[] },
): Promise<{ log: ClickLog; labels?: { read: number; matched: number } }> {
  const { builder, context, options } = reading;
  const rows = applyFilters(reading, [...queryFilter(reading, withoutQuery), ...filtersOf(reading)]);
  const labels = { read: 0, matched: 0 };
  for (const file of labelled) {
    const { read, matched } = await about(file.table.file, builder.report, () => applyLabels(file, builder));
    labels.read += read;
    labels.matched += matched;
  }
  const log = builder.finish();
  const asked = askedColumns(options).map((name) => name.toLowerCase());
  log.context = context.finish(
    rows,
    ({ name, values, varies }) => asked.includes(name.toLowerCase()) || (!varies && values.size <= MOST_KEPT_VALUES),
  );
  if (plan?.mappings[0].holds === 'totals') log.vocabulary.isTotals = true;

  const shape = shapeOf(log);
  if (plan) refuseNonsense(plan, log, shape, reading);
  raise(reading, logAlarms(log, shape, reading));
  const empty = builder.report.find(EMPTY_QUERY)?.count ?? 0;
  if (plan && empty >= 10 && empty > log.rows / 2) raise(reading, [`${formatCount(empty)} ${NO_QUERIES}`]);
  if (plan && !shape.clicked && shape.results >= 100 && !reading.alarms.size) raise(reading, [NO_CLICKS]);
  if (reading.alarms.size) log.vocabulary.alarms = [...reading.alarms];
  return { log, labels: labelled.length ? labels : undefined };
}

const NO_CLICKS =
  'No result is clicked. If the clicks are in another table, give both; else choose the click column (--click-column).';
const NO_QUERIES =
  'lists name no query, and were read as one. Relevance is then the same under every query. ' +
  'Choose the query column (--query-column), or add a table of search ids and queries.';

/** Lists that came from no search are left out, unless there are no others. */
function queryFilter(reading: Reading, withoutQuery: number[]): Filter[] {
  const { builder } = reading;
  if (withoutQuery.length === builder.rows) {
    builder.report.note(EMPTY_QUERY, 0, undefined, builder.rows);
    return [];
  }
  const unwanted = new Set(withoutQuery);
  const { start, click } = builder.shown;
  let clicks = 0;
  for (const row of unwanted) for (let i = start[row]; i < start[row + 1]; i++) clicks += click[i];
  builder.report.file = '';
  if (reading.join) reading.join.found -= clicks;
  if (clicks) builder.report.note('clicks on lists without a query, left out', 0, undefined, clicks);
  if (unwanted.size > builder.rows / 2) {
    const share = `${formatCount(unwanted.size)} of ${formatCount(builder.rows)}`;
    raise(reading, [
      `${share} lists name no query and were left out. If they are searches and not category pages, add their queries to the export.`,
    ]);
  }
  const filter = {
    kind: 'lists without a query, left out',
    passes: (row: number) => !unwanted.has(row),
    lack: 'names a query',
  };
  return unwanted.size ? [filter] : [];
}

function refuseNonsense(
  { mappings: [mapping], preview }: Plan,
  log: ClickLog,
  shape: Shape,
  { options }: Reading,
): void {
  if (mapping.hasLists || formatOf(mapping) === 'totals') return;
  if (log.pair.length > 1 && shape.clicked === shape.results) {
    const advice =
      'If those results are in another table, give both. If another column marks the clicks, choose it (--click-column).';
    throw mappingNeeded(preview, `Every row of the table is a click. ${WHAT_TO_LOG}`, advice);
  }
  if (log.rows > 10 && log.rows > 0.8 * log.pair.length && shape.hasSeveralRanks && !options.columns?.session) {
    const advice =
      'Choose the column that the results of one search share (--session-column). If there is none, and each search’s rows follow each other, choose none (--session-column none).';
    throw mappingNeeded(preview, 'Nearly every session has a single result.', advice);
  }
}
