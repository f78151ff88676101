import { forEachRecord, isRecord, pick, type JsonRecord } from './records.ts';
import type { LogFile } from '../reader.ts';
import { checkWidth, type Row, type Table } from './table.ts';

const DEEPEST = 4;

/** The columns of records that may nest: `results: [{id}]` gives the column `results.id`, which holds lists. */
export function columnPaths(records: readonly JsonRecord[]): string[][] {
  const paths = new Map<string, string[]>();
  const parents = new Set<string>();
  const visit = (value: unknown, path: string[]): void => {
    const inner = Array.isArray(value) ? value.slice(0, 50).filter(isRecord) : isRecord(value) ? [value] : [];
    if (!inner.length || path.length === DEEPEST) paths.set(path.join('.'), path);
    else {
      parents.add(path.join('.'));
      for (const record of inner) for (const key of Object.keys(record)) visit(record[key], [...path, key]);
    }
    checkWidth(paths.size);
  };
  for (const record of records) visit(record, []);
  return [...paths].filter(([name]) => !parents.has(name)).map(([, path]) => path);
}

export function rowOf(record: JsonRecord, paths: string[][], wanted: Iterable<number> = paths.keys()): Row {
  const cells: unknown[] = new Array(paths.length);
  for (const column of wanted) cells[column] = pick(record, paths[column]);
  return cells;
}

export function jsonTable(file: LogFile): Table {
  const paths = columnPaths(file.records);
  return {
    header: paths.map((path) => path.join('.')),
    hasHeader: true,
    sample: file.records.map((record) => rowOf(record, paths)),
    forEachRow: (builder, wanted, onRow) =>
      forEachRecord(file, builder, (record, line) => onRow(rowOf(record, paths, wanted), line)),
  };
}
