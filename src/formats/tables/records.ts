import { LIMITS } from '../../log/limits.ts';
import { BAD_LINE, type ImportReport } from '../../log/report.ts';
import { InputError, quoted } from '../../util/errors.ts';
import { formatCount } from '../../util/text.ts';
import type { Source } from '../bytes/source.ts';
import { textBlocks } from '../bytes/text.ts';
import { parseJson } from './literals.ts';

export type JsonRecord = Record<string, unknown>;
type Piece = [text: string, line: number];

export interface TextFile {
  source: Source;
  /** Its first lines. */
  lines: string[];
}

/** A dump of several indexes may name the index in front of each record. */
const INDEX_NAME = /^[a-z.][\w.-]*[\t :]+(?=\{\s*")/i;

export function isRecord(value: unknown): value is JsonRecord {
  return typeof value === 'object' && value !== null && Object.prototype.toString.call(value) === '[object Object]';
}

/** The objects of JSON Lines, of a JSON array, or of a response or dump of OpenSearch, some at a time. */
export async function* recordsOf(file: TextFile, report: ImportReport): AsyncGenerator<[JsonRecord, line: number][]> {
  for await (const pieces of piecesOf(file)) {
    yield pieces.flatMap(([text, line]) => {
      const value = parseJson(text);
      if (isRecord(value)) return unwrapped(value).map((record): [JsonRecord, number] => [record, line]);
      report.note(BAD_LINE, line, `${quoted(text)} is no JSON object`);
      return [];
    });
  }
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
  return /^\s*\{\s*"/.test(line.replace(INDEX_NAME, '')) && line.trimEnd().endsWith('}');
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
        if (text.trim()) pieces.push([text[0] === '{' ? text : text.replace(INDEX_NAME, ''), line]);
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
