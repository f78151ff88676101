import { gzipSync, strToU8, zipSync } from 'fflate';
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readLog } from '../../src/formats/read-log.ts';
import { blobSource } from '../../src/formats/bytes/source.ts';
import { interactionsFromLog } from '../../src/benches/recommenders/data/from-log.ts';
import { summaryOf } from '../../src/benches/recommenders/data/interactions.ts';
import { FILE_DEFAULTS } from '../../src/benches/recommenders/data/options.ts';
import { positivesOf } from '../../src/benches/recommenders/data/prepare.ts';
import { readInteractions } from '../../src/benches/recommenders/data/read.ts';
import { ItemSet } from '../../src/benches/recommenders/lists.ts';
import { Neighbourhoods } from '../../src/benches/recommenders/neighbours.ts';
import { taskFor, train } from '../../src/benches/recommenders/train.ts';
import { hasShared, NO_SHARED, shared } from '../shared.ts';
import { job, lists } from './helpers.ts';

const sources = (files) => Object.entries(files).map(([name, content]) => blobSource(new Blob([content]), name));
const read = (files, options = {}, base = undefined) =>
  readInteractions(sources(files), { ...FILE_DEFAULTS, ...options }, base);
const rowsOf = (data) =>
  Array.from(data.user, (user, row) =>
    [data.userIds[user], data.itemIds[data.item[row]], data.rating?.[row], data.time?.[row]].join(' ').trim(),
  );
const RATINGS = '7\t1\t4\t900\n8\t2\t2.5\t800\n7\t2\t5\t700\n';
const EXPECTED = ['7 1 4 900', '8 2 2.5 800', '7 2 5 700'];

test.each([
  ['u.data', RATINGS],
  ['ratings.dat', RATINGS.replaceAll('\t', '::')],
  ['ratings.csv', `userId,movieId,rating,timestamp\r\n${RATINGS.replaceAll('\t', ',')}`],
  ['excel.csv', '\ufeffMy ratings;;;\nTime;Item ID;User ID;Stars\n900;1;7;4\n800;2;8;2,5\n\n700;2;7;5\n'],
  ['trailing.tsv', RATINGS.replaceAll('\n', '\t\n')],
  ['pandas.csv', ',user,item,rating,time\n0,7.0,1.0,4.0,900\n1,8.0,2.0,2.5,800\n2,7.0,2.0,5.0,700\n'],
  ['u.data.gz', gzipSync(strToU8(RATINGS))],
  [
    'ml-100k.zip',
    zipSync({ 'ml/u.data': strToU8(RATINGS), 'ml/u1.base': strToU8(RATINGS), 'ml/README': strToU8('Hi') }),
  ],
])('%s gives users, items, ratings and times', async (name, content) => {
  expect(rowsOf((await read({ [name]: content })).data)).toEqual(EXPECTED);
});

test.each([
  ['Last.FM', 'userID\tartistID\tweight\r\n2\t51\t13883\r\n2\t52\t11\r\n', ['2 51 13883', '2 52 11']],
  ['Yahoo! R3', '1\t14\t5\n1\t35\t1\n', ['1 14 5', '1 35 1']],
  ['Amazon of 2014', 'A1YS9MDZP93857,0006428320,3.0,1394496000\n', ['A1YS9MDZP93857 0006428320 3 1394496000']],
  ['Amazon of 2018', 'B001GXRQW0,APV13CM0919JD,1.0,1229644800\n', ['APV13CM0919JD B001GXRQW0 1 1229644800']],
  ['Amazon of 2023', 'user_id,parent_asin,rating,timestamp\nAG1,B07,5.0,1588687728923\n', ['AG1 B07 5 1588687728923']],
  ['pairs', 'ann,__proto__\nbob,<b>\n', ['ann __proto__', 'bob <b>']],
  ['dates', 'user,item,date\na,x,1970-01-02\na,y,1970-01-01 02:00:00+01:00\n', ['a x  86400', 'a y  3600']],
])('a table in the form of %s is read', async (_, content, expected) => {
  expect(rowsOf((await read({ table: content })).data)).toEqual(expected);
});

