import { readdirSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { fixture, FIXTURES, read, SESSIONS } from './read.ts';

const NAMES = readdirSync(FIXTURES);
const TEXTS = NAMES.filter((name) => !/\.(parquet|xlsx|zip)$/.test(name));
const utf16 = (text) => Buffer.from(text, 'utf16le');

describe.each(NAMES)('%s', (name) => {
  test('is detected from its content, and gives the sessions that it was written from', async () => {
    const { sessions, format, report } = await read(fixture(name));
    expect(sessions).toEqual(SESSIONS);
    expect(name.startsWith(format)).toBe(true);
    if (!name.endsWith('.xlsx')) expect(report).toEqual({});
  });

  test('reads the same gzipped, zipped, and in chunks of seven bytes', async () => {
    const bytes = fixture(name);
    for (const packed of [bytes, gzipSync(bytes), zipSync({ log: bytes }), zipSync({ log: bytes }, { level: 0 })]) {
      expect((await read(packed, { chunkSize: 7 })).sessions).toEqual(SESSIONS);
    }
  });

  test('given twice, as training and test file, gives its sessions twice', async () => {
    const { sessions, log } = await read(fixture(name), { test: fixture(name) });
    expect(sessions).toEqual([...SESSIONS, ...SESSIONS]);
    expect(log.firstTestRow).toBe(4);
  });
});

const SAVED = {
  'a byte-order mark': (text) => `\ufeff${text}`,
  'UTF-16': (text) => utf16(`\ufeff${text}`),
  'big-endian UTF-16': (text) => utf16(`\ufeff${text}`).swap16(),
  'UTF-16 without a mark': utf16,
  'Windows-1252': (text) => Buffer.from(text, 'latin1'),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  'empty rows': (text) => `\n${text.replaceAll('\n', '\n\n')} \n`,
  'no final newline': (text) => text.trimEnd(),
  'Ctrl-Z at the end': (text) => `${text}\x1a`,
};

test.each(Object.keys(SAVED))('every text format reads the same with %s', async (change) => {
  for (const name of TEXTS) {
    for (const chunkSize of [undefined, 5]) {
      const { sessions } = await read(SAVED[change](String(fixture(name))), { chunkSize });
      expect(sessions, name).toEqual(SESSIONS);
    }
  }
});

test('a title above any format of lines is reported, and changes nothing else', async () => {
  for (const name of TEXTS.filter((text) => !text.endsWith('.json'))) {
    const { sessions, oddities } = await read(`Clicks of March\n\n${fixture(name)}`);
    expect(sessions, name).toEqual(SESSIONS);
    expect(oddities.map(({ count, examples }) => [count, examples[0].line])).toEqual([[1, 1]]);
  }
});
