import { LIMITS } from '../../log/limits.ts';
import { keyOfText } from '../../log/texts.ts';
import { withRoom } from '../../util/arrays.ts';
import { decodeLines } from '../bytes/encoding.ts';
import { smallBlocks } from '../bytes/text.ts';
import { numberOf } from './cells.ts';
import { rowParser } from './split-rows.ts';

/** Text k is bytes[from[k], to[k]) of its part. */
export type PlainTexts = Record<'from' | 'to' | 'keys', Int32Array>;

/**
 * Some lines of a clickmodels file, which count from 0. Those whose lists are dense JSON without escapes have become
 * rows, without a string or an array for any result.
 */
export interface PlainSessions {
  lineCount: number;
  legacyLines: [line: number, text: string][];
  /** The lines that need a real parser, each with the number of rows above it. */
  others: { row: number; line: number; fields: string[] }[];
  bytes: Uint8Array;
  /** By row. Its results are start[row] to start[row + 1] - 1. */
  line: Int32Array;
  start: Int32Array;
  intent: Float32Array;
  /** The rows at which the region's cell changes. */
  regions: Map<number, string>;
  queries: PlainTexts;
  /** By result. */
  documents: PlainTexts;
  clicks: Uint8Array;
  vertical: Uint8Array;
}

const QUOTE = 0x22;
const COMMA = 0x2c;
const SPACE = 0x20;
const OPEN = 0x5b;
const CLOSE = 0x5d;
const ZERO = 0x30;

const encoder = new TextEncoder();
const parse = rowParser('\t', true);
/** These serve every part. `spans` has from, to and key for each result, and `records` the same for a row's query. */
let bytes = new Uint8Array(0);
let view = new DataView(bytes.buffer);
let spans = new Int32Array(0);
let records = new Int32Array(0);
let clicks = new Uint8Array(0);
let vertical = new Uint8Array(0);
const lineClicks = new Uint8Array(LIMITS.resultsPerList + 1);
const lineFlags = new Uint8Array(LIMITS.resultsPerList + 1);
/** Most logs give every line the same flags. */
let lastFlags = '';
let lastFlagCount = -1;

export function decodeSessions(part: Uint8Array): PlainSessions {
  const [others, legacyLines]: [PlainSessions['others'], PlainSessions['legacyLines']] = [[], []];
  const [lines, start, intents]: number[][] = [[], [0], []];
  const regions = new Map<number, string>();
  let region: string | undefined;
  let [line, size, results] = [0, 0, 0];

  const addPlain = (fields: string[]): boolean => {
    if (fields.length !== 7) return false;
    const query = fields[1];
    const documents = fields[4];
    const intent = fields[3] === '0' ? 0 : numberOf(fields[3]);
    if (!query || query.trim() !== query || !(intent >= 0 && intent <= 1) || documents.includes('\\')) return false;
    reserve(size + 3 * (documents.length + query.length) + 8, results + LIMITS.resultsPerList, lines.length + 1);
    const end = size + encoder.encodeInto(documents + query, bytes.subarray(size)).written;
    const length = scanStrings(size, end, results);
    if (length < 0) return false;
    // The list must be all of its cell: the query's first byte follows it.
    const listEnd = spans[3 * (results + length) - 2] + 2;
    const isAscii = end - size === documents.length + query.length;
    if (end - listEnd !== (isAscii ? query.length : encoder.encode(query).length)) return false;
    if (fields[5] !== lastFlags) lastFlagCount = scanSmallNumbers((lastFlags = fields[5]), lineFlags);
    const clickCount = scanSmallNumbers(fields[6], lineClicks);
    if (clickCount < length || lastFlagCount < length) return false;
    for (let rank = length; rank < clickCount; rank++) if (lineClicks[rank]) return false;
    for (let rank = 0; rank < length; rank++, results++) {
      clicks[results] = lineClicks[rank];
      vertical[results] = lineFlags[rank];
    }
    if (fields[2] !== region) regions.set(lines.length, (region = fields[2]));
    setSpan(records, lines.length, listEnd, end);
    lines.push(line);
    start.push(results);
    intents.push(intent);
    size = end;
    return true;
  };

  for (const block of smallBlocks(part)) {
    const text = decodeLines(block, (offset, legacy) => legacyLines.push([line + offset, legacy]));
    for (const fields of text ? parse(text).data : [['']]) {
      if (!addPlain(fields) && fields.some((field) => field.trim())) others.push({ row: lines.length, line, fields });
      line++;
    }
  }
  return {
    lineCount: line,
    legacyLines,
    others,
    bytes: bytes.slice(0, size + 4),
    line: new Int32Array(lines),
    start: new Int32Array(start),
    intent: new Float32Array(intents),
    regions,
    queries: textsOf(records, lines.length),
    documents: textsOf(spans, results),
    clicks: clicks.slice(0, results),
    vertical: vertical.slice(0, results),
  };
}

