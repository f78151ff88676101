import type { ImportReport } from '../../log/report.ts';
import { InputError, quoted } from '../../util/errors.ts';
import type { Source } from '../bytes/source.ts';
import type { ReadOptions } from '../options.ts';
import { usesBackslashes } from './backslashes.ts';
import { decodeDelimited, type Carried, type DecodedPart, type DelimitedLayout } from './delimited-part.ts';
import { commonest, findGrid } from './grid.ts';
import { rolesNamedIn } from './names.ts';
import { RowSplitter } from './split-rows.ts';
import { checkWidth, type Batch, type Row, type Table } from './table.ts';
import { decodedParts, type Threads } from './threads.ts';

/** In the order that settles a tie. A space stands for any run of white space. */
const DELIMITERS = ['\t', ';', '|', ',', ', ', '; ', '\x01', ' '];

export function delimitedTable(source: Source, lines: string[], options: ReadOptions): Table {
  if (options.delimiter !== undefined && !/^[^"\r\n]+$/.test(options.delimiter)) {
    throw new InputError(`${quoted(options.delimiter)} cannot be a delimiter.`);
  }
  const head = lines
    .filter((line) => line.trim())
    .slice(0, 60)
    .map((line) => line.slice(0, 1e6));
  const { delimiter, width } = (options.delimiter ? [options.delimiter] : DELIMITERS)
    .map((candidate) => rate(head, candidate))
    .reduce((best, other) => (other.score > best.score ? other : best));
  checkWidth(width);
  const hasBackslashes = usesBackslashes(lines, delimiter);
  const { grid, ...top } = findGrid(rowsOf(lines, delimiter, width, hasBackslashes), options);
  const layout = { grid: { ...grid, splitWidth: width }, delimiter, hasBackslashes };
  return {
    file: source.name,
    ...top,
    about: { delimiter },
    batches: (wanted, report, threads) => batchesOf(source, { ...layout, wanted }, report, threads),
  };
}

/** Threads decode each part as if it began with a row. The rare one that does not is decoded again here. */
async function* batchesOf(
  source: Source,
  layout: Omit<DelimitedLayout, keyof Carried | 'isLast'>,
  report: ImportReport,
  threads?: Threads,
): AsyncGenerator<Batch> {
  async function* parts(): AsyncGenerator<{ bytes: Uint8Array | null; decoded?: DecodedPart }> {
    yield* decodedParts<DecodedPart>(source, threads, 'delimited', { ...layout, held: [], above: 0, isLast: false });
    yield { bytes: null };
  }
  let carried: Carried = { held: [], above: layout.grid.above };
  let linesBefore = 0;
  for await (const { bytes, decoded } of parts()) {
    const isFresh = !carried.held.length && !carried.above;
    const part = (isFresh && decoded) || decodeDelimited(bytes, { ...layout, ...carried, isLast: !bytes });
    const { lines, columns } = part.batch;
    for (let row = 0; row < lines.length; row++) lines[row] += linesBefore;
    report.absorb(part.oddities, linesBefore);
    linesBefore += part.lineCount;
    carried = { held: part.held, above: part.above };
    if (lines.length) yield { lines, columns, share: (bytes?.length ?? NaN) / source.size };
  }
}

/** A good delimiter gives rows of one width, names that we know, and no list or quotation cut in two. */
function rate(lines: string[], delimiter: string): { delimiter: string; width: number; score: number } {
  const rows = rowsOf(lines, delimiter, 0, usesBackslashes(lines, delimiter)) as string[][];
  const { value: width, times } = commonest(rows.map((cells) => cells.length).filter((length) => length > 1));
  const named = Math.max(0, ...rows.filter((cells) => cells.length === width).map(rolesNamedIn));
  const isTorn = (cell: string): boolean => /^\s*\[/.test(cell) !== /\]\s*$/.test(cell) || /^ +"|\t/.test(cell);
  const torn = rows.filter((cells) => cells.some(isTorn)).length;
  const score = (times - torn / 2) / (rows.length || 1) + (named >= 2 ? named / 5 : 0) + (width > 2 ? 0.3 : 0);
  return { delimiter, width, score: delimiter === ' ' ? score / 2 : score };
}

function rowsOf(lines: string[], delimiter: string, width: number, hasBackslashes: boolean): Row[] {
  const rows: Row[] = [];
  const splitter = new RowSplitter(delimiter, width, (cells) => rows.push(cells), hasBackslashes);
  splitter.push(lines.join('\n'));
  splitter.end();
  return rows;
}
