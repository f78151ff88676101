import type { LogBuilder } from '../../log/builder.ts';
import { LIMITS } from '../../log/limits.ts';
import { InputError, quoted } from '../../util/errors.ts';
import { formatCount } from '../../util/text.ts';
import { parseJson } from './literals.ts';
import { BadLine, skippingBadLines, type LogFile } from '../reader.ts';
import { textBlocks } from '../bytes/text.ts';

export type JsonRecord = Record<string, unknown>;
type TextFile = Pick<LogFile, 'source' | 'lines'>;
type Piece = [text: string, line: number];

export function isRecord(value: unknown): value is JsonRecord {
  return typeof value === 'object' && value !== null && Object.prototype.toString.call(value) === '[object Object]';
}

/** The value at a path of own keys. Under a list, it is the list of each item's value. */
export function pick(value: unknown, path: readonly string[], from = 0): unknown {
  if (from === path.length) return value;
  if (Array.isArray(value)) return value.map((item) => (isRecord(item) ? pick(item, path, from) : undefined));
  const isOwn = typeof value === 'object' && value !== null && Object.hasOwn(value, path[from]);
  return isOwn ? pick((value as JsonRecord)[path[from]], path, from + 1) : undefined;
}

/** Calls back with each object of JSON Lines, of a JSON array, or of a response or dump of OpenSearch. */
export async function forEachRecord(
  file: TextFile,
  builder: LogBuilder,
  onRecord: (record: JsonRecord, line: number) => void,
): Promise<void> {
  const readRecord = skippingBadLines(builder, onRecord);
  const readPiece = skippingBadLines(builder, (text: string, line) => {
    const value = parseJson(text);
    if (!isRecord(value)) throw new BadLine(`${quoted(text)} is no JSON object`);
    for (const record of unwrapped(value)) readRecord(record, line);
  });
  for await (const pieces of piecesOf(file)) for (const [text, line] of pieces) readPiece(text, line);
}

/** None if the file is not JSON. */
export async function firstRecords(file: TextFile, wanted = 1000): Promise<JsonRecord[]> {
  const head = file.lines.filter((line) => line.trim());
  const isDocument = /^\s*(\[\s*)?\{\s*"/.test(head.slice(0, 3).join(''));
  if (!isDocument && head.filter(isObjectLine).length < Math.max(1, head.length / 2)) return [];
  const records: JsonRecord[] = [];
  let tried = 0;
  for await (const pieces of piecesOf({ ...file, source: { ...file.source, onLegacyLine: undefined } })) {
    for (const value of pieces.map(([text]) => parseJson(text))) {
      if (isRecord(value)) records.push(...unwrapped(value).slice(0, wanted));
    }
    if ((tried += pieces.length) >= wanted || records.length >= wanted) break;
  }
  if (!records.length && isDocument) throw new InputError('It starts as JSON, but holds no valid record.');
  return records.slice(0, wanted);
}

function unwrapped(record: JsonRecord): JsonRecord[] {
  if (isRecord(record._source)) return [record._source];
  const keys = Object.keys(record);
  const isBulkAction = keys.length === 1 && /^(index|create)$/.test(keys[0]) && isRecord(record[keys[0]]);
  if (isBulkAction) return [];
  const isWrapper = keys.length === 1 && /^(data|rows|records|events|sessions)$/.test(keys[0]);
  const inner = isRecord(record.hits) ? record.hits.hits : isWrapper ? record[keys[0]] : undefined;
  if (!Array.isArray(inner) || !inner.every(isRecord)) return [record];
  return inner.map((item) => (isRecord(item._source) ? item._source : item));
}

function isObjectLine(line: string): boolean {
  return /^\s*\{\s*"/.test(line) && line.trimEnd().endsWith('}');
}

/** The text of each top-level object. Whole lines where the file has them, so that a broken one spoils no other. */
async function* piecesOf({ source, lines }: TextFile): AsyncGenerator<Piece[]> {
  const head = lines.filter((text) => text.trim());
  const isLines = !/^\s*\[/.test(head[0]) && head.filter(isObjectLine).length >= head.length / 2;
  let line = 0;
  let depth = 0;
  let open: Piece = ['', 0];
  for await (const block of textBlocks(source)) {
    const pieces: Piece[] = [];
    for (const text of block.split('\n')) {
      line++;
      if (isLines) {
        if (text.trim()) pieces.push([text, line]);
        continue;
      }
      let from = 0;
      let stray = '';
      for (let at = 0, isString = false; at < text.length; at++) {
        const character = text[at];
        if (!depth && character !== '{') {
          if (stray.length < 100 && !'[], \t'.includes(character)) stray += character;
        } else if (isString) {
          if (character === '\\') at++;
          else if (character === '"') isString = false;
        } else if (character === '"') isString = true;
        else if (character === '{' && !depth++) [from, open] = [at, ['', line]];
        else if (character === '}' && !--depth) pieces.push([open[0] + text.slice(from, at + 1), open[1]]);
      }
      if (stray) pieces.push([stray, line]);
      if (depth && (open[0] += text.slice(from)).length > LIMITS.lineLength) {
        const limit = formatCount(LIMITS.lineLength);
        throw new InputError(`The record at line ${open[1]} is longer than the limit of ${limit} characters.`);
      }
    }
    yield pieces;
  }
  if (depth) yield [open];
}
