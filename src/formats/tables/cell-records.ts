import { quoted } from '../../util/errors.ts';
import { isMissing } from './cells.ts';
import { Column, columnOf } from './column.ts';
import { parseStructure } from './literals.ts';
import { columnPaths, pick } from './nested.ts';
import { isRecord } from './records.ts';
import type { Table } from './table.ts';

const RECORD = /^(\[\s*)?\{\s*u?['"]/;

const UNREAD_RECORD = 'cells whose record is damaged or cut short, read as empty';

const parsed = (cell: unknown): unknown => (typeof cell === 'string' ? parseStructure(cell) : cell);

/** Where cells hold records as JSON or as Python's dicts, adds a column for each field, as `properties.query`. */
export function withCellRecords(table: Table): Table {
  const { header, sample } = table;
  const values = new Map<number, unknown[]>();
  for (const column of header.keys()) {
    const cells = sample.map((row) => row[column]);
    if (!cells.some((cell) => typeof cell === 'string' && RECORD.test(cell))) continue;
    const own = cells.map(parsed);
    const filled = own.filter((_, row) => !isMissing(cells[row]));
    const structures = filled.filter((value) => typeof value === 'object');
    if (structures.length >= 0.8 * filled.length && !areCounts(structures)) values.set(column, own);
  }
  if (!values.size) return table;

  const fields = new Map<number, { column: number; path: string[] }>();
  const columnAt = (name: string): number => {
    const column = [...values.keys()].find((at) => name.startsWith(`${header[at]}.`));
    if (header.includes(name) || column === undefined) return table.columnAt?.(name) ?? header.indexOf(name);
    const path = name.slice(header[column].length + 1).split('.');
    const field = table.columnAt?.(name) ?? header.push(name) - 1;
    sample.forEach((row, at) => ((row as unknown[])[field] = pick(values.get(column)![at], path)));
    fields.set(field, { column, path });
    return field;
  };
  for (const [column, own] of values)
    for (const path of columnPaths(own.map((value) => ({ [header[column]]: value })))) columnAt(path.join('.'));

  return {
    ...table,
    columnAt,
    async *batches(wanted, report, threads) {
      const sources = [...new Set(wanted.map((at) => fields.get(at)?.column ?? at))];
      for await (const batch of table.batches(sources, report, threads)) {
        const records = new Map<number, unknown[]>();
        const columns = wanted.map((at) => {
          const { column, path } = fields.get(at) ?? { column: at };
          const data = batch.columns[sources.indexOf(column)];
          if (!path) return data;
          const cells = new Column(data);
          if (!records.has(column)) {
            const all = Array.from(batch.lines, (line, row) => {
              const value = parsed(cells.cell(row));
              if (value === undefined && !isMissing(cells.cell(row)))
                report.note(UNREAD_RECORD, line, quoted(header[column]));
              return value;
            });
            records.set(column, all);
          }
          return columnOf(records.get(column)!.map((value) => pick(value, path)));
        });
        yield { ...batch, columns };
      }
    },
  };
}

/** In `{"D1": 0, "D2": 1}` the keys are data, and differ from row to row. */
function areCounts(values: unknown[]): boolean {
  const records = values.filter(isRecord).filter((record) => Object.keys(record).length);
  const isCounts = (record: object): boolean =>
    Object.values(record).every(
      (value) => Number(value) >= 0 && typeof value !== 'string' && typeof value !== 'object',
    );
  return records.every(isCounts) && new Set(records.map((record) => Object.keys(record).join())).size > 1;
}
