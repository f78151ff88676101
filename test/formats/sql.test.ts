import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { DuckDBInstance } from '@duckdb/node-api';
import { expect, test } from 'vitest';
import { DIALECTS } from '../../src/formats/write/sql-dialects.ts';
import { REDUCTION_DEFAULTS } from '../../src/formats/write/sql-options.ts';
import { reductionSql } from '../../src/formats/write/sql.ts';
import { fit, judgments, positionBias, readLog } from '../../src/library/index.ts';
import { documentText, queryText } from '../../src/log/click-log.ts';
import { CLI, scratchFolder } from '../logs.ts';
import { lines, read } from './read.ts';

const folder = scratchFolder();
execFileSync(process.execPath, [fileURLToPath(new URL('../../scripts/messy-log.mjs', import.meta.url)), folder, '500']);
const duck = await (await DuckDBInstance.create()).connect();
const [RAW, IMPRESSIONS, CLICKS] = ['results', 'impressions', 'clicks'].map((name) =>
  readFileSync(join(folder, `${name}.jsonl`)),
);
// The times stay text.
for (const name of ['results', 'impressions', 'clicks'])
  await duck.run(`CREATE TABLE ${name} AS FROM read_json('${join(folder, `${name}.jsonl`)}', timestampformat = '%Y')`);

const sqlOf = (choices) =>
  reductionSql({ ...REDUCTION_DEFAULTS, from: 'results', sessionColumn: 'search_id', ...choices });
async function reduced(choices, format = 'FORMAT parquet') {
  await duck.run(`COPY (${sqlOf(choices)}) TO '${join(folder, 'reduced')}' (${format})`);
  return readFileSync(join(folder, 'reduced'));
}

/** How often each session occurs, or each result under each latest click. */
function tally({ log }, shape) {
  const counts = {};
  const add = (row, ...parts) => {
    const key = JSON.stringify([queryText(log, log.query[row]), ...parts]);
    counts[key] = (counts[key] ?? 0) + log.count[row];
  };
  for (let row = 0; row < log.rows; row++) {
    const results = [];
    for (let i = log.start[row], above = log.clickAbove?.[i] ?? 0; i < log.start[row + 1]; i++) {
      results.push([documentText(log, log.pair[i]), log.rank[i], log.click[i], above]);
      if (log.click[i]) above = log.rank[i] + 1;
    }
    if (shape === 'sessions') add(row, results);
    else for (const result of results) add(row, result);
  }
  return counts;
}
const queryOf = (key) => JSON.parse(key)[0];
const only = (counts, isKept) => Object.fromEntries(Object.entries(counts).filter(([key]) => isKept(queryOf(key))));
const raw = await read(RAW);
const SHAPES = ['sessions', 'totals'];

test('the shipped files are what the command prints', () => {
  for (const dialect of Object.keys(DIALECTS)) {
    const shipped = readFileSync(new URL(`../../sql/${dialect}.sql`, import.meta.url), 'utf8');
    expect(shipped).toBe(reductionSql({ ...REDUCTION_DEFAULTS, dialect }));
  }
});

test.each(SHAPES)('%s hold what the raw log does, as Parquet, JSON and CSV with or without a header', async (to) => {
  for (const format of [
    'FORMAT parquet',
    'FORMAT json',
    'FORMAT csv',
    'FORMAT csv, HEADER false',
    "FORMAT csv, HEADER false, ESCAPE '\\'",
  ]) {
    const output = await read(await reduced({ to }, format));
    expect(tally(output, to), format).toEqual(tally(raw, to));
    expect([output.table.safe, output.table.kept, output.alarms]).toEqual([true, [], []]);
  }
});

test.each(SHAPES)('%s of two tables hold what the lab joins, by document or by rank', async (to) => {
  const two = { to, from: 'impressions', clicksFrom: 'clicks' };
  for (const clickColumns of [{ rank: 'click_position' }, { rank: null }, { document: null, rank: 'click_position' }]) {
    const joined = await read([IMPRESSIONS, CLICKS], { clickColumns });
    expect(joined.join.found).toBeGreaterThan(250);
    expect(tally(await read(await reduced({ ...two, clickColumns })), to)).toEqual(tally(joined, to));
  }
});

test.each(SHAPES)('%s of a period and a segment are those that the lab filters', async (to) => {
  const period = { since: '2025-03-02', until: '2025-03-03' };
  const output = await reduced(
    { to, ...period, timeColumn: 'timestamp', segmentColumn: 'device' },
    'FORMAT csv, HEADER false',
  );
  expect((await read(output)).table.kept).toEqual(['segment']);
  for (const value of ['desk', ''])
    expect(tally(await read(output, { where: [`segment=${value}`] }), to)).toEqual(
      tally(await read(RAW, { ...period, where: [`device=${value}`] }), to),
    );
});

