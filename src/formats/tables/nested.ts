import { parseJson } from './literals.ts';
import { isRecord, recordsOf, type JsonRecord, type TextFile } from './records.ts';
import { batchOf, checkWidth, type Table } from './table.ts';

const DEEPEST = 6;

/** A list of `{key, value}` or `{name, value}` as one record. GA4 wraps each value in a record of its possible types. */
function asRecord(list: unknown[]): JsonRecord | undefined {
  const keyOf = (item: unknown): unknown =>
    isRecord(item) && 'value' in item && Object.keys(item).length === 2 && (item.key ?? item.name);
  if (!list.length || !list.every((item) => typeof keyOf(item) === 'string')) return undefined;
  const plain = (value: unknown): unknown =>
    isRecord(value) && Object.keys(value).some((key) => key.endsWith('_value'))
      ? (value.string_value ?? value.int_value ?? value.double_value ?? value.float_value)
      : value;
  return Object.fromEntries(list.map((item) => [keyOf(item), plain((item as JsonRecord).value)]));
}

/**
 * The value at a path of own keys. Under a list, it is the list of each item's value. A record may also be JSON in a
 * string, or write the rest of the path as one key with dots.
 */
export function pick(value: unknown, path: readonly string[], from = 0): unknown {
  if (from === path.length) return value;
  if (typeof value === 'string') return value[0] === '{' ? pick(parseJson(value), path, from) : undefined;
  if (typeof value !== 'object' || value === null) return undefined;
  if (Array.isArray(value)) {
    const record = asRecord(value);
    return record
      ? pick(record, path, from)
      : value.map((item) => (isRecord(item) ? pick(item, path, from) : undefined));
  }
  const record = value as JsonRecord;
  if (Object.hasOwn(record, path[from])) return pick(record[path[from]], path, from + 1);
  const rest = from + 1 < path.length ? restOf(path, from) : '';
  return rest && Object.hasOwn(record, rest) ? record[rest] : undefined;
}

const rests = new WeakMap<readonly string[], string[]>();

function restOf(path: readonly string[], from: number): string {
  if (!rests.has(path))
    rests.set(
      path,
      path.map((_, at) => path.slice(at).join('.')),
    );
  return rests.get(path)![from];
}

/** The columns of records that may nest: `results: [{id}]` gives the column `results.id`, which holds lists. */
export function columnPaths(records: readonly JsonRecord[]): string[][] {
  const paths = new Map<string, string[]>();
  const parents = new Set<string>();
  const visit = (value: unknown, path: string[]): void => {
    const items = Array.isArray(value) ? (asRecord(value) ?? value.slice(0, 50)) : value;
    const inner = [items].flat().filter(isRecord);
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

/** The top of a table of records, and the path of each column. `columnAt` adds to both. */
export function nestedTop(
  records: readonly JsonRecord[],
): Required<Pick<Table, 'header' | 'hasHeader' | 'sample' | 'columnAt'>> & { paths: string[][] } {
  const paths = columnPaths(records);
  const header = paths.map((path) => path.join('.'));
  const sample = records.map((record) => paths.map((path) => pick(record, path)));
  const columnAt = (name: string): number => {
    if (header.includes(name)) return header.indexOf(name);
    const path = name.split('.');
    paths.push(path);
    sample.forEach((row, at) => row.push(pick(records[at], path)));
    return header.push(name) - 1;
  };
  return { header, hasHeader: true, sample, columnAt, paths };
}

export function jsonTable(file: TextFile, first: JsonRecord[]): Table {
  const { paths, ...top } = nestedTop(first);
  return {
    file: file.source.name,
    ...top,
    async *batches(wanted, report) {
      for await (const records of recordsOf(file, report)) {
        const rows = records.map(([record]) => wanted.map((column) => pick(record, paths[column])));
        if (rows.length)
          yield batchOf(
            rows,
            records.map(([, line]) => line),
            wanted.length,
          );
      }
    },
  };
}
