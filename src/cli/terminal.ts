import { once } from 'node:events';

/** Spells out control characters other than LF, so that a user's text cannot steer the terminal. */
export function printable(text: string): string {
  return text.replace(
    /(?!\n)[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function print(text: string): void {
  process.stdout.write(`${printable(text)}\n`);
}

/** Those that are not empty, with a blank line between. */
export function printParts(parts: (string | undefined)[]): void {
  print(parts.filter(Boolean).join('\n\n'));
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value, null, 2));
}

/** Progress and warnings go to standard error. */
export function warn(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

const told = new Set<string>();

/** For a warning that both the reading and the health check give. */
export function warnOnce(text: string): void {
  if (!told.has(text)) warn(text);
  told.add(text);
}

/** Writes an export to standard output: exactly to a file or a pipe, made printable on a terminal. */
export async function writeOut(chunks: Iterable<string>): Promise<void> {
  for (const chunk of chunks) {
    const text = process.stdout.isTTY ? chunk.split('\t').map(printable).join('\t') : chunk;
    if (!process.stdout.write(text)) await once(process.stdout, 'drain');
  }
}

/** Lines up rows of cells. */
export function columns(rows: string[][]): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((cells) => cells[column].length)));
  const line = (cells: string[]): string => cells.map((cell, column) => cell.padEnd(widths[column])).join('  ');
  return rows.map((cells) => line(cells).trimEnd()).join('\n');
}
