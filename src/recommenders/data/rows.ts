import { cellText } from '../../formats/tables/cells.ts';
import type { Source } from '../../formats/bytes/source.ts';
import { delimitedTable } from '../../formats/tables/delimited.ts';
import type { Table } from '../../formats/tables/table.ts';
import { firstLines } from '../../formats/bytes/text.ts';
import type { Unpacked } from '../../formats/bytes/unpack.ts';
import type { LogBuilder } from '../../log/builder.ts';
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

async function tableOf(source: Source, kind: Unpacked['kind']): Promise<Table> {
  if (kind === 'parquet') return (await import('../../formats/tables/parquet.ts')).parquetTable(source);
  if (kind === 'xlsx') return (await import('../../formats/tables/xlsx.ts')).xlsxTable(source, { header: false });
  const lines = await firstLines(source);
  return delimitedTable(source, lines, { header: false, delimiter: knownDelimiter(lines.filter(Boolean)) });
}

/** Lines that are left out go into the builder's report. */
export async function rowsOf(source: Source, kind: Unpacked['kind'], builder: LogBuilder): Promise<Rows> {
  const table = await tableOf(source, kind);
  const sample = table.sample.map((cells) => cells.map(cellText));
  return {
    first: table.hasHeader ? [table.header, ...sample] : sample,
    forEach: (onRow) =>
      table.forEachRow(builder, [...table.header.keys()], (cells, line) => onRow(cells.map(cellText), line)),
  };
}
