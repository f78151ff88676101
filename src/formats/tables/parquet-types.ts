import type { ParquetParsers, SchemaTree } from 'hyparquet';
import { isListLike, isMapLike } from 'hyparquet/src/schema.js';
import { strictUtf8 } from '../bytes/encoding.ts';
import { parseJson } from './literals.ts';

// hyparquet rounds decimals to doubles and garbles binary, either of which would merge ids. It leaves a time of day a
// number, and fails on some rare types. So such columns lose their type in the schema, and are converted here.

/** With the type that was taken from it. `scale` is the number of digits behind the point. Plain data. */
export type Element = SchemaTree['element'] & { own?: { type: 'DECIMAL' | 'TIME' | 'unread'; scale: number } };

type Convert = (value: unknown) => unknown;

const UNREAD = ['INTERVAL', 'BSON', 'VARIANT', 'GEOMETRY', 'GEOGRAPHY'];
const DIGITS: Record<string, number> = { MILLIS: 3, MICROS: 6, NANOS: 9 };

function hexOf(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
}

export function textOf(bytes: Uint8Array): string {
  return strictUtf8(bytes) ?? hexOf(bytes);
}

/** For a schema that `takeOverTypes` has changed. */
export const EXACT = {
  utf8: false,
  parsers: {
    stringFromBytes: (bytes) => bytes && textOf(bytes),
    jsonFromBytes: (bytes) => bytes && parseJson(textOf(bytes)),
  } satisfies Partial<ParquetParsers>,
};

export function takeOverTypes(schema: Element[]): void {
  for (const element of schema) {
    const { type, converted_type: converted, logical_type: logical } = element;
    const kind = logical?.type ?? converted ?? '';
    if (logical?.type === 'DECIMAL') element.own = { type: 'DECIMAL', scale: logical.scale ?? 0 };
    else if (converted === 'DECIMAL') element.own = { type: 'DECIMAL', scale: element.scale ?? 0 };
    else if (logical?.type === 'TIME') element.own = { type: 'TIME', scale: DIGITS[logical.unit] };
    else if (converted?.startsWith('TIME_')) element.own = { type: 'TIME', scale: DIGITS[converted.slice(5)] };
    else if (UNREAD.includes(converted ?? kind)) element.own = { type: 'unread', scale: 0 };
    else if (kind === 'JSON') element.converted_type = 'JSON';
    else if (type === 'BYTE_ARRAY' || (type === 'FIXED_LEN_BYTE_ARRAY' && !kind)) element.converted_type = 'UTF8';
    if (element.own) element.converted_type = element.logical_type = undefined;
  }
}

/** The digits before the point, and the point with those behind it unless they are zeros. */
function partsOf(value: unknown, scale: number): [whole: string, fraction: string] {
  const signed = value instanceof Uint8Array ? BigInt.asIntN(8 * value.length, BigInt(`0x0${hexOf(value)}`)) : value;
  const text = String(signed);
  const sign = text[0] === '-' ? '-' : '';
  const digits = text.slice(sign.length).padStart(scale + 1, '0');
  const point = digits.length - scale;
  return [sign + digits.slice(0, point), `.${digits.slice(point)}`.replace(/\.?0*$/, '')];
}

/** Decimals and times become the text that a CSV file would hold. Undefined if hyparquet's values are right. */
export function leafConverter({ own }: Element): Convert | undefined {
  if (!own) return undefined;
  if (own.type === 'unread') return () => null;
  return (value) => {
    if (value === null || value === undefined) return null;
    const [whole, fraction] = partsOf(value, own.scale);
    if (own.type === 'DECIMAL') return whole + fraction;
    const clock = [+whole / 3600, (+whole / 60) % 60, +whole % 60];
    return clock.map((part) => String(Math.floor(part)).padStart(2, '0')).join(':') + fraction;
  };
}

/** As `leafConverter`, for a column that may nest. */
export function converterOf(node: SchemaTree): Convert | undefined {
  const [inner] = node.children;
  const convert = leafConverter(node.element) ?? (inner && groupConverter(node, inner));
  if (!convert) return undefined;
  const each: Convert = (value) => (Array.isArray(value) ? value.map(each) : convert(value));
  return each;
}

function groupConverter(node: SchemaTree, inner: SchemaTree): Convert | undefined {
  if (isListLike(node)) return converterOf(inner.children[0] ?? inner);
  const isMap = isMapLike(node);
  const fields = new Map((isMap ? inner : node).children.map((child) => [child.element.name, converterOf(child)]));
  if (![...fields.values()].some(Boolean)) return undefined;
  const convert = ([key, value]: [string, unknown]): [string, unknown] => {
    const own = fields.get(isMap ? 'value' : key);
    return [key, own ? own(value) : value];
  };
  return (record) => record && Object.fromEntries(Object.entries(record).map(convert));
}
