import { ImportReport } from '../../../log/report.ts';
import { partition } from '../../../util/arrays.ts';
import type { ReadOptions } from '../../options.ts';
import { cellText, flagOf, numberOf } from '../../tables/cells.ts';
import { forEachRow, type Row } from '../../tables/table.ts';
import { meaningOf } from '../actions.ts';
import type { Mapping } from '../mapping.ts';
import { keyOf } from './sample.ts';

// A row that says "click" may repeat a result that has another row, or be that result's only row.

const CLICKS_TRIED = 200;

export function isClickRow({ clicks }: Mapping, cell: unknown, options: ReadOptions): boolean {
  return clicks === 'action' ? meaningOf(cellText(cell), options).as === 'click' : flagOf(cell) > 0;
}

export function isAllClicks(mapping: Mapping, options: ReadOptions): boolean {
  const { table, columns, clicks, holds, vendor } = mapping;
  const isMarked = !vendor && holds === 'results' && (clicks === 'flag' || clicks === 'action');
  return (
    isMarked && table.sample.length > 0 && table.sample.every((row) => isClickRow(mapping, row[columns.click], options))
  );
}

/** Goes through the first rows of each table, and then through all, until `onRow` returns false. */
async function search(
  mappings: Mapping[],
  options: ReadOptions,
  onRow: (session: string, result: string, isClick: boolean, mapping: Mapping) => boolean,
): Promise<void> {
  let goesOn = true;
  const visitor = (mapping: Mapping): ((cells: Row) => boolean) => {
    const known = new Map<unknown, boolean>();
    return (cells) => {
      if (!cellText(cells[1])) return true;
      if (!known.has(cells[2])) known.set(cells[2], isClickRow(mapping, cells[2], options));
      return (goesOn = onRow(cellText(cells[0]), keyOf(cells, [0, 1]), known.get(cells[2])!, mapping));
    };
  };
  const wantedOf = ({ columns }: Mapping): number[] => [columns.session, columns.document, columns.click];
  const usable = mappings.filter((mapping) => Math.min(...wantedOf(mapping)) >= 0);
  for (const mapping of usable) {
    const visit = visitor(mapping);
    if (goesOn) mapping.table.sample.every((row) => visit(wantedOf(mapping).map((column) => row[column])));
  }
  for (const mapping of usable) {
    if (goesOn) await forEachRow(mapping.table, wantedOf(mapping), new ImportReport(), visitor(mapping));
  }
}

/** Whether the click rows in `clicking` fill the gaps that the other rows in `all` leave in their lists. */
export async function clicksStandAlone(clicking: Mapping[], all: Mapping[], options: ReadOptions): Promise<boolean> {
  const [first] = clicking;
  const byOrder = isAllClicks(first, options) ? undefined : shownByOrder(first, options);
  if (byOrder !== undefined) return byOrder;
  if (first.columns.session < 0) return first.columns.rank < 0 && first.columns.user < 0;

  const searchOf = new Map<string, string>();
  await search(
    clicking,
    options,
    (session, result, isClick) => (isClick ? searchOf.set(result, session) : searchOf).size < CLICKS_TRIED,
  );
  const searches = new Set(searchOf.values());
  const [seen, repeated] = [new Set<string>(), new Set<string>()];
  await search(all, options, (session, result, isClick, mapping) => {
    if (isClick && clicking.includes(mapping)) return true;
    if (searches.has(session)) seen.add(session);
    if (searchOf.has(result)) repeated.add(result);
    return 2 * repeated.size < searchOf.size;
  });
  const telling = [...searchOf.values()].filter((session) => seen.has(session)).length;
  // Many clicks whose searches are nowhere else belong to lists that are missing.
  return telling ? 2 * repeated.size < telling : searchOf.size > 0 && searchOf.size < 10;
}

/** The answer, if the ranks in the first rows give it. */
function shownByOrder(mapping: Mapping, options: ReadOptions): boolean | undefined {
  const { rank, document, click, session } = mapping.columns;
  if (rank < 0) return undefined;
  const rows = mapping.table.sample;
  const isClick = (row: Row): boolean => isClickRow(mapping, row[click], options);
  const isInLine = (row: Row, at: number): boolean => {
    const neighbours = [-1, 1].filter((step) => rows[at + step]);
    return (
      neighbours.every((step) => rows[at + step][document] !== row[document]) &&
      neighbours.some((step) => numberOf(rows[at + step][rank]) === numberOf(row[rank]) + step)
    );
  };
  const clicks = rows.filter(isClick).length;
  if (session < 0)
    return clicks > 0 && rows.filter((row, at) => isClick(row) && isInLine(row, at)).length > 0.8 * clicks;
  const lists = [
    ...partition(
      rows.filter((row) => !isClick(row)),
      (row) => cellText(row[session]),
    ).values(),
  ];
  const top = Math.min(...rows.map((row) => numberOf(row[rank])).filter((number) => number >= 0));
  const isWhole = (list: Row[]): boolean =>
    list.length > Math.max(...list.map((row) => numberOf(row[rank]) || 0)) - top;
  return !clicks && lists.length >= 20 && lists.filter(isWhole).length >= lists.length - 1 ? false : undefined;
}
