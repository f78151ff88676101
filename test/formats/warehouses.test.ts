import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { DuckDBInstance } from '@duckdb/node-api';
import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { logSources } from '../../src/cli/files.ts';
import { decompressed } from '../../src/formats/bytes/compression.ts';
import { readLog } from '../../src/formats/read-log.ts';
import { compressorsFor } from '../../src/formats/tables/parquet-chunk.ts';
import { parquetTable } from '../../src/formats/tables/parquet.ts';
import { forEachRow } from '../../src/formats/tables/table.ts';
import { ImportReport } from '../../src/log/report.ts';
import { statisticsOf } from '../../src/log/statistics.ts';
import { CLI, scratchFolder, sourceOf } from '../logs.ts';
import { FIELD, field, fixture, read, SESSIONS, sourcesOf } from './read.ts';

// Made-up logs, written by zstd, DuckDB, pyarrow and deltalake. Most have 40 searches with 20 clicks.
const own = (name) => field(`warehouses/${name}`);
const counts = ({ log }) => [statisticsOf(log).sessions, statisticsOf(log).clicks];
const folder = scratchFolder();
const duck = await (await DuckDBInstance.create()).connect();

async function parquetOf(select, options = '') {
  await duck.run(`COPY (${select}) TO '${join(folder, 'log.parquet')}' (FORMAT parquet${options})`);
  return readFileSync(join(folder, 'log.parquet'));
}
const logWith = (columns) =>
  `SELECT 's' || i // 4 AS search_id, 'mug' AS query, 'A' || i % 4 AS doc_id, i % 4 + 1 AS position,
    (i % 8 = 0)::int AS click, ${columns} FROM range(160) t(i)`;

describe('Zstandard', () => {
  test('a long window gives the bytes of zstd -d, in a file and in a page of Parquet', async () => {
    const [file, page] = [createHash('sha256'), createHash('sha256')];
    for await (const bytes of (await decompressed(sourceOf(own('zstd-long.csv.zst')))).stream()) file.update(bytes);
    page.update((await compressorsFor(['ZSTD'])).ZSTD(own('zstd-long.csv.zst'), 0));
    for (const hash of [file, page])
      expect(hash.digest('hex')).toBe('b45647d6a398d38cc52ce786ec215a703ebc4b04aa7950267eb9ae22ba0649b6');
  });

  test('a window past that of zstd -d is refused as such', () =>
    expect(read(own('zstd-window31.csv.zst'))).rejects.toThrow(/window is too large.*Unpack it first/));

  const packed = readFileSync(new URL('../fixtures/packed/results.csv.zst', import.meta.url));

  async function textOf(bytes, chunkSize?) {
    const chunks = [];
    for await (const chunk of (await decompressed(sourcesOf(bytes, chunkSize)[0])).stream()) chunks.push(chunk);
    return Buffer.concat(chunks).toString();
  }
  const RIGHT = String(fixture('results.csv'));

  // A few bits of a frame mean nothing.
  test('a changed bit is refused, or changes nothing', async () => {
    const changed = (at) => packed.map((byte, place) => (place === at ? byte ^ 1 : byte));
    for (let at = 4; at < packed.length; at++)
      expect(await textOf(changed(at)).catch(({ message }) => (/damaged/.test(message) ? RIGHT : message))).toBe(RIGHT);
    await expect(textOf(changed(packed.length - 1))).rejects.toThrow('damaged');
  });

  test.each([1, undefined])('frames follow each other, in chunks of %s', async (chunkSize) =>
    expect(await textOf(Buffer.concat([packed, packed]), chunkSize)).toBe(RIGHT + RIGHT),
  );
});

