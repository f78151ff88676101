import { quoted } from '../../util/errors.ts';
import { largest, sum } from '../../util/math.ts';
import { BadLine } from './bad-line.ts';
import { cellText } from './cells.ts';
import { parseStructure, unescaped } from './literals.ts';

export function isBracketed(text: string): boolean {
  return /^[[({]/.test(text) && /[\])}]$/.test(text);
}

const ITEM = /\s*(?:u?"([^"\\]*(?:\\.[^"\\]*)*)"|u?'([^'\\]*(?:\\.[^'\\]*)*)'|(?:np\.\w+\('?([^')]*)'?\)))\s*[,;]?/y;

/**
 * The items of a cell that holds a list: JSON, a literal of Python, NumPy or PostgreSQL, or items separated by
 * the column's `separator`. Items in text stay text. A dict gives items such as `id:count`.
 */
export function listOf(cell: unknown, separator?: string): unknown[] {
  if (Array.isArray(cell)) return cell;
  if (ArrayBuffer.isView(cell)) return Array.from(cell as Int32Array);
  if (typeof cell !== 'string') return cell === null || cell === undefined ? [] : [cell];
  const text = cell.trim();
  const dict = /^\{\s*(u?(['"]).*?\2|\d+)\s*:\s/.test(text) || text.startsWith('{"') ? parseStructure(text) : undefined;
  if (dict) return Object.entries(dict).map((entry) => entry.join(':'));
  const isEnclosed = isBracketed(text);
  if (!isEnclosed && /^[[{]/.test(text)) throw notAList(text);
  const inner = isEnclosed ? text.slice(1, -1).trim() : text;
  if (!inner) return [];
  if (!isEnclosed || !/["']|^np\./.test(inner)) return bareItems(inner, isEnclosed, separator);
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

/** Hive and Baidu put control characters between items. A space stands for any run of white space. */
const SEPARATORS = ['\x01', '\x02', '\x03', '|', ';', ',', ' '];

/**
 * The separator of a column's lists: the one in most cells, and of several the one that cuts most often. So an id with
 * a comma stays whole between semicolons. Undefined if no cell has several items.
 */
export function separatorOf(cells: readonly unknown[]): string | undefined {
  const texts = cells.flatMap((cell) => (typeof cell === 'string' ? cell.trim().slice(0, 2000) : []));
  const rated = SEPARATORS.map((separator) => {
    const mark = separator === ' ' ? /[^\s,;|]\s+(?=[^\s,;|])/ : separator;
    const cuts = texts.map((text) => text.split(mark).length - 1);
    return { separator, cells: cuts.filter(Boolean).length, cuts: sum(cuts) };
  });
  const most = largest(rated.map((one) => one.cells));
  const common = rated.filter((one) => one.cells > 0 && one.cells >= 0.9 * most);
  // Titles may hold spaces, while addresses may hold any mark but a space.
  const areAddresses = texts.every((text) => !text || (text.includes('/') && !/[,;|]\s/.test(text)));
  const space = common.find(({ separator }) => separator === ' ');
  const marks = common.filter((one) => one !== space);
  const best =
    marks.find(({ separator }) => separator !== ',' && separator !== ';') ?? marks.sort((a, b) => b.cuts - a.cuts)[0];
  const isSpaced = space && (!best || (areAddresses && (/[,;]/.test(best.separator) || space.cuts >= best.cuts)));
  return (isSpaced ? space : best)?.separator;
}

function bareItems(text: string, isEnclosed: boolean, separator = separatorOf([text])): string[] {
  if (isEnclosed && /^[[{]|(^|[\s,])\.\.\.([\s,]|$)/.test(text)) throw notAList(text);
  const items = !separator || separator === ' ' ? text.split(/\s+/) : text.split(separator).map((item) => item.trim());
  return items.at(-1) === '' ? items.slice(0, -1) : items;
}

function notAList(cell: unknown): BadLine {
  return new BadLine(`${quoted(cellText(cell))} is no list, or is cut short`);
}