function reserve(size: number, results: number, rows: number): void {
  if (size > bytes.length) view = new DataView((bytes = withRoom(bytes, size)).buffer);
  if (3 * rows > records.length) records = withRoom(records, 3 * rows);
  if (results <= clicks.length) return;
  clicks = withRoom(clicks, results);
  vertical = withRoom(vertical, results);
  spans = withRoom(spans, 3 * clicks.length);
}

function setSpan(array: Int32Array, index: number, from: number, to: number): void {
  array[3 * index] = from;
  array[3 * index + 1] = to;
  array[3 * index + 2] = keyOfText(view, from, to);
}

function textsOf(array: Int32Array, length: number): PlainTexts {
  const [from, to, keys] = [0, 1, 2].map(() => new Int32Array(length));
  for (let k = 0; k < length; k++) {
    from[k] = array[3 * k];
    to[k] = array[3 * k + 1];
    keys[k] = array[3 * k + 2];
  }
  return { from, to, keys };
}

/** Gives a span to each string of the JSON list that the bytes begin with. Returns their number, or -1 if it is none. */
function scanStrings(begin: number, end: number, firstSpan: number): number {
  if (bytes[begin] !== OPEN) return -1;
  // This quote stops a search that would run off the end.
  view.setInt32(end, 0x22222222);
  for (let count = 0, at = begin + 1; count < LIMITS.resultsPerList && at < end;) {
    if (bytes[at] === SPACE) at++;
    if (at >= end || bytes[at] !== QUOTE) return -1;
    const from = ++at;
    // Four bytes at a time: the lowest byte that was a quote gets its top bit set.
    let marks;
    for (; ; at += 4) {
      const word = view.getInt32(at, true) ^ 0x22222222;
      if ((marks = (word - 0x01010101) & ~word & 0x80808080)) break;
    }
    at += (31 - Math.clz32(marks & -marks)) >> 3;
    if (at === from) return -1;
    setSpan(spans, firstSpan + count++, from, at);
    const next = bytes[at + 1];
    at += 2;
    if (next !== COMMA) return next === CLOSE ? count : -1;
  }
  return -1;
}

/** Reads a JSON list of digits and booleans. Returns its length, or -1 if it is anything else. */
function scanSmallNumbers(text: string, values: Uint8Array): number {
  if (text.charCodeAt(0) !== OPEN) return -1;
  for (let count = 0, at = 1; count < values.length && at < text.length;) {
    if (text.charCodeAt(at) === SPACE) at++;
    const digit = text.charCodeAt(at) - ZERO;
    if (digit >= 0 && digit <= 9) {
      values[count++] = digit;
      at++;
    } else {
      const isTrue = text.startsWith('true', at);
      if (!isTrue && !text.startsWith('false', at)) return -1;
      values[count++] = isTrue ? 1 : 0;
      at += isTrue ? 4 : 5;
    }
    const next = text.charCodeAt(at++);
    if (next !== COMMA) return next === CLOSE && at === text.length ? count : -1;
  }
  return -1;
}
