import { isPeriod } from '../../log/segments.ts';
import { quoted } from '../../util/errors.ts';
import { clicksAloneIn } from '../clicks-alone.ts';
import type { ReadOptions, TablePreview } from '../options.ts';
import type { Table } from '../tables/table.ts';
import { periodOf } from './conditions.ts';
import { settleDateOrder } from './guess/date-order.ts';
import { draftMapping } from './draft.ts';
import { assumptionsOf, CLICKS_ALONE, faultOf, type Fault } from './faults.ts';
import { timeFormOf } from './guess/time.ts';
import { askedColumns, keptColumns } from './guess/kept.ts';
import { findColumn, type Mapping } from './mapping.ts';
import { outcomeColumns } from './outcome.ts';
import { pairTables } from './guess/pairing.ts';
import { mappingNeeded, previewOf } from './preview.ts';
import { searchListsOf } from './search-lists.ts';

/** How the tables of one log are read. */
export interface Plan {
  /** In the order of reading: clicks come after the results that they belong to. */
  mappings: Mapping[];
  /** Of the first table of results. */
  preview: TablePreview;
  /** Why the order of the times is not known. */
  timeDoubt?: string;
}

/** Throws MappingNeeded if the tables cannot be read as a log without the user's help. */
export async function planTables(tables: Table[], options: ReadOptions): Promise<Plan> {
  const byHeader = new Map<string, Mapping>();
  const drafts = tables.map((table) => {
    const header = JSON.stringify(table.header);
    const draft = draftMapping(table, options, byHeader.get(header));
    if (!byHeader.has(header)) byHeader.set(header, draft);
    return draft;
  });
  await pairTables(drafts, options);
  const turn = ({ holds }: Mapping): number => ['searches', 'clicks'].indexOf(holds);
  const mappings = drafts.toSorted((a, b) => turn(a) - turn(b));
  const firsts = new Map<string, Mapping>();
  for (const mapping of mappings) {
    Object.assign(mapping, timeFormOf(mapping));
    mapping.outcomes = outcomeColumns(mapping.table, options);
    const kind = JSON.stringify([mapping.holds, mapping.table.header]);
    mapping.searchLists = firsts.has(kind) ? firsts.get(kind)!.searchLists : searchListsOf(mapping, options);
    mapping.kept = firsts.get(kind)?.kept ?? keptColumns(mapping, options);
    if (firsts.has(kind)) continue;
    firsts.set(kind, mapping);
    mapping.doubts.push(...assumptionsOf(mapping, options));
  }

  const [main] = mappings;
  const clickTable = mappings.find(({ holds }) => holds === 'clicks');
  const previewFor = (mapping: Mapping): TablePreview => ({
    ...previewOf(mapping.holds === 'clicks' ? main : mapping, options),
    clickTable: clickTable && previewOf(clickTable, options),
  });
  const refuse = (mapping: Mapping, [problem, advice]: Fault, more?: Partial<TablePreview>): never => {
    const error = mappingNeeded(previewOf(mapping, options), `${mapping.table.file}: ${problem}`, advice);
    Object.assign(error.table, previewFor(mapping), more, { safe: false, doubts: [problem], advice });
    throw error;
  };
  for (const mapping of firsts.values()) {
    const fault = faultOf(mapping, mappings, options);
    if (fault === CLICKS_ALONE) throw await clicksAloneIn(mapping);
    if (fault) refuse(mapping, fault);
  }
  const lacking = askedColumns(options)
    // Without such a column, these name periods of the log's times.
    .filter((name) => !isPeriod(name) || !options.keep?.includes(name))
    .find((name) => mappings.every(({ table, holds }) => holds === 'clicks' || findColumn(table, name) < 0));
  if (lacking !== undefined) refuse(main, [`There is no column ${quoted(lacking)} to keep or to filter by.`, '']);

  const doubt = await settleDateOrder(mappings, options.dateOrder);
  if (!doubt) return { mappings, preview: previewFor(main) };
  if (periodOf(options)) refuse(doubt.mapping, [doubt.question, ''], { asksDateOrder: true });
  main.doubts.push(`the dates are taken as month first. ${doubt.question.slice(0, -1)}`);
  const timeDoubt = doubt.changesOrder ? doubt.question : undefined;
  return { mappings, preview: { ...previewFor(main), asksDateOrder: true }, timeDoubt };
}
