import type { ClickLog } from '../../log/click-log.ts';
import { BAD_LINE, describeOddity, EMPTY_QUERY, REPEATED_CLICK, UNSHOWN_CLICK } from '../../log/report.ts';
import { quoted } from '../../util/errors.ts';
import { formatCount, formatPercent } from '../../util/text.ts';
import type { Events } from '../events/events.ts';
import { formatOf, type Mapping } from '../mapping/mapping.ts';
import type { Plan } from '../mapping/plan.ts';
import { mappingNeeded } from '../mapping/preview.ts';
import type { Vendor } from '../mapping/vendors.ts';
import type { Role } from '../options.ts';
import { raise, WHAT_TO_LOG, type Reading } from '../reading.ts';
import type { JoinOutcome, Loss } from './join.ts';
import type { Lists } from './lists.ts';

// Signs that files were misread. Each names its likely cause.

/** Fewer cases than this show no pattern. */
const ENOUGH = 10;
/** A loss of this share changes the figures. */
const MUCH = 0.25;

function isShare(part: number, whole: number, share: number): boolean {
  return whole >= ENOUGH && part > share * whole;
}

function outOf(part: number, whole: number): string {
  return `${formatCount(part)} of ${formatCount(whole)}`;
}

export function tableAlarms({ clickCells }: Events, { ids }: Lists, mappings: Mapping[]): (string | false)[] {
  const name = (role: Role): string =>
    quoted(mappings.map(({ table, columns }) => table.header[columns[role]]).findLast(Boolean));
  return [
    isShare(clickCells.several, clickCells.clicked, 0.5) &&
      `${outOf(clickCells.several, clickCells.clicked)} clicked results have a number above 1 in ${name('click')}, and each was read as one click. ` +
        'If the rows are totals, choose the column of impressions (--impressions-column). If it holds no clicks, choose another (--click-column).',
    isShare(ids.repeated.size, ids.all, MUCH) &&
      `${outOf(ids.repeated.size, ids.all)} search ids in ${name('session')} have several lists for one query, and each list was read as a session. ` +
        'Rows may have been exported twice, the ranks may start over on each page (--page-column), or the id may be that of a visit (--session-column).',
    mappings[0].vendor?.alarm ?? false,
  ];
}

export function joinAlarms(
  { clicks, lost, checked, misplaced, unsure, example }: JoinOutcome,
  vendor?: Vendor,
): (string | false)[] {
  const missing = lost.noList + lost.unshown + lost.early;
  const [clicked, shown] = example ?? [];
  const causes: Record<Loss, string> = {
    noList:
      'Their ids are not among those of the results. The files may cover different days, or the id may be in another column (--session-column, --user-column, --click-table).',
    unshown:
      (/^\d+$/.test(shown ?? '') && !isShare(clicks - lost.unshown, clicks, 0.1) && vendor?.numbersCause) ||
      (example
        ? `Their lists do not show their documents: a click names ${quoted(clicked)} where its list has ${quoted(shown)}. The two may use different ids, or the lists may be cut short.`
        : 'Their lists have no result at their ranks. The lists may be cut short, or the ranks may count from another number (--first-rank).'),
    early:
      'They are dated before their lists. The clicks may be in another time zone, or have a date without a time of day.',
  };
  const commonest = (Object.keys(lost) as Loss[]).reduce((a, b) => (lost[b] > lost[a] ? b : a));
  return [
    (isShare(missing, clicks, MUCH) || (missing > 0 && missing === clicks)) &&
      `${outOf(missing, clicks)} clicks found no result and were left out, so the click rates are too low. ${causes[commonest]}`,
    isShare(misplaced, checked, MUCH) &&
      `${outOf(misplaced, checked)} clicks give another rank than their document has in its list. The lists may not be logged in the order that users saw, or may be later pages (--page-column).`,
    isShare(unsure, clicks, 0.1) &&
      `${outOf(unsure, clicks)} clicks fit several lists, and went to the last, since no time tells them apart. Export the id of each search, or an exact time in both tables.`,
  ];
}

/** Refuses a finished log that is nonsense, and raises the alarms of a doubtful one. `plan` is that of its tables. */
export function checkLog(log: ClickLog, reading: Reading, plan?: Plan): void {
  const shape = shapeOf(log);
  if (plan) refuseNonsense(plan, log, shape, reading);
  raise(reading, logAlarms(log, shape, reading));
  const empty = reading.builder.report.find(EMPTY_QUERY)?.count ?? 0;
  if (plan && empty >= 10 && empty > log.rows / 2) raise(reading, [`${formatCount(empty)} ${NO_QUERIES}`]);
  if (plan && !shape.clicked && shape.results >= 100 && !reading.alarms.size) raise(reading, [NO_CLICKS]);
  // A guess that no name supports must be borne out by the whole log.
  const [alarm] = reading.alarms;
  if (alarm && plan?.mappings.some(({ isByValues }) => isByValues)) {
    const doubts = plan.mappings.flatMap((mapping) => mapping.doubts).join('; ');
    throw mappingNeeded(
      plan.preview,
      `The columns were guessed from their values, and the result looks misread: ${doubts}.`,
      alarm,
    );
  }
}

const NO_CLICKS =
  'No result is clicked. If the clicks are in another table, give both; else choose the click column (--click-column).';
const NO_QUERIES =
  'lists name no query, and were read as one. Relevance is then the same under every query. ' +
  'Choose the query column (--query-column), or add a table of search ids and queries.';

interface Shape {
  results: number;
  clicked: number;
  /** Whether the lists of a single result have it at several ranks. */
  hasSeveralRanks: boolean;
}

function shapeOf({ rows, start, count, click, rank }: ClickLog): Shape {
  const shape = { results: 0, clicked: 0, hasSeveralRanks: false };
  for (let row = 0; row < rows; row++) {
    let clicked = 0;
    for (let i = start[row]; i < start[row + 1]; i++) clicked += click[i];
    shape.results += count[row] * (start[row + 1] - start[row]);
    shape.clicked += count[row] * clicked;
    if (start[row + 1] - start[row] > 1) continue;
    shape.hasSeveralRanks ||= rank[start[row]] !== rank[0];
  }
  return shape;
}

/** Those that any format can have. */
function logAlarms(log: ClickLog, shape: Shape, { builder: { report }, join, goodRows }: Reading): (string | false)[] {
  const bad = report.find(BAD_LINE);
  const unshown = join ? 0 : (report.find(UNSHOWN_CLICK)?.count ?? 0);
  const surplus = log.vocabulary.isTotals ? (report.find(REPEATED_CLICK)?.count ?? 0) : 0;
  return [
    isShare(shape.clicked, shape.results, 0.8) &&
      `${formatPercent(shape.clicked / shape.results, 0)} of the results are clicked. The log may lack the results that were not, or its click column may hold something else (--click-column).`,
    Boolean(bad) &&
      bad!.count > MUCH * (bad!.count + goodRows) &&
      bad!.count > 2 &&
      `${outOf(bad!.count, bad!.count + goodRows)} lines could not be read, so the rest may be no fair sample. ${describeOddity({ ...bad!, examples: bad!.examples.slice(0, 1) })}.`,
    isShare(unshown, unshown + shape.clicked, MUCH) &&
      `${outOf(unshown, unshown + shape.clicked)} clicks name no result of their list and were left out, so the click rates are too low. The clicks may use other ids or ranks than the lists.`,
    isShare(surplus, surplus + shape.clicked, MUCH) &&
      'The totals have far more clicks than impressions. The two columns may be swapped (--impressions-column, --click-column).',
  ];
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
