export type Cell = string | number | null | undefined;

/** Whether a spreadsheet would run this text as a formula. */
export function looksLikeFormula(text: string): boolean {
  return /^[=+\-@\t\r]/.test(text) && !/^[+-]?\d+(\.\d+)?$/.test(text);
}

/** One line with its LF. With `exact`, for tools that need ids as they are, formulas are not disarmed. */
export function csvLine(cells: readonly Cell[], { exact = false } = {}): string {
  const fields = cells.map((cell) => {
    if (typeof cell !== 'string') return Number.isFinite(cell) ? String(cell) : '';
    const text = !exact && looksLikeFormula(cell) ? `'${cell}` : cell;
    return /[",\n\r]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  });
  return `${fields.join(',')}\n`;
}

/** A CSV file for spreadsheets. */
export function toCsv(header: readonly string[], rows: readonly (readonly Cell[])[]): string {
  return [header, ...rows].map((cells) => csvLine(cells)).join('');
}
