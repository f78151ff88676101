import { counted } from '../../util/text.ts';
import { quoted } from '../../util/errors.ts';
import { looksLikeFormula } from './csv.ts';

/** A file to be written. Its warnings are complete once its chunks have been read. */
export interface Export {
  name: string;
  chunks: Iterable<string>;
  /** Files that go with it, by what their names add after a dot. */
  beside?: Record<string, Iterable<string>>;
  warnings(): string[];
}

/** Counts the texts of an export that need a warning. */
export class Watch {
  private readonly seen = new Map<string, { count: number; example: string }>();
  private readonly said: string[] = [];

  say(warning: string): void {
    this.said.push(warning);
  }

  note(warning: string, example: string): void {
    const entry = this.seen.get(warning);
    if (entry) entry.count++;
    else this.seen.set(warning, { count: 1, example });
  }

  /** For formats that keep ids exact. */
  exact(text: string): string {
    if (looksLikeFormula(text))
      this.note('a spreadsheet would read as a formula; ids are kept exact, so do not open this file in one', text);
    return text;
  }

  /** For formats that have no way to write a tab or a line break. */
  inline(text: string): string {
    const inline = text.replace(/[\t\r\n]/g, ' ');
    if (inline !== text) this.note('had a tab or a line break, now a space', text);
    return inline;
  }

  /** For document ids in formats that white space divides. */
  withoutSpaces(id: string): string {
    if (!/\s/.test(id)) return id;
    this.note('had white space in a document id, now percent-encoded', id);
    return id.replace(/[\s%]/g, encodeURIComponent);
  }

  readonly warnings = (): string[] =>
    this.said.concat(
      [...this.seen].map(
        ([warning, { count, example }]) =>
          `There ${count > 1 ? 'are' : 'is'} ${counted(count, 'cell')}, such as ${quoted(example)}, that ${warning}.`,
      ),
    );
}

const JOINED_LENGTH = 1 << 18;

/** Fewer and larger chunks, for files and pipes. */
export function* joined(chunks: Iterable<string>): Generator<string> {
  let text = '';
  for (const chunk of chunks) {
    if ((text += chunk).length < JOINED_LENGTH) continue;
    yield text;
    text = '';
  }
  if (text) yield text;
}

/** The main file under this name, and those beside it. */
export function partsOf(
  { chunks, beside = {} }: Pick<Export, 'chunks' | 'beside'>,
  name: string,
): [string, Iterable<string>][] {
  return [
    [name, chunks],
    ...Object.entries(beside).map(([ending, own]): [string, Iterable<string>] => [`${name}.${ending}`, own]),
  ];
}
