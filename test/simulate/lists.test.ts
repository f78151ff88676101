import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { expect, test } from 'vitest';
import { fit, simulateLists } from '../../src/library/index.ts';
import { parseModel } from '../../src/models/parse.ts';
import { withParameters } from '../../src/models/tables.ts';
import { CLI, logOf, scratchFolder } from '../logs.ts';
import { byRank, prepared, rowsIn, simulated, textOf, THREE } from './lists.ts';

const GRADED = 'query,document,grade\nq,a,0\nq,b,1\nq,c,2\n';
const close = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));
const tablesOf = ({ fitted }) => fitted.tables.map(({ values }) => [...values]);
const shown = (rows) => rows.map(({ query, rank, document }) => `${query} ${rank} ${document}`);

test.each([
  [{}, [0.1, 0.4, 1], [0, 1 / 4, 3 / 4]],
  [{ topGrade: 4 }, [0.1, 0.16, 0.28], [0, 1 / 16, 3 / 16]],
  [{ attractionByGrade: '0.2/0.3/0.5', satisfactionByGrade: '0/0/1' }, [0.2, 0.3, 0.5], [0, 0, 1]],
])('grades become chances by the stated rule, with %j', async (options, attraction, satisfaction) => {
  const simulation = await prepared(GRADED, options);
  expect(tablesOf(simulation)).toEqual([close(attraction), close(satisfaction), [0.9]]);
  expect(simulation.assumptions[0]).toBe(
    `Attraction by grade: ${attraction.map((own, at) => `${at} → ${own}`).join(', ')}`,
  );
});

test('a column of chances overrules the grade, and what has no effect is named', async () => {
  const text = 'query,document,grade,attraction,score\nq,a,0,30%,5\nq,b,1,0.7,9\n';
  const simulation = await prepared(text, { attractionByGrade: '0/1', positionBias: 2 });
  expect(tablesOf(simulation).slice(0, 2)).toEqual([
    [0.3, 0.7],
    [0, 0.5],
  ]);
  expect(simulation.warnings.join('\n')).toMatch(
    /order of the file[^]*"score"[^]*attraction by grade has no[^]*position bias has no/,
  );
  const { warnings } = await prepared(text, { model: 'ubm', fixed: 'examination=1/0.5' });
  expect(warnings.at(-1)).toMatch(/behave as PBM/);
});

test('positions order a list and keep its gaps, and values follow their documents', async () => {
  for (const first of [0, 1]) {
    const text = `Query,Position,Doc,Attraction\nq,${first + 3},c,1\nr,${first},a,1\nq,${first},a,0\nq,${first + 1},b,1\n`;
    const rows = await simulated(text, { model: 'dctr', sessions: 2 });
    expect(shown(rows)).toEqual(['q 1 a', 'q 2 b', 'q 4 c', 'r 1 a']);
    expect(rows.map(({ click }) => click).join('')).toBe('0111');
  }
});

test('a document keeps its chance in every list that shows it', async () => {
  const text = 'query,list,document,attraction\nq,x,a,1\nr,x,b,0\nq,y,a,1\nq,y,c,0\nr,y,d,1\n';
  const rows = await simulated(text, { model: 'dctr', sessions: 4 });
  expect(rows.map(({ document, click }) => document + click)).toEqual(['a1', 'b0', 'a1', 'c0', 'd1']);
});

test('each list gets 100 sessions or its count, and is cut to the depth', async () => {
  const text = 'query,list,document,grade,count\nq,x,a,1,3\nq,x,b,0,3\nq,y,b,0,1\nq,y,a,1,1\n';
  expect(shown(await simulated(text, { depth: 1 }))).toEqual(['q 1 a', 'q 1 a', 'q 1 a', 'q 1 b']);
  expect(await simulated(text.replace('count', 'note'))).toHaveLength(2 * 100 * 2);
});

test('qrels, a spreadsheet’s CSV and Parquet give the same clicks', async () => {
  const columnData = Object.entries({ query: ['q', 'q', 'q'], document: ['a', 'b', 'c'], grade: [0, 1, 2] });
  const others = [
    'q 0 a 0\nq 0 b 1\nq 0 c 2\n',
    Buffer.from('\ufeffquery;docid;rating\r\nq;a;0,0\r\nq;b;1,0\r\nq;c;2,0\r\n', 'utf16le'),
    parquetWriteBuffer({ columnData: columnData.map(([name, data]) => ({ name, data })) }),
  ];
  const expected = await simulated(GRADED);
  for (const content of others) expect(await simulated(content)).toEqual(expected);
});

test('texts come back as they were given', async () => {
  const text = 'query,document,grade\n"a, ""b""",007,1\n"a, ""b""",=1+1,0\n';
  expect(shown(await simulated(text, { sessions: 1 }))).toEqual(['a, "b" 1 007', 'a, "b" 2 =1+1']);
});

