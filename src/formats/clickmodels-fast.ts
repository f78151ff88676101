import type { LogBuilder } from '../log/builder.ts';
import { LIMITS } from '../log/limits.ts';
import { REPEATED_CLICK } from '../log/report.ts';

const [QUOTE, COMMA, SPACE, OPEN, CLOSE, ZERO] = [...'", []0'].map((character) => character.charCodeAt(0));

const clicks = new Uint8Array(LIMITS.resultsPerList + 1);
const vertical = new Uint8Array(LIMITS.resultsPerList + 1);
/** Most logs give every line the same flags. */
let lastFlags = '';
let lastFlagCount = -1;

/**
 * Adds the results of a line whose three lists are dense JSON without escapes, scanning them in place.
 * Returns false, perhaps with some results added, if the line needs a real parser.
 */
export function addPlainLists(
  builder: LogBuilder,
  query: number,
  documents: string,
  flags: string,
  counts: string,
  line: number,
): boolean {
  if (flags !== lastFlags) lastFlagCount = scanSmallNumbers((lastFlags = flags), vertical);
  const shown = Math.min(scanSmallNumbers(counts, clicks), LIMITS.resultsPerList);
  if (documents.charCodeAt(0) !== OPEN || documents.includes('\\')) return false;
  let repeats = 0;
  for (let rank = 0, at = 1; rank < shown && rank < lastFlagCount;) {
    if (documents.charCodeAt(at) === SPACE) at++;
    if (documents.charCodeAt(at) !== QUOTE) return false;
    const end = documents.indexOf('"', at + 1);
    if (end <= at + 1) return false;
    builder.addResult(builder.pair(query, documents, at + 1, end), rank, clicks[rank] > 0, vertical[rank] > 0);
    if (clicks[rank] > 1) repeats += clicks[rank] - 1;
    rank++;
    at = end + 2;
    const next = documents.charCodeAt(end + 1);
    if (next === COMMA) continue;
    if (next !== CLOSE || at !== documents.length) return false;
    for (; rank < shown; rank++) if (clicks[rank]) return false;
    if (repeats) builder.report.note(REPEATED_CLICK, line, undefined, repeats);
    return true;
  }
  return false;
}

/** Reads a JSON list of digits and booleans. Returns its length, or -1 if it is anything else. */
function scanSmallNumbers(text: string, values: Uint8Array): number {
  if (text.charCodeAt(0) !== OPEN) return -1;
  for (let count = 0, at = 1; count < values.length && at < text.length;) {
    if (text.charCodeAt(at) === SPACE) at++;
    const digit = text.charCodeAt(at) - ZERO;
    if (digit >= 0 && digit <= 9) {
      values[count++] = digit;
      at++;
    } else {
      const isTrue = text.startsWith('true', at);
      if (!isTrue && !text.startsWith('false', at)) return -1;
      values[count++] = isTrue ? 1 : 0;
      at += isTrue ? 4 : 5;
    }
    const next = text.charCodeAt(at++);
    if (next !== COMMA) return next === CLOSE && at === text.length ? count : -1;
  }
  return -1;
}
