import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { afterEach, expect, test } from 'vitest';
import { readLog } from '../../src/formats/read-log.ts';
import { forEachLine } from '../../src/formats/bytes/text.ts';
import { LIMITS } from '../../src/log/limits.ts';
import { fixture, lines, read, SESSIONS, sourcesOf, tsv } from './read.ts';

const LOG = fixture('clickmodels.tsv');
const bytes = (text) => Buffer.from(text, 'latin1');
const usual = { ...LIMITS };
afterEach(() => void Object.assign(LIMITS, usual));

test('lines keep their numbers wherever a chunk ends', async () => {
  for (let size = 1; size < 20; size++) {
    const seen = [];
    await forEachLine(sourcesOf('a\r\n\r\nβγ\rd\n\r\ne', size)[0], (text, line) => seen.push(`${line} ${text}`));
    expect(seen).toEqual(['1 a', '3 βγ', '4 d', '6 e']);
  }
});

test('a legacy code page is reported with its line, and can be named', async () => {
  const file = bytes(lines(tsv('a', ['d'], [1]), tsv('\xf7\xe0\xe9 \x88', ['d'], [0])));
  const guessed = await read(file);
  expect(guessed.sessions[1]).toBe('÷àé ˆ: d');
  expect(guessed.oddities).toMatchObject([{ kind: expect.stringContaining('not UTF-8'), examples: [{ line: 2 }] }]);
  expect(await read(file, { encoding: 'windows-1251' })).toMatchObject({
    sessions: ['a: d*', 'чай €: d'],
    oddities: [],
  });
  await expect(read(file, { encoding: 'klingon' })).rejects.toThrow('"klingon" is no known encoding');
});

test('a stray byte does not garble the UTF-8 beside it', async () => {
  expect((await read(bytes(tsv('caf\xc3\xa9 \x92', ['d'], [1])))).sessions).toEqual(['café ’: d*']);
});

test('queries that only look alike stay apart, and are reported', async () => {
  const { log, report } = await read(lines(...['a b', 'a\u00a0b', 'é', 'e\u0301', 'ü'].map((q) => tsv(q, ['d'], [1]))));
  expect(log.vocabulary.queries).toBe(5);
  expect(report).toEqual({
    'queries that differ from another only in letter case, spacing or Unicode form, kept apart': 2,
  });
});

test('gzip files that were joined are read whole', async () => {
  const { sessions } = await read(Buffer.concat([gzipSync(LOG), gzipSync(LOG)]));
  expect(sessions).toEqual([...SESSIONS, ...SESSIONS]);
});

test('an archive that is cut short or has a changed byte is refused', async () => {
  for (const packed of [gzipSync(LOG, { level: 0 }), Buffer.from(zipSync({ log: LOG }, { level: 0 }))]) {
    await expect(read(packed.subarray(0, -30))).rejects.toThrow('damaged or cut short');
    packed[packed.indexOf('red shoes')] = 98;
    await expect(read(packed)).rejects.toThrow('damaged or cut short');
  }
});

test("an archive's parts are read in order, and what is no log is named", async () => {
  const part = (query) => Buffer.from(tsv(query, ['d'], [1]));
  const { sessions, oddities } = await read(
    zipSync({
      'part10.gz': gzipSync(part('ten')),
      part2: part('two'),
      README: Buffer.from('These are our logs.\nPlease keep them safe, thank you.\n'),
      _SUCCESS: new Uint8Array(),
      '__MACOSX/._part2': new Uint8Array(9),
    }),
  );
  expect(sessions).toEqual(['two: d*', 'ten: d*']);
  expect(oddities).toMatchObject([{ kind: 'files that are no log, left out', examples: [{ file: 'file1/README' }] }]);
});

test.each([
  ['', 'It is empty'],
  ['<!doctype html><p>Sign in', 'HTML'],
  [bytes('\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\x01\0'), 'not text'],
  [bytes('BZh91AY&SY'), 'bzip2'],
  [bytes('\xff\xfe\0\0a\0\0\0'), 'UTF-32'],
  [bytes('PAR1 and no more'), 'Parquet file is damaged'],
  ['Dear colleague,\nthe logs will follow next week.\nRegards\n', 'no click log'],
  ['{"query": "a", ', 'no valid record'],
])('a file that is no log is refused with the cause: %#', async (content, cause) => {
  await expect(read(content)).rejects.toThrow(new RegExp(`^file1: .*${cause}`));
});

test('a training or test part without a session is an error', async () => {
  const broken = tsv('q', [], []);
  await expect(read(LOG, { test: broken })).rejects.toThrow(/no test session.*No search has a result/);
  await expect(read(broken, { test: LOG })).rejects.toThrow('no training session');
});

test.each([
  [{ lineLength: 50 }, LOG, 'Line 1 is longer than the limit of 50'],
  [{ sessions: 3 }, LOG, 'limit of 3 sessions'],
  [{ results: 5 }, fixture('results.csv'), 'or 5 results'],
  [{ unpacked: 100 }, gzipSync(LOG), 'unpacks past the limit of 100 B'],
  [{ inMemory: 100 }, gzipSync(fixture('results.parquet')), 'limit of 100 B in memory'],
  [{ workbook: 100 }, fixture('results.xlsx'), 'workbook unpacks past the limit'],
  [{ archiveMembers: 1 }, zipSync({ a: LOG, b: LOG }), 'limit of 1 files'],
  [{ events: 3 }, fixture('ubi.ndjson'), 'limit of 3 click events'],
  [{}, `{"query":${'['.repeat(100_000)}${']'.repeat(100_000)}}`, 'nested past the limit of 500 levels'],
  [{ columns: 3 }, fixture('results.csv'), 'limit of 3 columns'],
  [{}, zipSync({ a: zipSync({ b: zipSync({ c: LOG }) }) }), 'nested past the limit'],
  [
    {},
    tsv(
      'q',
      Array.from({ length: 1001 }, (_, k) => `d${k}`),
      Array(1001).fill(0),
    ),
    'Line 1: .* limit of 1,000 results',
  ],
])('past a limit, the message names it: %j', async (limits, content, message) => {
  Object.assign(LIMITS, limits);
  await expect(read(content, { chunkSize: 16 })).rejects.toThrow(new RegExp(message));
});

test('features that nobody chose give way to the log, and chosen ones are refused', async () => {
  LIMITS.featureValues = LIMITS.unaskedFeatureValues = 5;
  const { log, sessions, report } = await read(fixture('results.csv'));
  expect([log.vocabulary.featureNames, log.features.length, sessions]).toEqual([[], 0, SESSIONS]);
  expect(report).toEqual({ 'feature columns left out to save memory': 1 });
  await expect(read(fixture('results.csv'), { features: ['price'] })).rejects.toThrow('Choose fewer feature columns');
});

test('progress follows the bytes of all files, and ends at 1', async () => {
  const shares = [];
  const big = String(LOG).repeat(3000);
  await readLog({ files: sourcesOf([big, big], 50_000), onProgress: (share) => shares.push(share) });
  expect(shares).toEqual(shares.toSorted((a, b) => a - b));
  expect(Math.max(...shares.map((share, at) => share - (shares[at - 1] ?? 0)))).toBeLessThan(0.1);
  expect(shares.at(-1)).toBe(1);
});
