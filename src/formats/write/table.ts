import { toCsv, type Cell } from './csv.ts';

export const TABLE_FORMATS = { csv: 'CSV', md: 'Markdown', tex: 'LaTeX' };
export type TableFormat = keyof typeof TABLE_FORMATS;

const LATEX = new Map([
  ['\\', '\\textbackslash{}'],
  ['~', '\\textasciitilde{}'],
  ['^', '\\textasciicircum{}'],
  ['<', '\\textless{}'],
  ['>', '\\textgreater{}'],
  ['|', '\\textbar{}'],
  // A bracket or star at the start of a row would be read as an argument of the line break before it.
  ['[', '{[}'],
  ['*', '{*}'],
]);

/** Texts stay text in each format. CSV keeps every digit; the others round to four decimals. */
export function writeTable(format: TableFormat, header: readonly string[], rows: readonly (readonly Cell[])[]): string {
  if (format === 'csv') return toCsv(header, rows);
  const escape = (text: string): string =>
    format === 'md'
      ? text.replace(/[\\`*_[\]<>|&~$]/g, '\\$&')
      : text.replace(/[\\~^<>|[*#$%&_{}]/g, (character) => LATEX.get(character) ?? `\\${character}`);
  const shown = (cell: Cell): string => {
    if (typeof cell === 'string') return escape(cell.replace(/\p{Cc}/gu, ' '));
    if (!Number.isFinite(cell)) return '';
    const digits = Number.isInteger(cell) ? String(cell) : cell!.toFixed(4);
    return format === 'tex' ? `$${digits}$` : digits;
  };
  const isNumeric = header.map((_, column) => rows.every((row) => typeof row[column] !== 'string'));
  const [head, ...body] = [header, ...rows].map((row) => row.map(shown));
  if (format === 'md') {
    return [head, isNumeric.map((numeric) => (numeric ? '---:' : '---')), ...body]
      .map((row) => `| ${row.join(' | ')} |\n`)
      .join('');
  }
  const line = (row: string[]): string => `${row.join(' & ')} \\\\`;
  const alignment = isNumeric.map((numeric) => (numeric ? 'r' : 'l')).join('');
  return [
    `\\begin{tabular}{${alignment}}`,
    '\\hline',
    line(head),
    '\\hline',
    ...body.map(line),
    '\\hline',
    '\\end{tabular}',
    '',
  ].join('\n');
}
