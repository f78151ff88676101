import type { LogBuilder } from '../../log/builder.ts';
import { REPEATED_CLICK } from '../../log/report.ts';
import { textAt, type TextBatch } from '../../log/texts.ts';
import type { Source } from '../bytes/source.ts';
import { LineTooLong } from '../bytes/text.ts';
import { regionName } from '../tables/cells.ts';
import { decodeSessions, type PlainSessions, type PlainTexts } from '../tables/plain-sessions.ts';
import { decodedParts, type Threads } from '../tables/threads.ts';

/** Reads a tab-separated file. Threads split its plain lines, and the rest go to `onOther`, all in their order. */
export async function readPlainLines(
  source: Source,
  builder: LogBuilder,
  threads: Threads | undefined,
  onOther: (fields: string[], line: number) => void,
): Promise<void> {
  let firstLine = 1;
  try {
    for await (const { bytes, decoded } of decodedParts<PlainSessions>(source, threads, 'sessions')) {
      const part = decoded ?? decodeSessions(bytes);
      for (const [line, text] of part.legacyLines) source.onLegacyLine?.(firstLine + line, text);
      const addUpTo = rowAdder(builder, part, firstLine);
      for (const { row, line, fields } of part.others) {
        addUpTo(row);
        onOther(fields, firstLine + line);
      }
      addUpTo(part.line.length);
      firstLine += part.lineCount;
    }
  } catch (error) {
    throw error instanceof LineTooLong ? new LineTooLong(error.above, firstLine) : error;
  }
}

/** Returns a function that adds a part's next rows, up to the one that it is given. */
function rowAdder(builder: LogBuilder, part: PlainSessions, firstLine: number): (end: number) => void {
  const { bytes, line, start, intent, regions, queries, documents, clicks, vertical } = part;
  const view = new DataView(bytes.buffer);
  const batchOf = ({ from, to, keys }: PlainTexts, first: number, end: number): TextBatch => ({
    bytes,
    view,
    from: from.subarray(first, end),
    to: to.subarray(first, end),
    keys: keys.subarray(first, end),
    length: end - first,
    owners: new Int32Array(end - first),
    ids: new Int32Array(end - first),
  });
  let [done, region] = [0, ''];
  const regionAt = (row: number): string => (region = regions.has(row) ? regionName(regions.get(row)) : region);

  return (end) => {
    const first = done;
    if (end === first) return;
    done = end;
    const asked = batchOf(queries, first, end);
    if (builder.foldsQueries) {
      const texts = { bytes, start: queries.from, end: queries.to };
      for (let row = first; row < end; row++) asked.ids[row - first] = builder.query(textAt(texts, row), regionAt(row));
    } else builder.queryAll(asked, (k) => regionAt(first + k));
    const origin = start[first];
    const shown = batchOf(documents, origin, start[end]);
    const { owners, ids } = shown;
    for (let row = first; row < end; row++) {
      const query = asked.ids[row - first];
      for (let i = start[row] - origin, to = start[row + 1] - origin; i < to; i++) owners[i] = query;
    }
    builder.pairAll(shown);
    for (let row = first; row < end; row++) {
      for (let i = start[row], rank = 0, to = start[row + 1]; i < to; i++, rank++) {
        builder.addResult(ids[i - origin], rank, clicks[i] > 0, vertical[i] > 0);
        if (clicks[i] > 1) builder.report.note(REPEATED_CLICK, firstLine + line[row], undefined, clicks[i] - 1);
      }
      builder.endSession(asked.ids[row - first], firstLine + line[row], 1, intent[row]);
    }
  };
}
