import type { CompressionCodec, Compressors } from 'hyparquet';
import { parquetHeader } from 'hyparquet/src/column.js';
import { convert, DEFAULT_PARSERS } from 'hyparquet/src/convert.js';
import { decompressPage, readDataPage, readDataPageV2 } from 'hyparquet/src/datapage.js';
import { readRleBitPackedHybrid } from 'hyparquet/src/encoding.js';
import { readPlain } from 'hyparquet/src/plain.js';
import { LOOKED_UP, TextColumnWriter, type ColumnData } from './column.ts';
import { EXACT, leafConverter, textOf, type Element } from './parquet-types.ts';

// hyparquet's own readers look up every dictionary code and make a string of every value. Here its parts decode the
// pages of a flat column, and the codes are kept.

/** One flat column of one row group. Plain data. */
export interface ChunkLayout {
  element: Element;
  codec: CompressionCodec;
  rows: number;
}

type Decoder = Parameters<typeof readDataPage>[2];
type Reader = { view: DataView; offset: number };

/** Gives each value of a chunk a code. */
interface Entries {
  /** Returns the codes of the values that a page holds one after another. */
  addPlain(reader: Reader, count: number): Int32Array;
  add(values: ArrayLike<unknown>): Int32Array;
  finish(): ColumnData['entries'];
}

export async function compressorsFor(codecs: readonly unknown[]): Promise<Compressors | undefined> {
  const isBuiltIn = codecs.every((codec) => codec === 'SNAPPY' || codec === 'UNCOMPRESSED');
  if (isBuiltIn) return undefined;
  const { compressors } = await import('hyparquet-compressors');
  if (!codecs.includes('ZSTD')) return compressors;
  // Its own Zstandard gives wrong bytes for a window over 32 MiB.
  const { loadZstd, unzstdWhole } = await import('../bytes/zstd.ts');
  const decoder = await loadZstd();
  return { ...compressors, ZSTD: (page) => unzstdWhole(decoder, page) };
}

export async function decodeChunks(chunks: Uint8Array[], layouts: ChunkLayout[]): Promise<ColumnData[]> {
  const compressors = await compressorsFor(layouts.map(({ codec }) => codec));
  return chunks.map((bytes, at) => decodeChunk(bytes, layouts[at], compressors));
}

function readerOf(bytes: Uint8Array): Reader {
  return { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength), offset: 0 };
}

function decodeChunk(bytes: Uint8Array, { element, codec, rows }: ChunkLayout, compressors?: Compressors): ColumnData {
  const schemaPath = [{ name: '' }, element].map((one) => ({ element: one, children: [], count: 1, path: [] }));
  const parsers = { ...DEFAULT_PARSERS, ...EXACT.parsers };
  const decoder: Decoder = {
    ...EXACT,
    pathInSchema: [],
    type: element.type!,
    element,
    schemaPath,
    codec,
    parsers,
    compressors,
  };
  const entries = entriesFor(decoder);
  const [missing] = entries.add([null]);
  const codes = new Int32Array(rows);
  const file = readerOf(bytes);
  let dictionary: Int32Array = new Int32Array(0);
  for (let row = 0; row < rows;) {
    const header = parquetHeader(file);
    const page = bytes.subarray(file.offset, (file.offset += header.compressed_page_size));
    const unpacked = (from = 0): Uint8Array =>
      decompressPage(page.subarray(from), header.uncompressed_page_size - from, codec, compressors);
    if (header.dictionary_page_header) {
      dictionary = entries.addPlain(readerOf(unpacked()), header.dictionary_page_header.num_values);
      continue;
    }
    const { data_page_header: first, data_page_header_v2: second } = header;
    const { num_values: length, encoding } = (first ?? second)!;
    if (!(length >= 0 && row + length <= rows)) throw new Error('a page is longer than its row group');

    // Version 2 keeps the levels, which say where values are missing, outside the compressed part.
    const levelBytes = second ? second.definition_levels_byte_length + second.repetition_levels_byte_length : 0;
    const isStored = second?.is_compressed === false || header.uncompressed_page_size === levelBytes;
    const body = isStored ? page.subarray(levelBytes) : unpacked(levelBytes);
    const reader = readerOf(body);
    const isThere = new Uint8Array(length).fill(1);
    if (element.repetition_type !== 'REQUIRED') {
      if (second) readRleBitPackedHybrid(readerOf(page.subarray(second.repetition_levels_byte_length)), 1, isThere, 0);
      else readRleBitPackedHybrid(reader, 1, isThere);
    }
    const count = isThere.includes(0) ? isThere.reduce((sum, level) => sum + level, 0) : length;

    let found: Int32Array;
    if (encoding.endsWith('_DICTIONARY')) found = lookUp(reader, count, dictionary);
    else if (encoding === 'PLAIN') found = entries.addPlain(reader, count);
    else {
      const { dataPage } = first ? readDataPage(body, first, decoder) : readDataPageV2(page, header, decoder);
      found = entries.add(convert(dataPage, decoder));
    }
    if (count === length) codes.set(found, row);
    else for (let k = 0, next = 0; k < length; k++) codes[row + k] = isThere[k] ? found[next++] : missing;
    row += length;
  }
  return { codes, entries: entries.finish() };
}

