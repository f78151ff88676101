import type { ImportReport } from '../../log/report.ts';
import { quoted } from '../../util/errors.ts';
import type { SearchLists } from '../mapping/mapping.ts';
import { cellText } from '../tables/cells.ts';
import { Column, columnOf } from '../tables/column.ts';
import type { Batch } from '../tables/table.ts';

/** A batch without the rows and items of lists that are no search results. `at` is the place of the lists' names in it. */
export function withoutOtherLists(
  batch: Batch,
  at: number,
  queries: Column | undefined,
  { isSearch }: SearchLists,
  report: ImportReport,
): Batch {
  const names = new Column(batch.columns[at]);
  const masks = Array.from(batch.lines, (line, row) => {
    const own = [names.cell(row)].flat().map(cellText);
    const mask = own.map((name) => isSearch(name, cellText(queries?.cell(row))));
    if (!mask.includes(false)) return undefined;
    report.note('events of lists that are no search results, left out', line, quoted(own[mask.indexOf(false)]));
    return mask;
  });
  if (!masks.some(Boolean)) return batch;
  const rows = [...masks.keys()].filter((row) => masks[row]?.includes(true) ?? true);
  const columns = batch.columns.map((data) => {
    const column = new Column(data);
    return columnOf(
      rows.map((row) => {
        const [cell, mask] = [column.cell(row), masks[row]];
        return Array.isArray(cell) && cell.length === mask?.length ? cell.filter((_, k) => mask[k]) : cell;
      }),
    );
  });
  return { ...batch, lines: Int32Array.from(rows, (row) => batch.lines[row]), columns };
}
