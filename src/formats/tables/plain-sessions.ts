import { changed, Frame } from '../../kernels/frame.ts';
import { LIMITS } from '../../log/limits.ts';
import { withRoom, type NumberArray } from '../../util/arrays.ts';
import { sum } from '../../util/math.ts';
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

const encoder = new TextEncoder();
const LINE_END = encoder.encode('\n');
const CR = 13;
const parse = rowParser('\t', true);
/** These serve every part. A span is three numbers: from, to and key. */
const kept = {
  bytes: new Uint8Array(0),
  querySpans: new Int32Array(0),
  spans: new Int32Array(0),
  clicks: new Uint8Array(0),
  vertical: new Uint8Array(0),
};

function intentOf(cell: string): number {
  return cell === '0' ? 0 : numberOf(cell);
}

/** Whether all but a line's lists can be taken as it stands. */
function mayBePlain(fields: string[]): boolean {
  if (fields.length !== 7 || !fields[1] || fields[1].trim() !== fields[1]) return false;
  const intent = intentOf(fields[3]);
  return intent >= 0 && intent <= 1;
}

class PartDecoder {
  readonly others: PlainSessions['others'] = [];
  readonly regions = new Map<number, string>();
  readonly lines: number[] = [];
  readonly start = [0];
  readonly intents: number[] = [];
  lineCount = 0;
  /** Of the texts, in bytes. */
  size = 0;
  private region: string | undefined = undefined;

  /** `bytes` are the UTF-8 of the lines that papaparse split. */
  add(block: string[][], bytes: Uint8Array): void {
    const lengths = new Int32Array(block.length);
    for (let at = 0; at < block.length; at++) lengths[at] = +mayBePlain(block[at]);
    if (lengths.includes(1)) this.scan(bytes, lengths);
    const { lines, start } = this;
    for (let at = 0; at < block.length; at++, this.lineCount++) {
      const fields = block[at];
      const length = lengths[at];
      if (length > 0) {
        if (fields[2] !== this.region) this.regions.set(lines.length, (this.region = fields[2]));
        start.push(start[lines.length] + length);
        lines.push(this.lineCount);
        this.intents.push(intentOf(fields[3]));
      } else if (fields.some((field) => field.trim())) {
        this.others.push({ row: lines.length, line: this.lineCount, fields });
      }
    }
  }

  /** Keeps the texts and clicks of the marked lines whose lists are plain, and gives each its length, or 0. */
  private scan(bytes: Uint8Array, lengths: Int32Array): void {
    const frame = new Frame();
    const bytesAt = frame.write(frame.reserve(bytes.length + 1), bytes);
    frame.write(bytesAt + bytes.length, LINE_END);
    // A document takes four bytes or more.
    const most = Math.min(1 + (bytes.length >> 2), lengths.length * LIMITS.resultsPerList);
    const at = [bytes.length + 16, 12 * lengths.length, 12 * most, most, most].map((size) => frame.reserve(size));
    const size = frame.run(
      'scanLists',
      lengths.length,
      bytesAt,
      changed(lengths),
      LIMITS.resultsPerList,
      this.size,
      ...at,
    );

    const plain = lengths.filter((length) => length > 0);
    const [row, result, results] = [this.lines.length, this.start[this.lines.length], sum(plain)];
    const append = <T extends NumberArray>(array: T, address: number, from: number, length: number): T => {
      const grown = withRoom(array, from + length + 4);
      frame.read(address, grown.subarray(from, from + length));
      return grown;
    };
    kept.bytes = append(kept.bytes, at[0], this.size, size - this.size);
    kept.querySpans = append(kept.querySpans, at[1], 3 * row, 3 * plain.length);
    kept.spans = append(kept.spans, at[2], 3 * result, 3 * results);
    kept.vertical = append(kept.vertical, at[3], result, results);
    kept.clicks = append(kept.clicks, at[4], result, results);
    this.size = size;
  }
}

export function decodeSessions(part: Uint8Array): PlainSessions {
  const legacyLines: PlainSessions['legacyLines'] = [];
  const decoder = new PartDecoder();
  for (const block of smallBlocks(part)) {
    const legacyBefore = legacyLines.length;
    const text = decodeLines(block, (offset, legacy) => legacyLines.push([decoder.lineCount + offset, legacy]));
    const isAscii = text.length === block.length && legacyLines.length === legacyBefore && block.indexOf(CR) < 0;
    decoder.add(text ? parse(text).data : [['']], isAscii ? block : encoder.encode(text));
  }
  const { lineCount, others, regions, lines, start, intents, size } = decoder;
  const results = start[lines.length];
  return {
    lineCount,
    legacyLines,
    others,
    bytes: kept.bytes.slice(0, size + 4),
    line: new Int32Array(lines),
    start: new Int32Array(start),
    intent: new Float32Array(intents),
    regions,
    queries: textsOf(kept.querySpans, lines.length),
    documents: textsOf(kept.spans, results),
    clicks: kept.clicks.slice(0, results),
    vertical: kept.vertical.slice(0, results),
  };
}

function textsOf(spans: Int32Array, length: number): PlainTexts {
  const [from, to, keys] = [0, 1, 2].map((field) => everyThird(spans, field, length));
  return { from, to, keys };
}

function everyThird(values: Int32Array, first: number, length: number): Int32Array {
  const some = new Int32Array(length);
  for (let k = 0; k < length; k++) some[k] = values[3 * k + first];
  return some;
}
