import { parquetMetadataAsync, parquetScan, parquetSchema, type ParquetRowRange, type RowGroup } from 'hyparquet';
import { LIMITS } from '../../log/limits.ts';
import { InputError, messageOf } from '../../util/errors.ts';
import { formatBytes } from '../../util/text.ts';
import { seekable } from '../bytes/compression.ts';
import type { Source } from '../bytes/source.ts';
import { columnOf, type ColumnData } from './column.ts';
import { nestedTop, pick } from './nested.ts';
import { compressorsFor, decodeChunks, type ChunkLayout } from './parquet-chunk.ts';
import { converterOf, EXACT, takeOverTypes, type Element } from './parquet-types.ts';
import type { JsonRecord } from './records.ts';
import { checkWidth, SAMPLE_ROWS, type Batch, type Table } from './table.ts';
import { inOrder, THREADED, type Threads } from './threads.ts';

/** How many rows may be decoded ahead of the one being read. */
const ROWS_AHEAD = 600_000;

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
  const compressors = await compressorsFor(groups.flatMap(({ columns }) => columns.map((one) => one.meta_data?.codec)));
  takeOverTypes(metadata.schema);
  const fields = parquetSchema(metadata).children.filter(({ element }) => (element as Element).own?.type !== 'unread');
  const names = fields.map(({ element }) => element.name);
  const converters = fields.map(converterOf);
  const scan = await orRefuse(parquetScan({ file, metadata, compressors, ...EXACT }));
  const read = async (columns: string[], range: ParquetRowRange): Promise<ArrayLike<unknown>[]> => {
    const data = await orRefuse(Promise.all(columns.map((column) => scan.readColumn({ column, ...range }))));
    if (data.some(({ length }) => length !== range.rowEnd - range.rowStart))
      throw new InputError('The Parquet file is damaged.');
    return data.map((values: ArrayLike<unknown>, at) => {
      const convert = converters[names.indexOf(columns[at])];
      return convert ? Array.from(values, convert) : values;
    });
  };

  checkWidth(names.length);
  const records: JsonRecord[] = [];
  for (const { rowStart, rowEnd } of scan.ranges.filter((range) => range.rowStart < SAMPLE_ROWS)) {
    const data = await read(names, { rowStart, rowEnd: Math.min(rowEnd, SAMPLE_ROWS) });
    for (let row = 0; row < (data[0]?.length ?? 0); row++) {
      records.push(Object.fromEntries(names.map((name, column) => [name, data[column][row]])));
    }
  }
  const { paths, ...top } = nestedTop(records);

  /** Of a column that nests nothing. */
  const chunkOf = ({ columns, num_rows }: RowGroup, path: string[]): Chunk | undefined => {
    const { element, children } = fields[names.indexOf(path[0])] ?? {};
    const chunk = columns.find(({ meta_data }) => meta_data?.path_in_schema[0] === path[0])?.meta_data;
    if (!chunk || path.length > 1 || children.length || element.repetition_type === 'REPEATED') return undefined;
    const start = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
    const layout = { element, codec: chunk.codec, rows: Number(num_rows) };
    return { start, end: start + Number(chunk.total_compressed_size), layout };
  };
  const readGroup = async (group: RowGroup, rowStart: number, wanted: string[][], decode: Decode): Promise<Batch> => {
    const rows = Number(group.num_rows);
    const chunks = wanted.map((path) => chunkOf(group, path));
    const flat = chunks.filter((chunk) => chunk !== undefined);
    const bytes = await Promise.all(flat.map(async ({ start, end }) => new Uint8Array(await slice(start, end))));
    const decoded = await orRefuse(
      decode(
        bytes,
        flat.map(({ layout }) => layout),
      ),
    );
    const nested = [...new Set(wanted.flatMap(([name], at) => (!chunks[at] && names.includes(name) ? name : [])))];
    const data = await read(nested, { rowStart, rowEnd: rowStart + rows });
    const columns = wanted.map((path, at) => {
      if (chunks[at]) return decoded.shift()!;
      const values = data[nested.indexOf(path[0])];
      return columnOf(Array.from({ length: rows }, (_, row) => pick(values?.[row], path, 1)));
    });
    const lines = new Int32Array(rows);
    for (let row = 0; row < rows; row++) lines[row] = rowStart + row + 1;
    return { lines, columns, share: rows / Number(metadata.num_rows) };
  };

  return {
    file: source.name,
    ...top,
    batches(wanted, _report, given) {
      // Nested columns are decoded here, so reading ahead would only take memory.
      const isFlat = groups.length > 0 && wanted.every((at) => chunkOf(groups[0], paths[at]));
      const threads = isFlat && source.size >= THREADED.fromBytes ? given : undefined;
      const filled = groups.filter(({ num_rows }) => num_rows > 0).slice(0, source.headBytes ? 1 : undefined);
      let rowEnd = 0;
      const tasks = filled.map((group) => {
        const rowStart = rowEnd;
        rowEnd += Number(group.num_rows);
        return (turn: number) =>
          readGroup(
            group,
            rowStart,
            wanted.map((at) => paths[at]),
            decoderFor(turn, threads),
          );
      });
      const fitting = Math.floor((ROWS_AHEAD * filled.length) / rowEnd);
      return inOrder(tasks, threads ? Math.max(2, Math.min(2 * threads.count, fitting)) : 1);
    },
  };
}

interface Chunk {
  start: number;
  end: number;
  layout: ChunkLayout;
}

type Decode = typeof decodeChunks;

function decoderFor(turn: number, threads?: Threads): Decode {
  if (!threads) return decodeChunks;
  return (bytes, layouts) => threads.decode(turn % threads.count, 'parquet', bytes, layouts) as Promise<ColumnData[]>;
}

function orRefuse<T>(reading: Promise<T>): Promise<T> {
  return reading.catch((error: unknown) => {
    throw new InputError(
      `The Parquet file is damaged, cut short or of a kind that cannot be read (${messageOf(error)}).`,
    );
  });
}