test.each(SHAPES)('%s keep or drop whole queries, by frequency, share or shard', async (to) => {
  const all = tally(raw, to);
  const frequency = {};
  for (const [key, count] of Object.entries(tally(raw, 'sessions')))
    frequency[queryOf(key)] = (frequency[queryOf(key)] ?? 0) + count;
  const part = async (choices) => tally(await read(await reduced({ to, ...choices })), to);
  const least = frequency['query 14'];
  expect(await part({ minQuerySessions: least })).toEqual(only(all, (query) => frequency[query] >= least));
  expect(await part({ minQuerySessions: least + 1 })).toEqual(only(all, (query) => frequency[query] > least));

  const sample = await part({ queryShare: 0.25 });
  const kept = new Set(Object.keys(sample).map(queryOf));
  expect(Math.abs(kept.size - 15)).toBeLessThan(8);
  expect(sample).toEqual(only(all, (query) => kept.has(query)));

  const shards = [await part({ shard: '1/3' }), await part({ shard: '2/3' }), await part({ shard: '3/3' })];
  expect(Object.assign({}, ...shards)).toEqual(all);
  expect(shards.flatMap((shard) => [...new Set(Object.keys(shard).map(queryOf))])).toHaveLength(
    Object.keys(frequency).length,
  );
});

test('totals give the position bias, fits and intervals of the raw log, and no figure that needs lists', async () => {
  const logs = [await readLog(RAW), await readLog(await reduced({ to: 'totals' }))];
  const [whole, totals] = await Promise.all(
    logs.map((log) => fit(log, { models: 'pbm,ubm,dbn,eb-ubm', testShare: 0 })),
  );
  expect(totals.warnings.at(-1)).toMatch(/^DBN, EB-UBM need sessions/);
  for (const at of [0, 1]) expect(totals.models[at].logLikelihood).toBeCloseTo(whole.models[at].logLikelihood, 7);
  expect(totals.models[0].perplexity).toBeCloseTo(whole.models[0].perplexity, 7);
  expect(totals.models[1].conditionalPerplexity).toBeCloseTo(whole.models[1].conditionalPerplexity, 7);
  expect([totals.reports[1].perplexity, totals.reports[1].clickPerplexity]).toEqual([NaN, NaN]);
  // The simulated users look by their distance from the latest click.
  expect(totals.models[1].logLikelihood).toBeGreaterThan(totals.models[0].logLikelihood + 0.002);
  expect((await fit(logs[1], { models: 'ubm' })).recommended).toBe('ubm');

  const figures = async (log) => [
    ...positionBias(log).examination.flatMap(({ value, low, high }) => [value, low, high]),
    ...(await judgments(log, { model: 'ubm', intervals: true }))
      .toSorted((a, b) => (`${a.query} ${a.document}` < `${b.query} ${b.document}` ? -1 : 1))
      .flatMap(({ relevance }) => [relevance.value, relevance.low, relevance.high]),
  ];
  expect(await figures(logs[1])).toEqual((await figures(logs[0])).map((value) => expect.closeTo(value, 5)));
});

test('two documents at one rank both count, and words mark clicks', async () => {
  const from = `(VALUES (1, 'q', 'a', '1', 'Yes'), (1, 'q', 'b', '2', '-1'), (1, 'q', 'c', '2.0', '3'), (1, 'q', 'd', '2.5', 'no'))`;
  const table = (rows) => `(SELECT * FROM ${rows} AS t(search_id, query, doc_id, position, clicked))`;
  expect((await read(await reduced({ from: table(from) }))).sessions.sort()).toEqual(['q: _ c*', 'q: a* b']);
  expect((await read(await reduced({ from: table(from), to: 'totals' }))).log.clickAbove.toSorted().join()).toBe(
    '0,1,1',
  );
  await expect(reduced({ from: table(from.replace('Yes', 'maybe')) })).rejects.toThrow('maybe');
});

test.each(['UTC', 'Asia/Tokyo', 'America/New_York'])(
  'a period is in UTC, in a session of the zone %s',
  async (zone) => {
    const session = await (await DuckDBInstance.create()).connect();
    await session.run(`SET TimeZone = '${zone}'`);
    for (const [time, rows] of [
      ["'2025-03-01 23:30:00-05:00'", 1],
      ["'2025-03-02T08:30:00.5+0900'", 0],
      ["'2025-03-02T00:30:00Z'", 1],
      ["'2025-03-01 19:30:00 America/New_York'", 1],
      ["'2025-03-02 00:30:00'", 1],
      ["'2025-03-01 23:30:00'", 0],
      ["TIMESTAMPTZ '2025-03-01 19:30:00-05:00'", 1],
      ["TIMESTAMPTZ '2025-03-02 08:30:00+09:00'", 0],
      ["TIMESTAMP '2025-03-02 00:30:00'", 1],
      ["DATE '2025-03-02'", 1],
    ]) {
      const from = `(SELECT 1 AS search_id, 'q' AS query, 'a' AS doc_id, 1 AS position, 1 AS clicked, ${time} AS ts)`;
      const found = await session.runAndReadAll(sqlOf({ from, timeColumn: 'ts', since: '2025-03-02' }));
      expect(found.getRows(), time).toHaveLength(rows);
    }
  },
);

