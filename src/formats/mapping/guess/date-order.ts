import { ImportReport } from '../../../log/report.ts';
import { quoted } from '../../../util/errors.ts';
import { dayOf, dependsOnOrder, orderShownBy, timeOf, type DateOrder } from '../../tables/dates.ts';
import { forEachRow } from '../../tables/table.ts';
import type { Mapping } from '../mapping.ts';

export interface DateDoubt {
  mapping: Mapping;
  question: string;
  /** Whether the two readings put the days in different orders. */
  changesOrder: boolean;
}

/** Gives each table the order of its days and months. If no date in any of them shows it, returns the doubt. */
export async function settleDateOrder(mappings: Mapping[], chosen?: DateOrder): Promise<DateDoubt | undefined> {
  const timesOf = ({ table, columns }: Mapping): unknown[] => table.sample.map((row) => row[columns.time]);
  const open = mappings.filter((mapping) => (chosen || !mapping.dateOrder) && timesOf(mapping).some(dependsOnOrder));
  let order = chosen;
  const days = new Set<string>();
  const isUnsettled = (cell: unknown): boolean => {
    if (!order && dependsOnOrder(cell) && !days.has(dayOf(cell))) {
      order = orderShownBy(cell);
      days.add(dayOf(cell));
    }
    return !order;
  };
  for (const mapping of open) timesOf(mapping).every(isUnsettled);
  for (const { table, columns } of open) {
    if (!order) await forEachRow(table, [columns.time], new ImportReport(), ([cell]) => isUnsettled(cell));
  }
  for (const mapping of open) mapping.dateOrder = order;
  const example = [...days].find((day) => timeOf(day, 'dmy') !== timeOf(day, 'mdy'));
  if (order || !example) return undefined;
  const [dayFirst, monthFirst] = (['dmy', 'mdy'] as const).map((way) =>
    [...days].sort((a, b) => timeOf(a, way) - timeOf(b, way)).join(),
  );
  const question = `Is ${quoted(example)} day first or month first? Choose the date order (--date-order dmy or --date-order mdy).`;
  return { mapping: open[0], question, changesOrder: dayFirst !== monthFirst };
}