test('columns with unknown names are refused until they are listed', async () => {
  const files = { 'a.csv': 'wann,was,notiz,wer\n5,x,-,a\n6,y,-,b\n' };
  await expect(read(files)).rejects.toThrow(/Cannot read a.csv.*--columns/);
  expect(rowsOf((await read(files, { columns: 'time,item,skip,user' })).data)).toEqual(['a x  5', 'b y  6']);
});

test('a bad line is left out and reported with its number', async () => {
  const { data, warnings } = await read({ 'u.data': `${RATINGS}9\t1\tgood\t5\n9\t1\n` });
  expect(rowsOf(data)).toEqual(EXPECTED);
  expect(warnings).toEqual([
    expect.stringMatching(/left out: 2 \(u.data line 4: the rating "good" is no number; line 5/),
  ]);
});

test.each([
  [{ 'a.csv': '' }, /holds no table/],
  [{ 'a.csv': 'user,item\n' }, /no rows of data/],
  [{ 'a.csv': 'user,item,time\na,x,01/02/2024\n' }, /line 2 the time "01\/02\/2024"/],
  [{ 'a.tsv': 'user\titem\tplays\na\tx\t13,883\n' }, /"13,883" is ambiguous/],
  [{ 'movies.csv': 'movieId,title\n1,Up\n' }, /Add the interactions/],
  [{ 'u.data': RATINGS, 'movies.csv': 'movieId,title\n99,Up\n' }, /none of the items/],
  [{ 'u.data': RATINGS, 'more.csv': 'user,item\n1,2\n' }, /differs from the file before/],
])('unusable files get an error that names the cause (%#)', async (files, message) => {
  await expect(read(files)).rejects.toThrow(message);
});

describe('features', () => {
  const genres = (...flags) => [...flags, ...Array(17).fill(0)].join('|');
  const uItem = Buffer.from(
    `2|Misérables, Les|1995||http://x|${genres(0, 1)}\n1|Up|2009||http://y|${genres(1, 1)}\n`,
    'latin1',
  );

  test.each([
    ['u.item', uItem],
    ['movies.csv', 'movieId,title,genres\n1,Up,Comedy|Drama\n2,"Misérables, Les",Drama\n'],
    ['my-movies.csv', 'genres,title,movieId\nComedy|Drama,Up,1\ndrama,"Misérables, Les",2\n'],
    ['movies.dat', '1::Up::Comedy|Drama\n2::Misérables, Les::Drama\n'],
  ])('%s gives titles and genres', async (name, content) => {
    const { data } = await read({ [name]: content, 'u.data': RATINGS });
    expect([data.titles, lists(data.itemFeatures)]).toEqual([
      ['Up', 'Misérables, Les'],
      [[0, 1], [1]],
    ]);
  });

  test('tag scores from 0.8 up are features, weighted by the score', async () => {
    const scores = 'movieId,tagId,relevance\n1,1,0.8\n1,2,0.79\n2,1,0.1\n2,2,0.95\n';
    const { itemFeatures } = (await read({ 'u.data': RATINGS, scores, 'genome-tags.csv': 'tagId,tag\n1,007\n' })).data;
    expect([lists(itemFeatures), itemFeatures.weights]).toEqual([[[0], [1]], Float32Array.of(0.8, 0.95)]);
  });

  test.each([
    ['u.user', '7|24|M|artist|85711\n8|29|F|writer|94043\n'],
    ['users.dat', '7::M::25::1::48067\n8::F::25::0::70072\n'],
  ])('%s, added later, gives decade, gender and occupation', async (name, content) => {
    const { data } = await read({ [name]: content }, {}, (await read({ 'u.data': RATINGS })).data);
    expect([data.userFeatures.members.length, data.userFeatures.names.length]).toEqual([6, 5]);
  });
});

test('in a click log, results examined and never clicked are the negatives, and those not reached are left out', async () => {
  const session = (query, clicked) =>
    ['x', 'y', 'z'].map((document, k) => `${query},${document},${k + 1},${Number(k === clicked)}`);
  const sessions = [...Array(20).fill(session('tea', 1)), ...Array(20).fill(session('cup', 0)), session('cup', 1)];
  const csv = [
    'session,query,document,rank,click',
    ...sessions.flatMap((rows, id) => rows.map((row) => `${id},${row}`)),
  ];
  const { log } = await readLog({ files: sources({ 'log.csv': csv.join('\n') }) });
  const convert = async (logUsers) =>
    rowsOf(await interactionsFromLog(log, 'log', { logUsers, clickModel: 'dcm' })).map((row) =>
      row.replace(/ \d+$/, ''),
    );
  expect(await convert('query')).toEqual(['tea x 0', 'tea y 1', 'cup x 1', 'cup y 1']);
  expect((await convert('session')).slice(-3)).toEqual(['40 x 1', '41 x 0', '41 y 1']);
});

describe.skipIf(!hasShared)(`real files${hasShared ? '' : ` (${NO_SHARED})`}`, () => {
  const real = async (...names) =>
    (await read(Object.fromEntries(names.map((name) => [name, readFileSync(shared(`data/recommenders/${name}`))]))))
      .data;

  test('MovieLens 100K has its published sizes, mean explainability and popularity baseline', async () => {
    const data = await real('u.data', 'u.item');
    expect(summaryOf(data)).toMatchObject({ users: 943, items: 1682, interactions: 100_000, itemFeatures: 19 });
    expect(data.titles).toContain('Misérables, Les (1995)');
    expect(summaryOf(positivesOf(data, job('ips').settings))).toMatchObject({
      users: 943,
      items: 1349,
      interactions: 99_287,
    });
    const { training } = taskFor(data, job('ebpr'));
    const [near, owned] = [new Neighbourhoods(training, 1682, 20), new ItemSet(1682)];
    let total = 0;
    for (const own of lists(training)) {
      owned.reset(own);
      for (let item = 0; item < 1682; item++) total += near.explainability(owned, item);
    }
    expect(total / (943 * 1682)).toBeCloseTo(0.1035, 3);
    const { baseline, metrics } = (await train(data, job('ebpr', { epochs: 5 }))).run;
    const measured = { ndcg: 0.231, hr: 0.412, mep: 0.709, wmep: 0.242, avgpop: 0.611, efd: 0.731, div: 0.376 };
    for (const [name, value] of Object.entries(measured))
      expect(Math.abs(baseline[`${name}@10`] - value)).toBeLessThan(0.02);
    expect(metrics['ndcg@10']).toBeGreaterThan(0.3);
  });

  test('Last.FM 2K has its published sizes', async () => {
    expect(summaryOf(await real('user_artists.dat'))).toMatchObject({
      users: 1892,
      items: 17_632,
      interactions: 92_834,
    });
  });
});

describe('columns beside the user and the item', () => {
  test.each([
    ['clicked', 'True', 'False'],
    ['Book-Rating', '1', '0'],
  ])('%s is the rating', async (name, yes, no) => {
    const { data } = await read({ 'a.csv': `user_id,item_id,${name}\n7,1,${yes}\n7,2,${no}\n` });
    expect(rowsOf(data)).toEqual(['7 1 1', '7 2 0']);
  });

  test('are named if every row counts as liked without them', async () => {
    const { warnings } = await read({ 'a.csv': 'user,item,verdict\n7,1,0\n' });
    expect(warnings).toEqual([expect.stringContaining('"verdict"; every row counts as liked')]);
  });

  test('a Columns setting that contradicts the header is reported', async () => {
    const files = { 'a.csv': 'user,item\n7,1\n' };
    expect((await read(files, { columns: 'item,user' })).warnings).toEqual([expect.stringContaining('contradicts')]);
    expect((await read(files, { columns: 'user,item' })).warnings).toEqual([]);
  });
});
