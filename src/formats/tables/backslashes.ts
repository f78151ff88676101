// Spark's CSV. Within quotes it writes a quote as \" and a backslash as \\. Outside them a backslash is text.

function literal(delimiter: string): string {
  return delimiter.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

const ESCAPED = String.raw`"[^"\\]*(?:\\[^][^"\\]*)*`;
const DOUBLED = '"[^"]*(?:""[^"]*)*';

/** Returns what rewrites such rows with doubled quotes. The last cell may be left open. */
export function unescaper(delimiter: string): (rows: string) => string {
  const quotedCell = new RegExp(`(?<=^|\\n|${literal(delimiter)})${ESCAPED}"?`, 'g');
  return (rows) =>
    rows.replace(quotedCell, (cell) => cell.replace(/\\["\\]/g, (pair) => (pair === '\\"' ? '""' : '\\')));
}

/** Whether the lines that can be read in only one way are mostly written in this one. */
export function usesBackslashes(lines: string[], delimiter: string): boolean {
  const [isEscaped, isDoubled] = [ESCAPED, DOUBLED].map((opened) => {
    const cells = new RegExp(`(?<=^|${literal(delimiter)})${opened}"(?=$|${literal(delimiter)})`, 'g');
    return (line: string): boolean => !line.replace(cells, '').includes('"');
  });
  if (!lines.some((line) => line.includes('\\"'))) return false;
  const telling = lines.filter((line) => line.length < 1e5 && isEscaped(line) !== isDoubled(line));
  // The lines of a row that spans several can look like anything.
  return telling.filter(isEscaped).length > 2 * telling.filter(isDoubled).length;
}
