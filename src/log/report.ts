import { capitalised, formatCount } from '../util/text.ts';

export interface Oddity {
  /** What was seen and what was done about it, in the plural. */
  kind: string;
  count: number;
  examples: { file: string; line: number; detail?: string }[];
}

export const BAD_LINE = 'bad lines, left out';
export const UNSHOWN_CLICK = 'clicks on a document that was not shown, left out';
export const REPEATED_CLICK = 'repeated clicks, counted once';
export const LOST_OUTCOME = 'outcomes that follow no click on their result, left out';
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
    // The stages of reading come upon a file's lines at different times.
    let at = examples.length;
    while (at && examples[at - 1].file === this.file && examples[at - 1].line > line) at--;
    const before = examples[at - 1];
    if (at < EXAMPLES && (before?.line !== line || (!line && before.detail !== detail) || before.file !== this.file)) {
      examples.splice(at, 0, { file: this.file, line, detail });
      examples.length = Math.min(examples.length, EXAMPLES);
    }
  }

  /** Takes in what another report found, whose lines start after `linesBefore`. */
  absorb(oddities: readonly Oddity[], linesBefore = 0): void {
    const current = this.file;
    for (const { kind, count, examples } of oddities) {
      examples.forEach(({ file, line, detail }, index) => {
        this.file = file || current;
        this.note(kind, line + linesBefore, detail, index ? 0 : count);
      });
    }
    this.file = current;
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
  const summary = `${capitalised(kind)}: ${formatCount(count)}`;
  return places.some(Boolean) ? `${summary} (${places.join('; ')})` : summary;
}
