import { LIMITS } from '../../log/limits.ts';
import { InputError, quoted } from '../../util/errors.ts';
import { cellText } from './cells.ts';
import { BadLine } from './bad-line.ts';

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*|NaN|-?Infinity|,(?=\s*[\]}])/g;
const NEEDS_MENDING = /[:,[]\s*(-?\d{16}|NaN|-?Infinity)|,\s*[\]}]/;

/**
 * JSON.parse, except that whole numbers too long for a double stay text, Python's NaN is null, and a comma may end
 * a list. Undefined if the text is no JSON.
 */
export function parseJson(text: string): unknown {
  const value = parseLeniently(text);
  if (text.length > 2 * LIMITS.nesting && isDeeperThan(LIMITS.nesting, value)) {
    throw new InputError(`The JSON is nested past the limit of ${LIMITS.nesting} levels.`);
  }
  return value;
}

function isDeeperThan(levels: number, value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return !levels || Object.values(value).some((inner) => isDeeperThan(levels - 1, inner));
}

function parseLeniently(text: string): unknown {
  const mend = (token: string): string =>
    token === ',' ? '' : /^-?[NI]/.test(token) ? 'null' : /^-?\d{16,}$/.test(token) ? `"${token}"` : token;
  try {
    const value = JSON.parse(text);
    if (!NEEDS_MENDING.test(text)) return value;
  } catch {
    // Mending scans for closing quotes, which would take quadratic time on a long text that has none.
    if (text.length > 1e5 || !NEEDS_MENDING.test(text)) return undefined;
  }
  try {
    return JSON.parse(text.replace(TOKEN, mend));
  } catch {
    return undefined;
  }
}

export function isBracketed(text: string): boolean {
  return /^[[({]/.test(text) && /[\])}]$/.test(text);
}

const ITEM = /\s*(?:u?"([^"\\]*(?:\\.[^"\\]*)*)"|u?'([^'\\]*(?:\\.[^'\\]*)*)'|(?:np\.\w+\('?([^')]*)'?\)))\s*[,;]?/y;
const ESCAPES: Record<string, string> = { n: '\n', t: '\t', r: '\r', b: '\b', f: '\f' };

/**
 * The items of a cell that holds a list: JSON, a literal of Python, NumPy or PostgreSQL, or items separated by
 * commas, semicolons, bars or spaces. Items in text stay text.
 */
export function listOf(cell: unknown): unknown[] {
  if (Array.isArray(cell)) return cell;
  if (ArrayBuffer.isView(cell)) return Array.from(cell as Int32Array);
  if (typeof cell !== 'string') return cell === null || cell === undefined ? [] : [cell];
  const text = cell.trim();
  const isEnclosed = isBracketed(text);
  if (!isEnclosed && /^[[{]/.test(text)) throw notAList(text);
  const inner = isEnclosed ? text.slice(1, -1).trim() : text;
  if (!inner) return [];
  if (!isEnclosed || !/["']|^np\./.test(inner)) return bareItems(inner, isEnclosed);
  const items: string[] = [];
  for (let at = 0; at < inner.length;) {
    ITEM.lastIndex = at;
    const match = ITEM.exec(inner);
    const comma = match ? -1 : inner.indexOf(',', at);
    const item = match ? unescaped(match[1] ?? match[2] ?? match[3]) : inner.slice(at, comma < 0 ? undefined : comma);
    if (!match && /["[{]|^\s*'/.test(item)) throw notAList(text);
    items.push(match ? item : item.trim());
    at = match ? ITEM.lastIndex : comma < 0 ? inner.length : comma + 1;
  }
  return items;
}

function bareItems(text: string, isEnclosed: boolean): string[] {
  if (isEnclosed && /^[[{]|(^|[\s,])\.\.\.([\s,]|$)/.test(text)) throw notAList(text);
  // Addresses may hold commas and semicolons, but no spaces.
  const isSpaced = !isEnclosed && /[^\s,;|]\s+[^\s,;|]/.test(text) && !/[,;|]\s/.test(text) && text.includes('/');
  const separator = isSpaced ? undefined : ['|', ',', ';'].find((mark) => text.includes(mark));
  const items = separator ? text.split(separator).map((item) => item.trim()) : text.split(/\s+/);
  return items.at(-1) === '' ? items.slice(0, -1) : items;
}

function unescaped(text: string): string {
  if (!text.includes('\\')) return text;
  return text.replace(/\\(u[\da-f]{4}|x[\da-f]{2}|.)/gi, (_, code: string) =>
    code.length > 1 ? String.fromCharCode(parseInt(code.slice(1), 16)) : (ESCAPES[code] ?? code),
  );
}

function notAList(cell: unknown): BadLine {
  return new BadLine(`${quoted(cellText(cell))} is no list, or is cut short`);
}
