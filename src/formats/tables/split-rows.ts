import Papa from 'papaparse';
import type { Source } from '../bytes/source.ts';
import { lineCount, textBlocks } from '../bytes/text.ts';
import { unescaper } from './backslashes.ts';
import { isBlank } from './grid.ts';

/** The most lines that one row may span. NumPy writes each result of a list on a line of its own. */
const ROW_LINES = 250;

/**
 * papaparse's parser, made once. `Papa.parse` makes one for each call, which V8 allocates as long-lived, and which
 * then keeps that call's text and rows from dying young. Its fast mode ignores quotes, and is the slower for short cells.
 */
export function rowParser(delimiter: string, fastMode?: boolean): (text: string) => Papa.ParseResult<string[]> {
  const parser = new Papa.Parser({ delimiter, newline: '\n', fastMode });
  return (text) => parser.parse(text, 0, false);
}

/**
 * Splits a block whose lines each have `width` cells; gives undefined for any other. papaparse reads it as one long row,
 * with a cell of LF after each line's own: an array for each row would take as long again.
 */
export function evenSplitter(delimiter: string, width: number): (block: string) => string[] | undefined {
  const parser = new Papa.Parser({ delimiter, newline: '\r' });
  const between = `${delimiter}\n${delimiter}`;
  return (block) => {
    if (delimiter === ' ' || !block || block.includes('\\"')) return undefined;
    const text = block.replaceAll('\n', between.replaceAll('$', '$$$$'));
    const lines = 1 + (text.length - block.length) / (between.length - 1);
    const { data, errors } = parser.parse(text, 0, false) as Papa.ParseResult<string[]>;
    const [cells] = data;
    if (errors.length || cells.length !== lines * (width + 1) - 1) return undefined;
    for (let at = width; at < cells.length; at += width + 1) if (cells[at] !== '\n') return undefined;
    return cells;
  };
}

/** Splits lines at a delimiter. Quotes are ordinary text, or a query that starts with one would swallow the file. */
export async function forEachUnquotedRow(
  source: Source,
  delimiter: string,
  onRow: (fields: string[], line: number) => void,
): Promise<void> {
  const parse = rowParser(delimiter, true);
  let line = 0;
  for await (const block of textBlocks(source)) {
    const rows = block ? parse(block).data : [['']];
    for (const fields of rows) {
      line++;
      if (fields.some((field) => field.trim())) onRow(fields, line);
    }
  }
}

/** Splits blocks of lines into rows. A stray quote is text in its own line, and never swallows the next. */
export class RowSplitter {
  /** How many lines have become rows. */
  line = 0;
  /** The lines of a row that may go on in the next block. */
  held: string[] = [];
  private readonly parse: ReturnType<typeof rowParser>;
  private readonly unescape: ReturnType<typeof unescaper>;

  constructor(
    private readonly delimiter: string,
    /** The usual number of cells; 0 if unknown. */
    private readonly width: number,
    private readonly onRow: (cells: string[], line: number) => void,
    /** Whether the whole file is known to escape with backslashes. */
    private readonly hasBackslashes = false,
  ) {
    this.parse = rowParser(delimiter, false);
    this.unescape = unescaper(delimiter);
  }

  push(block: string): void {
    if (!this.held.length && this.delimiter !== ' ' && (this.hasBackslashes || !block.includes('\\"'))) {
      const { data, errors } = this.parse(this.hasBackslashes ? this.unescape(block) : block);
      if (!errors.length && data.length === lineCount(block)) return data.forEach((cells) => this.emit(cells, 1));
    }
    this.splitWithCare(this.held.concat(block.split('\n')), false);
  }

  end(): void {
    this.splitWithCare(this.held, true);
  }

  private splitWithCare(lines: string[], isLast: boolean): void {
    const { delimiter, width } = this;
    const literal = (text: string): string[] => (delimiter === ' ' ? text.trim().split(/\s+/) : text.split(delimiter));
    let at = 0;
    while (at < lines.length) {
      const parsed = lines[at].includes('"') ? this.parseRow(lines[at]) : undefined;
      let cells = parsed && !parsed.errors.length ? parsed.data[0] : literal(lines[at]);
      let span = 1;
      if (parsed?.errors[0]?.code === 'MissingQuotes') {
        if (!isLast && at + ROW_LINES > lines.length) break;
        for (let last = at + 1; last < Math.min(lines.length, at + ROW_LINES); last++) {
          if (!lines[last].includes('"')) continue;
          const spanned = lines.slice(at, last + 1);
          const text = spanned.join('\n');
          const { data, errors } = this.parseRow(text);
          if (errors[0]?.code === 'MissingQuotes') continue;
          const isWhole = !errors.length && data.length === 1 && (!width || data[0].length === width);
          // Two stray quotes can pair up around lines that are each a row.
          const areStray = text.split('"').length === 3 && spanned.every((line) => literal(line).length === width);
          if (isWhole && !areStray) [cells, span] = [data[0], last + 1 - at];
          break;
        }
      }
      this.emit(cells, span);
      at += span;
    }
    this.held = lines.slice(at);
  }

  /** Spark writes a quote as `\"`. Where the usual reading gives no whole row, that one is tried. */
  private parseRow(text: string): Papa.ParseResult<string[]> {
    if (this.hasBackslashes) return this.parse(this.unescape(text));
    const isWhole = ({ data, errors }: Papa.ParseResult<string[]>): boolean =>
      !errors.length && (!this.width || data[0].length === this.width);
    const usual = this.parse(text);
    if (isWhole(usual) || !text.includes('\\"')) return usual;
    const escaped = this.parse(this.unescape(text));
    return isWhole(escaped) ? escaped : usual;
  }

  private emit(cells: string[], span: number): void {
    if (!isBlank(cells)) this.onRow(cells, this.line + 1);
    this.line += span;
  }
}
