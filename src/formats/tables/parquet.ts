import { parquetMetadataAsync, parquetScan, parquetSchema, type Compressors, type ParquetRowRange } from 'hyparquet';
import { LIMITS } from '../../log/limits.ts';
import { InputError, messageOf } from '../../util/errors.ts';
import { formatBytes } from '../../util/text.ts';
import { seekable } from '../bytes/compression.ts';
import { skippingBadLines } from '../reader.ts';
import { pick, type JsonRecord } from './records.ts';
import type { Source } from '../bytes/source.ts';
import { columnPaths, rowOf } from './nested.ts';
import { keepIdsExact } from './parquet-ids.ts';
import { checkWidth, SAMPLE_ROWS, type Table } from './table.ts';

/** Read a row group at a time, and only the columns in use. Rows stand for lines in the report. */
export async function parquetTable(packed: Source): Promise<Table> {
  const source = await seekable(packed);
  const slice = async (start: number, end = source.size): Promise<ArrayBuffer> => {
    // Node's Blob aborts the process on an offset that is no whole number. An error thrown here would go
    // unhandled in hyparquet's prefetch, so decoding is left to fail on no bytes.
    const isInside = Number.isInteger(start) && Number.isInteger(end) && start >= 0 && start <= end;
    if (!isInside || start > source.size) return new ArrayBuffer(0);
    return source.slice(start, Math.min(end, source.size));
  };
  const file = { byteLength: source.size, slice };
  const metadata = await orRefuse(parquetMetadataAsync(file));
  const groups = metadata.row_groups;
  if (groups.some((group) => group.total_byte_size > LIMITS.inMemory)) {
    throw new InputError(`A row group goes past the limit of ${formatBytes(LIMITS.inMemory)}. Write smaller ones.`);
  }
  const codecs = groups.flatMap(({ columns }) => columns.map((column) => column.meta_data?.codec));
  const compressors: Compressors | undefined = codecs.every((codec) => codec === 'SNAPPY' || codec === 'UNCOMPRESSED')
    ? undefined
    : (await import('hyparquet-compressors')).compressors;
  const scan = await orRefuse(parquetScan({ file, metadata, compressors, parsers: keepIdsExact(metadata) }));
  const read = async (columns: string[], range: ParquetRowRange): Promise<ArrayLike<unknown>[]> => {
    const data = await orRefuse(Promise.all(columns.map((column) => scan.readColumn({ column, ...range }))));
    if (data.every(({ length }) => length === range.rowEnd - range.rowStart)) return data;
    throw new InputError('The Parquet file is damaged.');
  };

  const names = parquetSchema(metadata).children.map(({ element }) => element.name);
  checkWidth(names.length);
  const records: JsonRecord[] = [];
  for (const { rowStart, rowEnd } of scan.ranges.filter((range) => range.rowStart < SAMPLE_ROWS)) {
    const data = await read(names, { rowStart, rowEnd: Math.min(rowEnd, SAMPLE_ROWS) });
    for (let row = 0; row < (data[0]?.length ?? 0); row++) {
      records.push(Object.fromEntries(names.map((name, column) => [name, data[column][row]])));
    }
  }
  const paths = columnPaths(records);
  return {
    header: paths.map((path) => path.join('.')),
    hasHeader: true,
    sample: records.map((record) => rowOf(record, paths)),
    async forEachRow(builder, wanted, onRow) {
      const columns = [...new Set(wanted.map((column) => paths[column][0]))];
      const readRow = skippingBadLines(builder, onRow);
      const cells: unknown[] = new Array(paths.length).fill(undefined);
      for (const range of scan.ranges) {
        const data = await read(columns, range);
        const values = paths.map(([column]) => data[columns.indexOf(column)]);
        for (let row = 0; row < range.rowEnd - range.rowStart; row++) {
          for (const column of wanted) cells[column] = pick(values[column][row], paths[column], 1);
          readRow(cells, range.rowStart + row + 1);
        }
      }
    },
  };
}

function orRefuse<T>(reading: Promise<T>): Promise<T> {
  return reading.catch((error: unknown) => {
    throw new InputError(
      `The Parquet file is damaged, cut short or of a kind that cannot be read (${messageOf(error)}).`,
    );
  });
}
