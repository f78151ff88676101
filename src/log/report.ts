import { formatCount } from '../util/text.ts';

export interface Oddity {
  /** What was seen and what was done about it, in the plural. */
  kind: string;
  count: number;
  examples: { file: string; line: number; detail?: string }[];
}

export const BAD_LINE = 'bad lines, left out';
export const UNSHOWN_CLICK = 'clicks on a document that was not shown, left out';
export const REPEATED_CLICK = 'repeated clicks, counted once';
export const REPEATED_DOCUMENT = 'lists that show a document twice, kept';

export const TRIMMED = 'cells with spaces around them, trimmed';
export const EMPTY_QUERY = 'rows without a query, read as one empty query';

const EXAMPLES = 5;

/** Counts all that a reader drops or changes, with the first lines of each kind. */
export class ImportReport {
  /** The file being read. */
  file = '';
  private readonly byKind = new Map<string, Oddity>();

  /** Line 0 means the file as a whole. */
  note(kind: string, line: number, detail?: string, count = 1): void {
    let oddity = this.byKind.get(kind);
    if (!oddity) this.byKind.set(kind, (oddity = { kind, count: 0, examples: [] }));
    oddity.count += count;
    const { examples } = oddity;
    const latest = examples[examples.length - 1];
    if (
      examples.length < EXAMPLES &&
      (latest?.line !== line || (!line && latest.detail !== detail) || latest.file !== this.file)
    ) {
      examples.push({ file: this.file, line, detail });
    }
  }

  find(kind: string): Oddity | undefined {
    return this.byKind.get(kind);
  }

  get oddities(): Oddity[] {
    return [...this.byKind.values()];
  }
}

export function describeOddity({ kind, count, examples }: Oddity): string {
  const places = examples.map(({ file, line, detail }, index) => {
    const place = [file === examples[index - 1]?.file ? '' : file, line ? `line ${line}` : ''].join(' ').trim();
    return [place, detail].filter(Boolean).join(': ');
  });
  const summary = `${kind[0].toUpperCase()}${kind.slice(1)}: ${formatCount(count)}`;
  return places.some(Boolean) ? `${summary} (${places.join('; ')})` : summary;
}
