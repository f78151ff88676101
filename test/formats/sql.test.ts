import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { afterAll, expect, test } from 'vitest';
import { DIALECTS, REDUCTION_DEFAULTS, reductionSql } from '../../src/formats/write/sql.ts';
import { fit, readLog } from '../../src/index.ts';
import { seeded } from '../../src/util/random.ts';
import { lines, read } from './read.ts';

const folder = mkdtempSync(join(tmpdir(), 'clicklab-sql-'));
afterAll(() => rmSync(folder, { recursive: true }));

// Simulated: a long tail of queries, lists with gaps, and rows in random order.
const random = seeded(1);
const rows = Array.from({ length: 4000 }, (_, session) => {
  const query = `it's ${Math.floor(random() ** 4 * 200)}`;
  const documents = random() < 0.7 ? ['007', 'b', 'c'] : ['c', '007', 'd'];
  const ranks = random() < 0.9 ? [1, 2, 3] : [1, 2, 5];
  return documents.map((id, k) => [random(), `${session},${query},${id},${ranks[k]},${random() < 0.5 / ranks[k]}`]);
});
const RAW = lines(
  'session_id,query,doc_id,position,clicked',
  ...rows
    .flat()
    .sort(([a], [b]) => a - b)
    .map(([, row]) => row),
);
writeFileSync(join(folder, 'raw.csv'), RAW);
const duck = await (await DuckDBInstance.create()).connect();
await duck.run(`CREATE TABLE search_results AS FROM '${join(folder, 'raw.csv')}'`);

async function reduced(sql, file = 'reduced.parquet') {
  await duck.run(`COPY (${sql}) TO '${join(folder, file)}'`);
  return readFileSync(join(folder, file));
}
const shipped = (dialect) => readFileSync(new URL(`../../sql/${dialect}.sql`, import.meta.url), 'utf8');
const reducedWith = (choices) => reduced(reductionSql({ ...REDUCTION_DEFAULTS, ...choices }));
const expanded = async (content) =>
  (await read(content)).sessions
    .flatMap((row) => Array(Number(row.split(' x')[1] ?? 1)).fill(row.split(' x')[0]))
    .sort();
const queryOf = (session) => session.split(':')[0];

test('the shipped files are what the command prints', () => {
  for (const dialect of Object.keys(DIALECTS))
    expect(shipped(dialect)).toBe(reductionSql({ ...REDUCTION_DEFAULTS, dialect }));
});

test("DuckDB's output holds the raw log's sessions in fewer rows, as Parquet and as CSV", async () => {
  for (const file of ['reduced.parquet', 'reduced.csv']) {
    const output = await reduced(shipped('duckdb'), file);
    expect((await read(output)).log.rows).toBeLessThan(2000);
    expect(await expanded(output)).toEqual(await expanded(RAW));
  }
});

test('fitting the Parquet output equals fitting the raw log', async () => {
  const logs = [await readLog(new Blob([RAW])), await readLog(new Blob([await reduced(shipped('duckdb'))]))];
  const [raw, merged] = await Promise.all(logs.map((log) => fit(log, { models: ['pbm', 'dbn'] })));
  for (const at of [0, 1]) {
    expect(raw.models[at].logLikelihood).toBeLessThan(0);
    expect(merged.models[at].logLikelihood).toBeCloseTo(raw.models[at].logLikelihood, 9);
  }
});

test('a minimum frequency keeps exactly the queries with that many sessions', async () => {
  const all = await expanded(RAW);
  const frequency = {};
  for (const session of all) frequency[queryOf(session)] = (frequency[queryOf(session)] ?? 0) + 1;
  const frequent = all.filter((session) => frequency[queryOf(session)] >= 20);
  expect(frequent.length).toBeLessThan(all.length);
  expect(await expanded(await reducedWith({ minQuerySessions: 20 }))).toEqual(frequent);
});

test('a sample keeps its share of the queries, each with all its sessions', async () => {
  const sample = await expanded(await reducedWith({ queryShare: 0.25 }));
  const kept = new Set(sample.map(queryOf));
  expect(Math.abs(kept.size - 50)).toBeLessThan(20);
  expect(sample).toEqual((await expanded(RAW)).filter((session) => kept.has(queryOf(session))));
});

test("the user's column names are quoted, and regions are kept", async () => {
  const from = `(SELECT *, query AS "the ""query""", session_id % 2 AS market FROM search_results)`;
  const { log } = await read(await reducedWith({ from, queryColumn: 'the "query"', regionColumn: 'market' }));
  expect(log.regions.toSorted()).toEqual(['0', '1']);
});
