import { percentDecoded } from '../bytes/encoding.ts';
import type { ColumnData } from './column.ts';
import type { Table } from './table.ts';

/** Spark and Hive write the columns that they part a table by into its folders' names, as in `device=mobile/`. */
export function withPartitions(table: Table): Table {
  const values = new Map<number, string>();
  for (const folder of table.hasHeader ? table.file.matchAll(/(?<=^|\/)([^/=]+)=([^/]*)(?=\/)/g) : []) {
    const [name, text] = folder.slice(1).map(percentDecoded);
    if (table.header.includes(name)) continue;
    const value = text === '__HIVE_DEFAULT_PARTITION__' ? '' : text;
    const column = table.columnAt?.(name) ?? table.header.push(name) - 1;
    for (const row of table.sample) (row as unknown[])[column] = value;
    values.set(column, value);
  }
  if (!values.size) return table;
  return {
    ...table,
    async *batches(wanted, report, threads) {
      for await (const batch of table.batches(
        wanted.filter((column) => !values.has(column)),
        report,
        threads,
      )) {
        const constant = (column: number): ColumnData => ({
          codes: new Int32Array(batch.lines.length),
          entries: [values.get(column)],
        });
        yield {
          ...batch,
          columns: wanted.map((column) => (values.has(column) ? constant(column) : batch.columns.shift()!)),
        };
      }
    },
  };
}
