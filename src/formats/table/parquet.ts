import { parquetMetadataAsync, parquetReadObjects, type Compressors } from 'hyparquet';
import { LIMITS } from '../../log/limits.ts';
import { InputError, messageOf } from '../../util/errors.ts';
import { formatBytes } from '../../util/text.ts';
import { seekable } from '../inflate.ts';
import { skippingBadLines } from '../reader.ts';
import type { JsonRecord } from '../records.ts';
import type { Source } from '../source.ts';
import { columnPaths, rowOf } from './nested.ts';
import { SAMPLE_ROWS, type Table } from './table.ts';

/** Read a row group at a time, and only the columns in use. Rows stand for lines in the report. */
export async function parquetTable(packed: Source): Promise<Table> {
  const source = await seekable(packed);
  const file = { byteLength: source.size, slice: (start: number, end = source.size) => source.slice(start, end) };
  const metadata = await orRefuse(parquetMetadataAsync(file));
  const groups = metadata.row_groups;
  if (groups.some((group) => group.total_byte_size > LIMITS.inMemory)) {
    throw new InputError(`A row group goes past the limit of ${formatBytes(LIMITS.inMemory)}. Write smaller ones.`);
  }
  const codecs = groups.flatMap(({ columns }) => columns.map((column) => column.meta_data?.codec));
  const compressors: Compressors | undefined = codecs.every((codec) => codec === 'SNAPPY' || codec === 'UNCOMPRESSED')
    ? undefined
    : (await import('hyparquet-compressors')).compressors;
  const read = (rowStart: number, rowEnd: number, columns?: string[]): Promise<JsonRecord[]> =>
    orRefuse(parquetReadObjects({ file, metadata, compressors, rowStart, rowEnd, columns }));

  const records = await read(0, Math.min(SAMPLE_ROWS, Number(metadata.num_rows)));
  const paths = columnPaths(records);
  return {
    header: paths.map((path) => path.join('.')),
    hasHeader: true,
    sample: records.map((record) => rowOf(record, paths)),
    async forEachRow(builder, wanted, onRow) {
      const columns = [...new Set(wanted.map((column) => paths[column][0]))];
      const readRow = skippingBadLines(builder, onRow);
      let row = 0;
      for (const group of groups) {
        if (!group.num_rows) continue;
        const batch = await read(row, row + Number(group.num_rows), columns);
        for (const record of batch) readRow(rowOf(record, paths, wanted), ++row);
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
