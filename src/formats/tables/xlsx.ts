import { zipSync } from 'fflate';
import readWorkbook from 'read-excel-file/universal';
import { LIMITS } from '../../log/limits.ts';
import { TRIMMED } from '../../log/report.ts';
import { checkChoice, InputError, messageOf } from '../../util/errors.ts';
import { formatBytes } from '../../util/text.ts';
import { zipMembers } from '../bytes/zip.ts';
import { cellText } from './cells.ts';
import type { ReadOptions } from '../options.ts';
import { firstBytes, type Source } from '../bytes/source.ts';
import { findGrid, GridRows, isBlank, trimmed } from './grid.ts';
import { rolesNamedIn } from './names.ts';
import { batchOf, SAMPLE_ROWS, type Row, type Table } from './table.ts';

/** Reads the chosen sheet, or else the one with most of a log's column names. */
export async function xlsxTable(source: Source, options: ReadOptions): Promise<Table> {
  // Numbers stay text, so that long ids keep their digits.
  const sheets = await readWorkbook(await stored(source), { parseNumber: (text) => text, trim: false }).catch(
    (error: unknown) => {
      throw new InputError(`The workbook cannot be read (${messageOf(error)}). Save it as CSV.`);
    },
  );
  const filled = sheets.filter(({ data }) => !data.every(isBlank));
  if (!filled.length) throw new InputError('The workbook is empty.');
  const names = filled.map(({ sheet }) => sheet);
  const scores = filled.map(({ data }) => Math.max(...data.slice(0, 50).map((row) => rolesNamedIn(row.map(cellText)))));
  const sheet = checkChoice('The sheet', options.sheet ?? names[scores.indexOf(Math.max(...scores))], names);
  const rows: Row[] = filled[names.indexOf(sheet)].data;
  const { grid, ...top } = findGrid(rows.filter((row) => !isBlank(row)).slice(0, SAMPLE_ROWS), options);
  return {
    file: source.name,
    ...top,
    about: { sheet, sheets: names },
    async *batches(wanted, report) {
      const gridRows = new GridRows(grid, report);
      const lines = rows.flatMap((row, index) => (!isBlank(row) && gridRows.isData(row, index + 1) ? index + 1 : []));
      const cellAt = (line: number, column: number): unknown => {
        const cell = rows[line - 1][column];
        if (trimmed(cell) !== cell) report.note(TRIMMED, line);
        return trimmed(cell);
      };
      yield batchOf(
        lines.map((line) => wanted.map((column) => cellAt(line, column))),
        lines,
        wanted.length,
      );
    },
  };
}

/**
 * The workbook's XML in an archive without compression. The library would unpack without a limit, and in workers
 * made from blobs, which the page's content security policy forbids.
 */
async function stored(source: Source): Promise<ArrayBuffer> {
  const parts: [string, Uint8Array][] = [];
  let room = LIMITS.workbook;
  for (const member of await zipMembers(source)) {
    if (!/\.(xml|rels)$/.test(member.name)) continue;
    const bytes = await firstBytes(member, room + 1);
    if ((room -= bytes.length) < 0) {
      throw new InputError(`The workbook unpacks past the limit of ${formatBytes(LIMITS.workbook)}. Save it as CSV.`);
    }
    parts.push([member.name, bytes]);
  }
  return zipSync(Object.fromEntries(parts), { level: 0 }).buffer as ArrayBuffer;
}
