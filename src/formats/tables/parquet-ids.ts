import type { FileMetaData, ParquetParsers } from 'hyparquet';
import { strictUtf8 } from '../bytes/encoding.ts';

function hexOf(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
}

export function textOf(bytes: Uint8Array): string {
  return strictUtf8(bytes) ?? hexOf(bytes);
}

/** For a schema that `keepIdsExact` has changed. */
export const EXACT_PARSERS: Partial<ParquetParsers> = {
  stringFromBytes: (bytes) => bytes && textOf(bytes),
  geographyFromBytes: (bytes) => bytes && BigInt.asIntN(8 * bytes.length, BigInt(`0x0${hexOf(bytes)}`)),
};

/**
 * hyparquet rounds decimals to doubles and garbles binary, either of which would merge ids. This changes the schema
 * so that whole decimals stay exact and binary becomes hexadecimal.
 */
export function keepIdsExact({ schema }: FileMetaData): void {
  for (const element of schema) {
    const isBytes = element.type === 'FIXED_LEN_BYTE_ARRAY' || element.type === 'BYTE_ARRAY';
    if (element.converted_type === 'DECIMAL' && !element.scale) {
      element.converted_type = undefined;
      // Decimals have no parser to replace, so they borrow that of a type which no click log needs.
      element.logical_type = isBytes ? { type: 'GEOGRAPHY' } : undefined;
    } else if (isBytes && !element.converted_type && !element.logical_type) {
      element.converted_type = 'UTF8';
    }
  }
}
