import Papa from 'papaparse';
import { LIMITS } from '../../log/limits.ts';
import { withRoom } from '../../util/arrays.ts';
import { InputError } from '../../util/errors.ts';
import { formatCount } from '../../util/text.ts';
import { decodeLines, utf8Chunks } from './encoding.ts';
import { gunzipped } from './compression.ts';
import type { Source } from './source.ts';

const LF = 10;
const CR = 13;
/** Strings of this size die young, and stay in the processor's cache while they are scanned. */
const BLOCK = 1 << 16;

/** The text of a file, gzipped or not, in blocks of whole lines separated by LF, without the last line's end. */
export async function* textBlocks(source: Source): AsyncGenerator<string> {
  // One buffer for all blocks: buffers by the thousand would keep the collector busy.
  let held = new Uint8Array(0);
  let length = 0;
  let line = 1;
  const hold = (bytes: Uint8Array): void => {
    held = withRoom(held, length + bytes.length);
    held.set(bytes, length);
    length += bytes.length;
  };
  const flush = (): string => {
    const text = decodeLines(held.subarray(0, length), (offset, legacy) =>
      source.onLegacyLine?.(line + offset, legacy),
    );
    line += lineCount(text);
    length = 0;
    return text;
  };
  for await (const chunk of utf8Chunks(await gunzipped(source))) {
    for (let at = 0; at < chunk.length; at += BLOCK) {
      const bytes = chunk.subarray(at, at + BLOCK);
      let end = bytes.lastIndexOf(LF);
      // A CR in the last place may be half of a CRLF.
      if (end < 0) end = bytes.subarray(0, -1).lastIndexOf(CR);
      if (end >= 0) {
        hold(bytes.subarray(0, bytes[end] === CR ? end + 1 : end));
        yield flush();
      }
      hold(bytes.subarray(end + 1));
      if (length > LIMITS.lineLength) {
        throw new InputError(`Line ${line} is longer than the limit of ${formatCount(LIMITS.lineLength)} characters.`);
      }
    }
  }
  if (length) yield flush();
}

export function lineCount(block: string): number {
  let lines = 1;
  for (let at = block.indexOf('\n'); at >= 0; at = block.indexOf('\n', at + 1)) lines++;
  return lines;
}

/** The first lines, blank ones included: enough to tell a format and guess a table's columns. */
export async function firstLines(source: Source, wanted = 1000): Promise<string[]> {
  const lines: string[] = [];
  let length = 0;
  for await (const block of textBlocks({ ...source, onLegacyLine: undefined })) {
    lines.push(...block.split('\n', wanted - lines.length));
    if (lines.length === wanted || (length += block.length) > 8 * BLOCK) break;
  }
  return lines;
}

/** Calls `onLine` for each line that is not blank, with its number from 1. */
export async function forEachLine(source: Source, onLine: (text: string, line: number) => void): Promise<void> {
  let line = 0;
  for await (const block of textBlocks(source)) {
    for (const text of block.split('\n')) {
      line++;
      if (text.trim()) onLine(text, line);
    }
  }
}

/**
 * papaparse's parser, made once. `Papa.parse` makes one for each call, which V8 allocates as long-lived, and which
 * then keeps that call's text and rows from dying young.
 */
export function rowParser(delimiter: string, fastMode?: true): (text: string) => Papa.ParseResult<string[]> {
  const parser = new Papa.Parser({ delimiter, newline: '\n', fastMode });
  return (text) => parser.parse(text, 0, false);
}

/** Splits lines at a delimiter. Quotes are ordinary text, or a query that starts with one would swallow the file. */
export async function forEachUnquotedRow(
  source: Source,
  delimiter: string,
  onRow: (fields: string[], line: number) => void,
): Promise<void> {
  const parse = rowParser(delimiter, true);
  let line = 0;
  for await (const block of textBlocks(source)) {
    const rows = block ? parse(block).data : [['']];
    for (const fields of rows) {
      line++;
      if (fields.some((field) => field.trim())) onRow(fields, line);
    }
  }
}
