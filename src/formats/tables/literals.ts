import { LIMITS } from '../../log/limits.ts';
import { InputError } from '../../util/errors.ts';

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

const TEXT = String.raw`'[^'\\]*(?:\\.[^'\\]*)*'|"[^"\\]*(?:\\.[^"\\]*)*"`;
const PYTHON_TOKEN = new RegExp(
  String.raw`\b[ub](?=['"])|${TEXT}|,\s*dtype=[^)]*|[A-Za-z_][\w.]*\(?|-?\d[\d.eE+-]*|[()]|\}\s+(?=\{)`,
  'g',
);
const WORDS: Record<string, string> = { True: 'true', False: 'false', 'np.True_': 'true', 'np.False_': 'false' };
/** Scanning for closing quotes would take quadratic time on a long text that has none. */
const LONGEST = 1e6;

export function unescaped(text: string): string {
  if (!text.includes('\\')) return text;
  const escapes: Record<string, string> = { n: '\n', t: '\t', r: '\r', b: '\b', f: '\f' };
  return text.replace(/\\(u[\da-f]{4}|x[\da-f]{2}|.)/gi, (_, code: string) =>
    code.length > 1 ? String.fromCharCode(parseInt(code.slice(1), 16)) : (escapes[code] ?? code),
  );
}

/** The value of JSON, or of Python's or NumPy's text for dicts and lists. Undefined for any other text. */
export function parseStructure(text: string): unknown {
  const value = parseJson(text);
  if (value !== undefined || text.length > LONGEST) return value;
  // A tuple becomes a list, and a call such as np.int64(3) or array([1]) its argument.
  const closers: string[] = [];
  const json = text.replace(PYTHON_TOKEN, (token, at: number) => {
    const [first, next] = [token[0], text[at + token.length]];
    if (first === "'" || first === '"') return JSON.stringify(unescaped(token.slice(1, -1)));
    if (first === '}') return '},';
    if (first === ',' || next === "'" || next === '"') return '';
    if (token === ')') return closers.pop() ?? '';
    if (token.endsWith('(')) return closers.push(token === '(' ? ']' : '') && token === '(' ? '[' : '';
    if (/^-?\d/.test(token)) return next === ':' ? `"${token}"` : token.replace(/\.$/, '');
    return WORDS[token] ?? (/^(None|nan|NaT|inf)$/.test(token) ? 'null' : token);
  });
  return parseJson(json);
}
