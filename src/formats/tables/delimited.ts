import { InputError, quoted } from '../../util/errors.ts';
import type { ReadOptions } from '../options.ts';
import type { Source } from '../bytes/source.ts';
import { lineCount, rowParser, textBlocks } from '../bytes/text.ts';
import { commonest, gridTable, isBlank } from './grid.ts';
import { rolesNamedIn } from './names.ts';
import { checkWidth, type OnRow, type Row, type Table } from './table.ts';

/** In the order that settles a tie. A space stands for any run of white space. */
const DELIMITERS = ['\t', ';', '|', ',', ', ', '; ', '\x01', ' '];
/** The most lines that one row may span. */
const ROW_LINES = 50;

export function delimitedTable(source: Source, lines: string[], options: ReadOptions): Table {
  if (options.delimiter !== undefined && !/^[^"\r\n]+$/.test(options.delimiter)) {
    throw new InputError(`${quoted(options.delimiter)} cannot be a delimiter.`);
  }
  const top = lines
    .filter((line) => line.trim())
    .slice(0, 60)
    .map((line) => line.slice(0, 1e6));
  const { delimiter, width } = (options.delimiter ? [options.delimiter] : DELIMITERS)
    .map((candidate) => rate(top, candidate))
    .reduce((best, other) => (other.score > best.score ? other : best));
  checkWidth(width);
  const scan = async (onRow: OnRow): Promise<void> => {
    const splitter = new RowSplitter(delimiter, width, onRow);
    for await (const block of textBlocks(source)) splitter.push(block);
    splitter.end();
  };
  return { ...gridTable(rowsOf(lines, delimiter, width), scan, options), about: { delimiter } };
}

/** A good delimiter gives rows of one width, names that we know, and no list or quotation cut in two. */
function rate(lines: string[], delimiter: string): { delimiter: string; width: number; score: number } {
  const rows = rowsOf(lines, delimiter, 0) as string[][];
  const { value: width, times } = commonest(rows.map((cells) => cells.length).filter((length) => length > 1));
  const named = Math.max(0, ...rows.filter((cells) => cells.length === width).map(rolesNamedIn));
  const isTorn = (cell: string): boolean => /^\s*\[/.test(cell) !== /\]\s*$/.test(cell) || /^ +"|\t/.test(cell);
  const torn = rows.filter((cells) => cells.some(isTorn)).length;
  const score = (times - torn / 2) / (rows.length || 1) + (named >= 2 ? named / 5 : 0) + (width > 2 ? 0.3 : 0);
  return { delimiter, width, score: delimiter === ' ' ? score / 2 : score };
}

function rowsOf(lines: string[], delimiter: string, width: number): Row[] {
  const rows: Row[] = [];
  const splitter = new RowSplitter(delimiter, width, (cells) => rows.push(cells));
  splitter.push(lines.join('\n'));
  splitter.end();
  return rows;
}

/** Splits blocks of lines into rows. A stray quote is text in its own line, and never swallows the next. */
class RowSplitter {
  private line = 0;
  private held: string[] = [];
  private readonly parse: ReturnType<typeof rowParser>;

  constructor(
    private readonly delimiter: string,
    /** The usual number of cells; 0 if unknown. */
    private readonly width: number,
    private readonly onRow: OnRow,
  ) {
    this.parse = rowParser(delimiter);
  }

  push(block: string): void {
    if (!this.held.length && this.delimiter !== ' ') {
      const { data, errors } = this.parse(block);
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
      const parsed = lines[at].includes('"') ? this.parse(lines[at]) : undefined;
      let cells = parsed && !parsed.errors.length ? parsed.data[0] : literal(lines[at]);
      let span = 1;
      if (parsed?.errors[0]?.code === 'MissingQuotes') {
        if (!isLast && at + ROW_LINES > lines.length) break;
        for (let last = at + 1; last < Math.min(lines.length, at + ROW_LINES); last++) {
          if (!lines[last].includes('"')) continue;
          const spanned = lines.slice(at, last + 1);
          const text = spanned.join('\n');
          const { data, errors } = this.parse(text);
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

  private emit(cells: string[], span: number): void {
    if (!isBlank(cells)) this.onRow(cells, this.line + 1);
    this.line += span;
  }
}
