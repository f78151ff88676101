import { expect, test } from 'vitest';
import { dataIdOf, identityOf, packed, unpacked } from '../../src/store/identity.ts';
import { overflowOf } from '../../src/store/recent.ts';

const file = (content, name = 'log.tsv') => new File([content], name);

test('any changed byte, and any added zero, changes the id of the data', async () => {
  const bytes = new Uint8Array(5_000_001);
  const places = [0, 3, 2 ** 21 - 1, 2 ** 21, 5_000_000];
  const all = [bytes, ...places.map((at) => bytes.with(at, 1)), new Uint8Array(5_000_002), new Uint8Array()];
  expect(new Set(await Promise.all(all.map((one) => identityOf([file(one)])))).size).toBe(all.length);
});

test('names and options change the id of the work, but not that of its data', async () => {
  const idOf = (files, options) => identityOf(files, { files, options });
  const ids = [
    await idOf([file('a')], {}),
    await idOf([file('a', 'other.tsv')], {}),
    await idOf([file('a')], { where: ['device=mobile'] }),
  ];
  expect(new Set(ids).size).toBe(3);
  expect(new Set(ids.map(dataIdOf)).size).toBe(1);
  expect(await idOf([file('a')], {})).toBe(ids[0]);
});

test('packed work holds equal files once, and unpacks whole', async () => {
  const { data, files } = await packed({ files: [file('a'), file('a', 'twin')], more: { test: file('b'), depth: 3 } });
  expect(files.size).toBe(2);
  const back = await unpacked(JSON.parse(JSON.stringify(data)), async (digest) => files.get(digest));
  const read = await Promise.all([...back.files, back.more.test].map(async (one) => `${one.name} ${await one.text()}`));
  expect([...read, back.more.depth]).toEqual(['log.tsv a', 'twin a', 'log.tsv b', 3]);
});

const work = (data, reading, usedAt, size = 1) => ({
  bench: 'clicks',
  id: `${data}-${reading}`,
  usedAt,
  sizes: { [data]: size },
});
const dropped = (works) => overflowOf(works).map(({ id }) => id);
const times = (count, make) => Array.from({ length: count }, (_, n) => make(n));

test('the oldest data goes beyond ten sets or 3 GB, and new readings of one log push out no other', () => {
  expect(dropped(times(11, (n) => work(n, 'a', n)))).toEqual(['0-a']);
  expect(dropped(times(4, (n) => work(n, 'a', n, 9e8)))).toEqual(['0-a']);
  expect(dropped([work('old', 'a', 0), ...times(11, (n) => work('new', n, n + 1, 9e8))])).toEqual(['new-0']);
});

test('an id stays as links and stores have it', async () => {
  const bytes = new Uint8Array(2 ** 21 + 5).map((_, at) => at % 251);
  expect(await identityOf([file(bytes)], { depth: 3 })).toBe('46d03433957a-390b74f7');
});