function lookUp(reader: Reader, count: number, dictionary: Int32Array): Int32Array {
  const codes = new Int32Array(count);
  const width = count && reader.view.getUint8(reader.offset++);
  if (width) readRleBitPackedHybrid(reader, width, codes, 0);
  for (let k = 0; k < count; k++) {
    if (!(codes[k] >= 0 && codes[k] < dictionary.length)) throw new Error('a code is not in its dictionary');
    codes[k] = dictionary[codes[k]];
  }
  return codes;
}

/** Strings, whole numbers, decimals and times become text, as in a CSV file; other values stay what they are. */
function entriesFor(decoder: Decoder): Entries {
  const { type, element } = decoder;
  const kind = element.converted_type ?? element.logical_type?.type;
  const isString = type === 'BYTE_ARRAY' && (kind === 'UTF8' || kind === 'STRING');
  const isWhole = (type === 'INT32' || type === 'INT64') && (!kind || /^U?INT/.test(kind));
  const own = leafConverter(element);
  const isText = isString || isWhole || own;
  const plain = (reader: Reader, count: number): ArrayLike<unknown> =>
    convert(readPlain(reader, type, count, element.type_length), decoder);
  const values: unknown[] = [];
  const writer = new TextColumnWriter();
  const codeOf = isText
    ? (value: unknown) => writer.addText(String((own ? own(value) : value) ?? ''))
    : (value: unknown) => values.push(value) - 1;

  const known = new Map<unknown, number>();
  const add = (added: ArrayLike<unknown>): Int32Array => {
    const codes = new Int32Array(added.length);
    for (let k = 0, last; k < added.length; k++) {
      const value = added[k];
      const same = value instanceof Date ? value.getTime() : value;
      const isFew = known.size < LOOKED_UP;
      codes[k] = k && same === last ? codes[k - 1] : ((isFew ? known.get(same) : undefined) ?? codeOf(value));
      if (isFew) known.set(same, codes[k]);
      last = same;
    }
    return codes;
  };
  const addStrings = ({ view, offset }: Reader, count: number): Int32Array => {
    const bytes = new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
    const codes = new Int32Array(count);
    for (let k = 0, to = offset; k < count; k++) {
      const from = to + 4;
      to = from + view.getUint32(to, true);
      if (to > bytes.length) throw new Error('a text is longer than its page');
      codes[k] = writer.addAscii(bytes, from, to);
      if (codes[k] < 0) codes[k] = writer.addText(textOf(bytes.subarray(from, to)));
    }
    return codes;
  };
  return {
    add,
    addPlain: isString ? addStrings : (reader, count) => add(plain(reader, count)),
    finish: () => (isText ? writer.finish().entries : values),
  };
}
