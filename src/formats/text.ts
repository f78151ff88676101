import Papa from 'papaparse';
import { LIMITS } from '../log/limits.ts';
import { InputError } from '../util/errors.ts';
import { formatCount } from '../util/text.ts';
import type { Source } from './source.ts';

/** The text of a file in blocks of whole lines, separated by LF, without the last line's end. */
export async function* textBlocks(source: Source): AsyncGenerator<string> {
  const decoder = new TextDecoder();
  let rest = '';
  for await (const bytes of source.stream()) {
    const text = decoder.decode(bytes, { stream: true });
    const end = text.lastIndexOf('\n');
    if (end >= 0) yield withPlainLineEnds(rest + text.slice(0, end));
    rest = end >= 0 ? text.slice(end + 1) : rest + text;
    if (rest.length > LIMITS.lineLength) {
      throw new InputError(`A line is longer than the limit of ${formatCount(LIMITS.lineLength)} characters.`);
    }
  }
  rest += decoder.decode();
  if (rest) yield withPlainLineEnds(rest);
}

function withPlainLineEnds(text: string): string {
  return text.includes('\r') ? text.replace(/\r$/, '').replace(/\r\n?/g, '\n') : text;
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

/** Splits lines at a delimiter. Quotes are ordinary text, or a query that starts with one would swallow the file. */
export async function forEachUnquotedRow(
  source: Source,
  delimiter: string,
  onRow: (fields: string[], line: number) => void,
): Promise<void> {
  let line = 0;
  for await (const block of textBlocks(source)) {
    const rows = block ? Papa.parse<string[]>(block, { delimiter, newline: '\n', fastMode: true }).data : [['']];
    for (const fields of rows) {
      line++;
      if (fields.some((field) => field.trim())) onRow(fields, line);
    }
  }
}