describe('gzip', () => {
  const whole = gzipSync(fixture('results.csv'));
  const padded = (bytes, zeros) => Buffer.concat([bytes, Buffer.alloc(zeros)]);

  test.each([0, 1, 5, 512, 10_240])('may end in %i zeros, also behind an empty member', async (zeros) => {
    for (const bytes of [whole, Buffer.concat([whole, gzipSync('')])])
      for (const chunkSize of [7, undefined])
        expect((await read(padded(bytes, zeros), { chunkSize })).sessions).toEqual(SESSIONS);
  });

  test.each([4, 8, 30])('is damaged if zeros stand for its last %i bytes', (lost) =>
    expect(read(padded(whole.subarray(0, -lost), 512))).rejects.toThrow('damaged or cut short'),
  );
});

describe('Parquet', () => {
  /** A column as the top of the table has it, and as its batches do. */
  async function cellsOf(content, name) {
    const table = await parquetTable(sourceOf(content));
    const [column, cells] = [table.header.indexOf(name), []];
    await forEachRow(table, [column], new ImportReport(), ([cell]) => void cells.push(cell));
    return [table.sample.map((row) => row[column]), cells];
  }

  test('barcodes in DECIMAL(38,9) stay exact', async () => {
    expect((await read(own('numeric-ean.parquet'))).sessions[0]).toBe(
      'mug: 4006381334736* 4006381334733 4006381334039 4006381335031',
    );
  });

  test.each([
    ['DECIMAL(4,2)', ['-0.05', '10', '0', '12.5']],
    ['DECIMAL(18,1)', ['9007199254740993', '-1200', '0.1']],
    ['DECIMAL(38,0)', ['12345678901234567890123456789012345678', '-1', '100']],
    ['DECIMAL(38,20)', ['4006381334736', '-4006381334736.00000000000000000001']],
    ['TIME', ['21:30:00', '00:00:00', '09:05:07.25']],
    ['TIME_NS', ['23:59:59.999999999']],
  ])('%s is exact text, flat and nested', async (type, values) => {
    const rows = `(VALUES ${values.map((value) => `('${value}'::${type})`)}) t(x)`;
    for (const options of ['', ', PARQUET_VERSION v2']) {
      const content = await parquetOf(`SELECT x, [{'id': x}] AS list, map(['key'], [x]) AS map FROM ${rows}`, options);
      const lists = values.map((value) => [value]);
      expect(await cellsOf(content, 'x')).toEqual([values, values]);
      expect(await cellsOf(content, 'map.key')).toEqual([values, values]);
      expect(await cellsOf(content, 'list.id')).toEqual([lists, lists]);
    }
  });

  test('a date and a time combine', async () => {
    const times = (await read(own('date-time.parquet'))).log.context.time;
    expect([Math.min(...times), Math.max(...times)]).toEqual([
      Date.UTC(2025, 2, 1, 21, 30),
      Date.UTC(2025, 2, 10, 4, 30),
    ]);
    expect(counts(await read(own('date-time.parquet'), { since: '2025-03-06' }))[0]).toBe(20);
  });

  test.each([
    'INTERVAL (i) SECOND',
    "[{'wait': INTERVAL 1 DAY}]",
    "{'a': TIME '01:02:03'}::VARIANT",
    "'POINT(1 2)'::GEOMETRY",
  ])('an unused column of %s is passed over', async (value) => {
    const got = await read(await parquetOf(logWith(`${value} AS extra`)));
    expect([counts(got), got.table.features]).toEqual([[40, 20], []]);
  });

  test("so is DuckDB 2's variant", async () =>
    expect(counts(await read(own('unused-variant.parquet')))).toEqual([40, 20]));
});

describe('partitions', () => {
  test('names and values are decoded', async () => {
    const path = join(folder, 'parted');
    const parts = logWith(`['Türkiye', '100% 日本/x'][i // 80 + 1] AS "país"`);
    await duck.run(`COPY (${parts}) TO '${path}' (FORMAT parquet, PARTITION_BY "país")`);
    const files = readdirSync(path).map((name) => join(path, name, 'data_0.parquet'));
    for (const paths of [[path], files])
      for (const value of ['Türkiye', '100% 日本/x'])
        expect(
          counts(await readLog({ files: await logSources(paths), options: { where: [`país=${value}`] } })),
        ).toEqual([20, 10]);
  });

  test('a zip may have backslashes', async () =>
    expect(counts(await read(own('zip-backslash.zip'), { where: ['device=S'] }))).toEqual([20, 20]));
});

