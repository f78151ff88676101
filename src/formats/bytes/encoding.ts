import { InputError, quoted } from '../../util/errors.ts';
import { firstBytes, hasMagic, type Source } from './source.ts';

const utf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

export function checkEncoding(label: string): string {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    throw new InputError(`${quoted(label)} is no known encoding. Try utf-8, windows-1251, shift_jis or gbk.`);
  }
}

/** By its byte-order mark, or by the zero byte that UTF-16 gives to each ASCII character. */
function markedEncoding(head: Uint8Array): string | undefined {
  if (hasMagic(head, '\xff\xfe\0\0') || hasMagic(head, '\0\0\xfe\xff')) {
    throw new InputError('The text is in UTF-32. Save it as UTF-8.');
  }
  if (hasMagic(head, '\xef\xbb\xbf')) return 'utf-8';
  if (hasMagic(head, '\xff\xfe')) return 'utf-16le';
  if (hasMagic(head, '\xfe\xff')) return 'utf-16be';
  const zeros = [0, 0];
  head.forEach((byte, at) => byte || zeros[at % 2]++);
  if (Math.max(...zeros) < head.length / 8 || Math.min(...zeros) > Math.max(...zeros) / 8) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

/** The file's bytes, turned into UTF-8 if they are known to be something else. */
export async function* utf8Chunks(source: Source): AsyncGenerator<Uint8Array> {
  const encoding = markedEncoding(await firstBytes(source, 512)) ?? checkEncoding(source.encoding ?? 'utf-8');
  if (encoding === 'utf-8') return yield* source.stream();
  const decoder = new TextDecoder(encoding);
  const encoder = new TextEncoder();
  for await (const bytes of source.stream()) yield encoder.encode(decoder.decode(bytes, { stream: true }));
  yield encoder.encode(decoder.decode());
}

/** Decodes whole lines, and leaves LF as their only separator. What is no UTF-8 is read as Windows-1252. */
export function decodeLines(bytes: Uint8Array, onLegacyLine: (index: number, text: string) => void): string {
  let text = strictUtf8(bytes);
  if (text === undefined) {
    // Without `stream`, some versions of Node decode Latin-1 instead.
    const legacy = new TextDecoder('windows-1252').decode(bytes, { stream: true });
    const parts = legacy.split(/(\r\n?|\n)/);
    let at = 0;
    const decoded = parts.map((part, index) => {
      const start = at;
      at += part.length;
      let isLegacy = false;
      // Run by run, so that one stray byte does not garble the UTF-8 around it.
      const line = part.replace(/[\x80-\uffff]+/g, (run, offset: number) => {
        const valid = strictUtf8(bytes.subarray(start + offset, start + offset + run.length));
        isLegacy ||= valid === undefined;
        return valid ?? run;
      });
      if (isLegacy) onLegacyLine(index / 2, line);
      return line;
    });
    text = decoded.join('');
  }
  // DOS ends a file with Ctrl-Z, and files that were joined have a byte-order mark at the top of each.
  if (text.endsWith('\x1a')) text = text.slice(0, -1);
  if (text.includes('\ufeff')) text = text.replace(/^\ufeff+/gm, '');
  if (!text.includes('\r')) return text;
  return (text.endsWith('\r') ? text.slice(0, -1) : text).replace(/\r\n?/g, '\n');
}

/** Undefined if the bytes are no UTF-8. */
export function strictUtf8(bytes: Uint8Array): string | undefined {
  try {
    return utf8.decode(bytes);
  } catch {
    return undefined;
  }
}

/** Undoes `%C3%BC` in a path. A run of codes that is no UTF-8 stays as it is. */
export function percentDecoded(text: string): string {
  const bytesOf = (run: string): Uint8Array => Uint8Array.from(run.match(/\w+/g)!, (code) => parseInt(code, 16));
  return text.replace(/(%[\da-f]{2})+/gi, (run) => strictUtf8(bytesOf(run)) ?? run);
}