test.each([
  ['[101, 4006381334736]', '4006381334736::DOUBLE', '101 4006381334736*'],
  ['[101, 4006381334736]::DOUBLE[]', '101', '101* 4006381334736'],
  [
    "['4006381334736.000000001', '4006381334736']::DECIMAL(38, 9)[]",
    '4006381334736',
    '4006381334736.000000001 4006381334736*',
  ],
  ["['7', '101']", "'101.0'", '7 101*'],
  ["['250', '250.0']", "'250.0'", '250 250.0*'],
  ["['007', '1E1', '7']", '7', '007 1E1 7*'],
])('among the ids %s, a click on %s gives %s', async (shown, clicked, results) => {
  const from = `(SELECT 5 AS search_id, 'q' AS query, unnest(ids) AS doc_id, generate_subscripts(ids, 1) AS position
    FROM (SELECT ${shown} AS ids))`;
  const clicksFrom = `(SELECT 5::DOUBLE AS search_id, ${clicked} AS doc_id)`;
  expect((await read(await reduced({ from, clicksFrom }))).sessions).toEqual([`q: ${results}`]);
});

test("the user's column names stay names, and regions are kept", async () => {
  const from = `(SELECT *, query AS "the ""query"" --" FROM results)`;
  const { log } = await read(await reduced({ from, queryColumn: 'the "query" --', regionColumn: 'device' }));
  expect(log.regions.toSorted()).toEqual(['', 'desk', 'phone, small']);
  expect(sqlOf({ dialect: 'bigquery', queryColumn: 'a\\`b' })).toContain('source.`a\\\\\\`b`');
  expect(sqlOf({ dialect: 'spark', queryColumn: 'a`b' })).toContain('source.`a``b`');
});

test.each([
  [{ shard: '0/4' }, 'counts from 1'],
  [{ shard: '5/4' }, 'counts from 1'],
  [{ since: '2025-03-01' }, '--time-column'],
  [{ timeColumn: 't', until: "2025' OR 1" }, 'is no date'],
  [{ clicksFrom: 'clicks', clickColumns: { document: null } }, 'a document or a rank'],
  [{ queryColumn: '' }, 'cannot be the name'],
])('%j is refused', (choices, message) => expect(() => sqlOf(choices)).toThrow(message));

test('the command refuses columns of clicks without their table', () => {
  const { stderr } = spawnSync(process.execPath, [CLI, 'sql', '--click-table', 'rank=p'], { encoding: 'utf8' });
  expect(stderr).toContain('--clicks-from');
});

test("Spark's parts are read alike, however little each shows", async () => {
  const mark = (shape) => String.raw`"clicklab \"${shape}\""`;
  const totals = [
    String.raw`x\\y,d,2,1,1,0,${mark('totals')}`,
    String.raw`"x\\\\y, z","d\\",1,0,1,1,${mark('totals')}`,
  ];
  expect((await read(totals)).sessions).toEqual([String.raw`x\\y: _ d`, 'x\\\\y, z: d\\*']);
  // Only the second part shows that ranks count from 0.
  const sessions = [
    String.raw`q,"[\"a\"]",[1],[1],2,${mark('sessions')}`,
    String.raw`q,"[\"b\"]",[0],[0],1,${mark('sessions')}`,
  ];
  expect((await read(sessions)).sessions).toEqual(['q: _ a* x2', 'q: b']);
});

test('a distance from the latest click is taken only where every file has one that is possible', async () => {
  const header = 'query,doc_id,position,impressions,clicks';
  const own = lines(`${header},click_distance`, 'q,a,1,9,4,', 'q,b,3,7,2,2', 'q,b,3,8,2,3', 'q,c,2,5,1,4');
  const { log, report } = await read(own);
  expect([...log.clickAbove]).toEqual([0, 0, 1, 1, 0, 0]);
  expect(Object.keys(report).join()).toMatch(/bad line/);
  const mixed = await readLog([new Blob([own]), new Blob([lines(header, 'q,a,1,9,4', 'q,b,2,9,3')])]);
  await expect(fit(mixed, { models: 'ubm' })).rejects.toThrow('UBM needs sessions');
});

test('a raw log from Spark has one backslash for two, also in the rows that hold no quote', async () => {
  const rows = [String.raw`1,"27\" screen",a,1,1`, String.raw`2,"c:\\a, b",a,1,0`, String.raw`3,c:\\a,a,1,0`];
  const { sessions } = await read(lines('search_id,query,doc_id,position,clicked', ...rows));
  expect(sessions).toEqual(['27" screen: a*', String.raw`c:\a, b: a`, String.raw`c:\\a: a`]);
});