describe('a Delta table', () => {
  const TABLE = `${FIELD}warehouses/delta-table`;
  const [FIRST, SECOND] = [0, 1].map((version) => `_delta_log/${String(version).padStart(20, '0')}.json`);
  const [CURRENT, OLD] = readdirSync(TABLE)
    .filter((name) => name.endsWith('.parquet'))
    .sort();
  const FILES = Object.fromEntries(
    [FIRST, SECOND, CURRENT, OLD].map((name) => [name, readFileSync(join(TABLE, name))]),
  );
  const dropped = (files) =>
    readLog({ files: Object.entries(files).flatMap(([name, bytes]) => (bytes ? sourceOf(bytes, `t/${name}`) : [])) });
  const committed = (...actions) => ({
    [SECOND.replace('1.json', '2.json')]: actions.map((action) => JSON.stringify(action)).join('\n'),
  });
  const inspect = (...names) =>
    spawnSync(process.execPath, [CLI, 'inspect', ...names, '--json'], { cwd: TABLE, encoding: 'utf8' });

  test('gives its latest version, from a folder, a drop or a zip', async () => {
    expect(counts(await readLog({ files: await logSources([TABLE]) }))).toEqual([40, 20]);
    expect(counts(await dropped({ ...FILES, '_change_data/cdc.parquet': FILES[OLD] }))).toEqual([40, 20]);
    expect(counts(await read(zipSync(FILES)))).toEqual([40, 20]);
  });

  test('is found beside files that are named alone', () => {
    for (const more of [[], ['_delta_log']]) {
      const { stdout, stderr } = inspect(...more, CURRENT, OLD);
      expect([JSON.parse(stdout), stderr]).toMatchObject([{ sessions: 40, clicks: 20 }, expect.stringContaining(OLD)]);
    }
    expect(inspect(OLD).stderr).toContain('nothing to read but 1 file');
  });

  // The counts are deltalake's. It deleted rows before and after the checkpoint, and the first two commits are gone.
  test('starts from a checkpoint, and has partitions', async () => {
    const archive = own('delta-checkpoint.tar.gz');
    expect(counts(await read(archive, { where: ['country=Türkiye'] }))).toEqual([20, 10]);
    expect(counts(await read(archive, { where: ['country=Costa Rica'] }))).toEqual([18, 9]);
    spawnSync('tar', ['xzf', '-'], { cwd: folder, input: archive });
    const part = await logSources([join(folder, 'table/country=Costa%20Rica')]);
    expect(counts(await readLog({ files: part }))).toEqual([18, 9]);
  });

  test.each([
    ['deletion vectors', committed({ add: { path: CURRENT, deletionVector: {} } }, { remove: { path: CURRENT } })],
    ['column mapping', committed({ metaData: { configuration: { 'delta.columnMapping.mode': 'name' } } })],
    ['"device" in its log alone', committed({ metaData: { partitionColumns: ['device'] } })],
    ['"catalogManaged"', committed({ protocol: { minReaderVersion: 3, readerFeatures: ['catalogManaged'] } })],
    ['unknown version', committed({ protocol: { minReaderVersion: 4 } })],
    ['is empty', committed({ remove: { path: CURRENT } })],
    ['lacks version 0', { [FIRST]: undefined }],
    ['lacks 1 file', { [CURRENT]: undefined }],
    ['cannot be read', { [SECOND]: FILES[SECOND].subarray(0, -9) }],
  ])('is refused with: %s', (reason, change) => expect(dropped({ ...FILES, ...change })).rejects.toThrow(reason));
});