test.each([
  [
    'query,document,attraction\nq,a,0.5\nq,b,1.5\nq,c,\n',
    {},
    /lists.csv: Line 3: the attraction "1.5" is no probability. In all, 2 lines/,
  ],
  ['query,document,grade\nq,a,1\nq,b,-2\n', {}, /Line 3: the grade "-2" is no number from 0/],
  ['query,document,grade\nq,a,1\nq,a,1\n', {}, /Line 3: "a" is in this list already, on line 2/],
  ['query,document,rank,grade\nq,a,1,1\nq,b,1,1\n', {}, /Line 3: the position 1 of this list is taken by line 2/],
  ['query,list,document,grade\nq,x,a,1\nq,y,a,2\n', {}, /Line 3: the grade is 2, but line 2 has 1/],
  ['query,document,grade,count\nq,a,1,5\nq,b,1,6\n', {}, /Line 3: the count is 6, but line 2 has 5/],
  ['query,name,grade\nq,a,1\n', {}, /No document column.*"name"/],
  ['query,document\nq,a\n', {}, /needs each result’s attraction/],
  ['query,document,attraction\nq,a,0.5\n', {}, /DBN needs each result’s satisfaction/],
  [GRADED, { attractionByGrade: '0.1/0.9' }, /grades 0 to 1, but the lists have the grade 2/],
  [GRADED, { topGrade: 1 }, /top grade is 1, but the lists have the grade 2/],
  [GRADED, { model: 'rctr' }, /no attraction by query and document/],
  [GRADED, { model: 'dbn-ia' }, /parameters that lists cannot give/],
])('%j with %j is refused with its cause', async (text, options, message) => {
  await expect(prepared(text, options)).rejects.toThrow(message);
});

test('a saved model gives what the lists do not, with examination relative to rank 1', async () => {
  const dictionary = logOf(['ba', '00']);
  const values = { attraction: [0.2, 0.9], examination: [0.5, 0.25] };
  const fitted = withParameters(parseModel('pbm'), dictionary.vocabulary, ({ name }, entry) => values[name][entry]);
  const saved = { dictionary, models: [{ fitted }] };
  expect(tablesOf(await prepared(THREE, {}, saved))).toEqual([
    [0.6, 0.4, 0.8],
    [1, 0.5, 0.5],
  ]);
  const own = await prepared('query,document\nq,a\nq,b\nq,new\n', {}, saved);
  expect(tablesOf(own)).toEqual([
    [0.9, 0.2, 0.5],
    [0.5, 0.25, 0.25],
  ]);
  expect(own.warnings.join()).toMatch(/33.3% of the lists’ pairs are new/);
});

test('a saved click rate by rank is not rescaled, and a saved rule by grade is kept', async () => {
  const dictionary = logOf(['ab', '00', { grades: [0, 1] }]);
  const savedAs = (id) => ({
    dictionary,
    models: [{ fitted: withParameters(parseModel(id), dictionary.vocabulary, (_, entry) => 0.5 / (entry + 1)) }],
  });
  expect(tablesOf(await prepared(THREE, {}, savedAs('rctr+cm')))[0]).toEqual([0.5, 0.25, 0.25]);
  const byGrade = await prepared(GRADED, {}, savedAs('cm:grade'));
  expect(tablesOf(byGrade)).toEqual([[0.5, 0.5 / 2, 0.5 / 3]]);
  expect(byGrade.warnings.at(-1)).toMatch(/no grade above 1/);
});

test.each([
  ['pbm', 'examination=1/0.6/0.3', { examination: close([1, 0.6, 0.3], 1) }],
  ['dbn', 'continuation=0.7', { continuation: expect.closeTo(0.7, 1) }],
])('a fit of %s recovers what the library was given', async (model, fixed, parameters) => {
  const values = { a: '0.6,0.5', b: '0.4,0.25', c: '0.8,0.75' };
  const rows = ['abc', 'bca', 'cab'].flatMap((list) => [...list].map((own) => `q,${list},${own},${values[own]}\n`));
  const text = `query,list,document,attraction,satisfaction\n${rows.join('')}`;
  const log = await simulateLists(text, { model, fixed, sessions: 30_000 });
  const [fitted] = (await fit(log, { models: model, testShare: 0 })).models;
  expect(fitted.parameters).toEqual(parameters);
  const atTop = Object.keys(values).map((own) => fitted.predict({ query: 'q', documents: [own] }).click[0]);
  expect(atTop).toEqual(close([0.6, 0.4, 0.8], 1));
  const written = rowsIn(await log.write('states').files['simulated-states.csv'].text());
  expect(byRank(written, 'click')).toEqual(close(log.clickRateByRank));
  await expect(simulateLists(text, { continuation: 0.7 })).rejects.toThrow(/"continuation" is no option/);
});

const folder = scratchFolder();

test('the command simulates on lists, says what it assumed, and refuses flags without an effect', async () => {
  const path = join(folder, 'lists.csv');
  writeFileSync(path, GRADED.replace('grade', 'stars'));
  const run = (...flags) =>
    spawnSync(process.execPath, [CLI, 'simulate', '--lists', path, '--grade-column', 'stars', ...flags], {
      encoding: 'utf8',
    });
  const { stdout, stderr } = run(...'--model pbm --position-bias 2 --top-grade 3 --seed 5 --to states'.split(' '));
  expect(stdout).toBe(
    textOf(await prepared(GRADED, { model: 'pbm', positionBias: 2, topGrade: 3, seed: 5 }), 'states'),
  );
  expect(stderr).toContain('Examination by rank: 1, 0.25, 0.111\nSimulated 100 sessions from PBM.');
  expect(run('--method', 'classic').stderr).toMatch(/--method has no effect with --lists/);
  expect(run('--output', path).stderr).toMatch(/would replace a file that is read/);
  expect(readFileSync(path, 'utf8')).toMatch(/^query,document,stars/);
});
