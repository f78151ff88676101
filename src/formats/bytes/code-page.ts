import type { ImportReport } from '../../log/report.ts';
import { quoted } from '../../util/errors.ts';
import { strictUtf8, utf8Chunks } from './encoding.ts';
import { firstBytes, type Source } from './source.ts';

const SEARCHED = 1 << 20;
const FEWEST_BYTES = 24;
/** Guesses of these must be surer, since they differ from Windows-1252 in a few letters only. */
const LATIN = /8859-[129]$|125[02478]/;

/** Reports a line that was read as Windows-1252 for want of a better guess. */
export function noteLegacyLine(report: ImportReport, line: number, text: string): void {
  const kind = 'lines that are not UTF-8, read as Windows-1252; if that is wrong, choose the encoding';
  report.note(kind, line, quoted(/[^\t,;"]{0,20}[^ -~\t][^\t,;"]*/.exec(text)?.[0]));
}

/** The source with the encoding that was chosen, or else with the legacy code page that its text is sure to be in. */
export async function withEncoding(source: Source, chosen: string | undefined, report: ImportReport): Promise<Source> {
  const encoding = chosen ?? (await codePageOf(source));
  if (encoding && !chosen)
    report.note('files that are not UTF-8, read in the code page that their text suggests', 0, encoding);
  return { ...source, encoding, onLegacyLine: (line, text) => noteLegacyLine(report, line, text) };
}

async function codePageOf(source: Source): Promise<string | undefined> {
  const head = await firstBytes({ ...source, stream: () => utf8Chunks(source) }, SEARCHED);
  // The last character may be cut in two.
  if (strictUtf8(head.subarray(0, head.findLastIndex((byte) => byte < 0x80) + 1)) !== undefined) return undefined;

  // Each cell with such bytes counts once, since ids and repeats would drown the language.
  const asBytes = (cell: string): Uint8Array => Uint8Array.from(cell, (character) => character.charCodeAt(0));
  const all = Array.from(head, (byte) => String.fromCharCode(byte))
    .join('')
    .split(/[\t\r\n,;"]/);
  const cells = [...new Set(all.filter((cell) => /[\x80-\xff]/.test(cell)))];
  if (cells.filter((cell) => strictUtf8(asBytes(cell)) !== undefined).length > cells.length / 2) return undefined;
  const text = asBytes(cells.join(' '));
  const foreign = text.filter((byte) => byte >= 0x80).length;
  if (foreign < FEWEST_BYTES) return undefined;

  const guesses = (await import('chardet')).analyse(text).filter(({ name }) => !/^UTF/.test(name));
  const [best, ...others] = guesses;
  const rival = others.find(({ name }) => name !== best.name)?.confidence ?? 0;
  // Its confidence runs to 100, but queries are no sentences, and seldom get 40.
  const isSure = LATIN.test(best?.name)
    ? best.confidence >= Math.max(30, 2 * rival)
    : best?.confidence >= Math.max(10, 1.5 * rival) && foreign > text.length / 3;
  if (!isSure) return undefined;
  try {
    const decoder = new TextDecoder(best.name, { fatal: true });
    decoder.decode(text, { stream: true });
    return decoder.encoding === 'windows-1252' ? undefined : decoder.encoding;
  } catch {
    return undefined;
  }
}
