import type { Unpacked } from '../../../formats/bytes/unpack.ts';
import { cellText } from '../../../formats/tables/cells.ts';
import { tableOf } from '../../../formats/tables/open.ts';
import { forEachRow } from '../../../formats/tables/table.ts';
import type { ImportReport } from '../../../log/report.ts';
import { namesAnId } from './layout.ts';

/** A table as rows of text. Its header is left among them, since the headings here are not those of a click log. */
export interface Rows {
  first: string[][];
  /** `onRow` may throw a BadLine. */
  forEach(onRow: (cells: string[], line: number) => void): Promise<void>;
}

/** Genres are joined by `|` and titles hold commas, so a header's own delimiter is safer than a guess. */
function knownDelimiter(lines: string[]): string | undefined {
  if (2 * lines.filter((line) => /^[^,;\t]+::/.test(line)).length > lines.length) return '::';
  const [header = ''] = lines;
  const delimiters = ['\t', ';', ',', '|'].filter((one) => header.includes(one));
  return delimiters.length === 1 && namesAnId(header.split(delimiters[0])) ? delimiters[0] : undefined;
}

/** `lines` are the first of a text. Lines that are left out go into the report. */
export async function rowsOf(file: Unpacked, lines: string[], report: ImportReport): Promise<Rows> {
  const delimiter = knownDelimiter(lines.filter(Boolean));
  const table = await tableOf({ ...file, lines, records: [] }, { header: false, delimiter });
  const sample = table.sample.map((cells) => cells.map(cellText));
  return {
    first: table.hasHeader ? [table.header, ...sample] : sample,
    forEach: (onRow) =>
      forEachRow(table, [...table.header.keys()], report, (cells, line) => onRow(cells.map(cellText), line)),
  };
}
