import { BadLine } from '../tables/bad-line.ts';
import { cellText, idOf, numberOf, rankOf } from '../tables/cells.ts';
import { listOf } from '../tables/lists.ts';
import { isUnset, type Cells } from './cells.ts';
import type { Origin } from './origin.ts';
import type { Searches, TableReading } from './searches.ts';
import { GRID } from './shown.ts';

/** Reads a row that tells of a click, or of several; or with `into`, of their outcome. */
export function addClicks(
  { mapping, events }: TableReading,
  cells: Cells,
  searches: Searches,
  row: number,
  origin: Origin,
  into = events.acted,
): void {
  const target = cells.target?.cell(row);
  const inLists = mapping.hasLists && isUnset(target);
  const itemsOf = (cell: unknown): unknown[] => (isUnset(cell) ? [] : inLists ? listOf(cell) : [cell]);
  // Where the clicked document has a column of its own, a list beside it is the one that was shown.
  const documents = itemsOf(cells.target ? target : cells.document?.cell(row));
  const isByCell = origin.ranks === 'grid' && !documents.length && !isUnset(cells.row!.cell(row));
  const ranks = isByCell
    ? [GRID * rankOf(cells.row!.cell(row)) + rankOf(cells.column!.cell(row))]
    : itemsOf(cells.rank?.cell(row)).map(numberOf);
  if (!documents.length && !ranks.length) {
    if (!mapping.vendor) throw new BadLine('the click names neither a document nor a rank');
    if (into === events.acted)
      return void origin.action?.report.note(
        'events that name no result, such as clicks on filters, left out',
        cells.lines[row],
      );
  }
  const query = cells.query?.cell(row);
  const time = searches.timeOf(row);
  for (let k = 0; k < Math.max(1, documents.length || ranks.length); k++) {
    into.add({
      origin,
      line: cells.lines[row],
      order: events.shown.results,
      search: searches.search?.at(row) ?? -1,
      user: searches.user?.at(row) ?? -1,
      rank: Number.isInteger(ranks[k]) && ranks[k] >= 0 ? Math.min(ranks[k], 1e6) : -1,
      page: searches.page?.at(row) ?? -1,
      time,
      query: isUnset(query) ? '' : cellText(query),
      document: isUnset(documents[k]) ? '' : idOf(documents[k], 'document'),
    });
  }
}
