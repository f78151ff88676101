import { LIMITS } from '../../log/limits.ts';
import { withRoom } from '../../util/arrays.ts';
import { InputError } from '../../util/errors.ts';
import { formatCount } from '../../util/text.ts';
import { decodeLines, utf8Chunks } from './encoding.ts';
import { decompressed } from './compression.ts';
import type { Source } from './source.ts';

const LF = 10;
const CR = 13;
/** Strings of this size die young, and stay in the processor's cache while they are scanned. */
const BLOCK = 1 << 16;

/**
 * The UTF-8 of a file, compressed or not, in blocks of whole lines without the last line's end. A block is valid until
 * the next is asked for: buffers by the thousand would keep the collector busy.
 */
export async function* byteBlocks(source: Source, size = BLOCK): AsyncGenerator<Uint8Array> {
  let held = new Uint8Array(0);
  let length = 0;
  let room = source.headBytes ?? Infinity;
  const hold = (bytes: Uint8Array): void => {
    held = withRoom(held, length + bytes.length);
    held.set(bytes, length);
    length += bytes.length;
  };
  for await (const chunk of utf8Chunks(await decompressed(source))) {
    for (let at = 0; at < chunk.length; at += BLOCK) {
      const bytes = chunk.subarray(at, at + BLOCK);
      const end = length + BLOCK >= size ? lastLineEnd(bytes) : -1;
      if (end >= 0) {
        hold(bytes.subarray(0, bytes[end] === CR ? end + 1 : end));
        yield held.subarray(0, length);
        if ((room -= length) <= 0) return;
        length = 0;
      }
      hold(bytes.subarray(end + 1));
      if (length > LIMITS.lineLength + size - BLOCK) throw new LineTooLong(linesIn(held.subarray(0, length)));
    }
  }
  if (length) yield held.subarray(0, length - Number(held[length - 1] === LF));
}

function lastLineEnd(bytes: Uint8Array): number {
  const end = bytes.lastIndexOf(LF);
  // A CR in the last place may be half of a CRLF.
  return end < 0 ? bytes.subarray(0, -1).lastIndexOf(CR) : end;
}

function linesIn(bytes: Uint8Array): number {
  let lines = 0;
  for (let at = bytes.indexOf(LF); at >= 0; at = bytes.indexOf(LF, at + 1)) lines++;
  return lines;
}

/** `above` counts the whole lines of its block. A reader that counts the lines before that block names the line. */
export class LineTooLong extends InputError {
  constructor(
    readonly above: number,
    line?: number,
  ) {
    const name = line ? `Line ${line + above}` : 'A line';
    super(`${name} is longer than the limit of ${formatCount(LIMITS.lineLength)} characters.`);
  }
}

/** The text of a file in blocks of whole lines separated by LF. */
export async function* textBlocks(source: Source): AsyncGenerator<string> {
  let line = 1;
  try {
    for await (const bytes of byteBlocks(source)) {
      const text = decodeLines(bytes, (offset, legacy) => source.onLegacyLine?.(line + offset, legacy));
      line += lineCount(text);
      yield text;
    }
  } catch (error) {
    throw error instanceof LineTooLong ? new LineTooLong(error.above, line) : error;
  }
}

/** For files that must be parsed at once, such as JSON. */
export async function wholeText(source: Source): Promise<string> {
  let text = '';
  for await (const block of textBlocks(source)) text += `${block}\n`;
  return text;
}

/** Cuts whole lines into blocks of the size that is best for scanning. */
export function* smallBlocks(bytes: Uint8Array): Generator<Uint8Array> {
  let at = 0;
  for (let end; (end = bytes.indexOf(LF, at + BLOCK / 2)) >= 0; at = end + 1) yield bytes.subarray(at, end);
  yield bytes.subarray(at);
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
