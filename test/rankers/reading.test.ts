import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { describeOddity } from '../../src/log/report.ts';
import { jobsOf } from '../../src/benches/rankers/comparison.ts';
import { PARTS, usableQueries } from '../../src/benches/rankers/data/dataset.ts';
import { groupFiles } from '../../src/benches/rankers/data/files.ts';
import { fitScaling, scaledFeatures } from '../../src/benches/rankers/data/scaling.ts';
import { DEFAULTS } from '../../src/benches/rankers/settings.ts';
import { range } from '../../src/util/math.ts';
import { hasShared, shared } from '../shared.ts';
import { clickTable, expectClose, read, run, trafficOf } from './helpers.ts';

const LETOR = '2 qid:a 1:0.5 3:-2e1 #docid = D1 inc = 1\n0 qid:b 2:1\n1 qid:a 3:4 # <b>=1+1\n3 qid:b 1:1\n';
const columnsOf = ({ featureNames, features, start, grades }) => [featureNames, [...features], [...start], [...grades]];
const warningsOf = ({ oddities }) => oddities.map(describeOddity).join('\n');

describe('SVMlight', () => {
  const expected = [
    ['1', '2', '3'],
    [0.5, 0, -20, 0, 0, 4, 0, 1, 0, 1, 0, 0],
    [0, 2, 4],
    [2, 1, 0, 3],
  ];

  it('groups lines by qid in file order, with absent features as 0 and names from the comments', async () => {
    const data = await read({ 'a.txt': LETOR });
    expect(columnsOf(data)).toEqual(expected);
    expect([data.documentNames, data.maxGrade]).toEqual([['D1', '<b>=1+1', 'line 2', 'line 4'], 3]);
  });

  it.each([
    ['CRLF, tabs and a header comment', `# made by hand\r\n${LETOR.replaceAll('\n', '\r\n').replaceAll(' ', '\t')}`],
    ['UTF-16', Buffer.from(`\ufeff${LETOR}`, 'utf16le')],
    ['gzip', gzipSync(LETOR)],
  ])('reads the same with %s', async (_, content) => {
    expect(columnsOf(await read({ 'a.txt': content }))).toEqual(expected);
  });

  it('makes columns only of the indices that occur, 0 included', async () => {
    const data = await read({ 'a.txt': '1 qid:1 0:1 999999999:2\n0 qid:1 0:3\n' });
    expect(columnsOf(data).slice(0, 2)).toEqual([
      ['0', '999999999'],
      [1, 2, 3, 0],
    ]);
  });

  it('names each bad line by its number, and keeps the rest', async () => {
    const data = await read({ 'a.txt': `${LETOR}\nx qid:a 1:1\n1 qid:a 1:0,5\n1 1:1\n1 qid:a 1:1 1:2\n1 qid:a 7:\n` });
    expect(columnsOf(data)).toEqual(expected);
    expect(warningsOf(data)).toBe(
      'Bad lines, left out: 5 (a.txt line 6: the grade "x" is no number up to 30; line 7: "1:0,5" is no index:value pair of numbers; ' +
        'line 8: there is no qid:; line 9: a feature is given twice; line 10: "7:" is no index:value pair of numbers)',
    );
  });

  it('takes queries from a .query file, where a bad line shifts none of them', async () => {
    const data = await read({ r: '1 1:1\nbad 1:2\n0 1:3\n2 1:4\n0 1:5\n', 'r.query': '3\n2\n' });
    expect(columnsOf(data).slice(1)).toEqual([
      [1, 3, 4, 5],
      [0, 2, 4],
      [1, 0, 2, 0],
    ]);
  });

  it.each([
    [{ r: '1 1:1\n0 1:2\n' }, 'r has no qid: on its lines. Give r.query along with it.'],
    [{ r: '1 1:1\n0 1:2\n', 'r.query': '3\n' }, 'r.query counts 3 documents, but r has 2.'],
    [{ r: '1 1:1\n', 'r.query': '1\nmany\n' }, 'r.query line 2: "many" is no number of documents.'],
    [{ 'r.query': '3\n' }, 'There is no file of documents among r.query.'],
    [{ 'train.txt': LETOR, 'test.txt': '' }, 'test.txt holds no document that can be read.'],
    [{ 'notes.txt': 'hello' }, 'Nor is it SVMlight'],
  ])('refuses %j with its cause', async (files, message) => {
    await expect(read(files)).rejects.toThrow(message);
  });
});

describe('ULTRA', () => {
  const files = {
    'settings.json': '{"feature_size": 3, "max_label": 4.0, "removed_feature_ids": [2]}',
    'train.feature': 'd0 0:1 1:9 2:2\nd1 0:3\nd2 2:5\n',
    'train.init_list': 'q 2 0 1\nlost 0 7\n',
    'train.labels': 'q 1.0 0.0 2.0\nlost 1 1\n',
    'train.initial_scores': 'q 3 2 1\n',
    'train.qrels': 'q 0 d0 0\n',
  };

  it('takes the order from init_list, indices from 0, and the settings', async () => {
    const data = await read(files);
    expect(columnsOf(data)).toEqual([
      ['1', '3'],
      [0, 5, 1, 2, 3, 0],
      [0, 3],
      [1, 0, 2],
    ]);
    expect([data.format, data.maxGrade, data.documentNames]).toEqual(['ultra', 4, ['d2', 'd0', 'd1']]);
    expect(warningsOf(data)).toContain('train.init_list line 2: "7" names no readable line of train.feature');
  });

  it('reads splits in SVMlight beside the settings', async () => {
    const data = await read({ 'settings.json': '{}', 'train.txt': LETOR, 'valid.txt': LETOR, 'test.txt': LETOR });
    expect([data.format, ...PARTS.map((part) => data.parts[part].length)]).toEqual(['ultra', 2, 2, 2]);
  });

  it('names a missing file and a bad setting', async () => {
    await expect(read({ 'train.feature': 'd 0:1' })).rejects.toThrow('train.feature needs train.init_list');
    await expect(read({ ...files, 'settings.json': '{"max_label": "x"}' })).rejects.toThrow('damaged: max_label');
  });
});

describe('preparation', () => {
  it.each([
    [
      ['rank.test', 'rank.train'],
      ['test', 'train'],
    ],
    [
      ['test.txt', 'train.txt', 'vali.txt'],
      ['test', 'train', 'valid'],
    ],
    [
      ['latest.txt', 'more.txt'],
      ['train', 'test'],
    ],
    [
      ['a.test', 'b'],
      ['test', 'train'],
    ],
    [['test.txt'], ['train']],
  ])('sorts %j into %j', (names, parts) => {
    expect(groupFiles(names.map((name) => ({ name }))).map(({ part }) => part)).toEqual(parts);
  });

  it('holds out a fifth twice, and drops queries that cannot be ranked', async () => {
    const lines = range(20).map((query) => `1 qid:${query} 1:1\n0 qid:${query} 1:0\n`);
    const data = await read({ a: `${lines.join('')}2 qid:lone 1:1\n0 qid:dull 1:1\n0 qid:dull 1:0\n` });
    const parts = PARTS.map((part) => usableQueries(data, part));
    expect([...parts.map((queries) => queries.length), new Set(parts.flat()).size]).toEqual([12, 4, 4, 20]);
    expect(warningsOf(data)).toContain('left out of training and metrics: 2');
  });

  it('says so when too few queries are left', async () => {
    const data = await read({ a: LETOR });
    expect(() => jobsOf(data, ['naive'], DEFAULTS)).toThrow('No query is left for validation.');
  });

  it('scales by the training range alone, fills gaps with the mean and drops constant features', async () => {
    const train = '1 qid:1 1:1 2:7\n0 qid:1 1:100 2:7\n0 qid:1 1:10 2:7\n';
    const data = await read({ train, valid: '1 qid:1 1:500\n', zz_test: '1 qid:1 1:nan\n' });
    expectClose(scaledFeatures(data, fitScaling(data, 'linear')), [-1, 1, 18 / 99 - 1, 1, 72 / 99 - 1], 1e-6);
    expectClose(scaledFeatures(data, fitScaling(data, 'log')).subarray(0, 3), [-1, 1, 0], 1e-6);
  });
});

describe('a log of real clicks', () => {
  it('keeps its ranks and clicks, and replays a list as often as it was shown', async () => {
    const header = 'session,query,document,rank,click,count,price\n';
    const train = `${header}1,q,a,1,0,3,5\n1,q,b,4,1,3,6\n2,r,a,1,0,1,7\n2,r,c,2,0,1,8\n`;
    const traffic = trafficOf(await read({ 'train.csv': train, 'test.csv': train }), { batch: 4000 });
    await traffic.next(undefined, undefined, true);
    const lists = traffic.batch.map(
      ({ ranks, clicks, length }) => `${ranks.slice(0, length)} ${clicks.slice(0, length)}`,
    );
    expect(new Set(lists)).toEqual(new Set(['0,3 0,1', '0,1 0,0']));
    expect(lists.filter((list) => list.endsWith('1')).length / 4000).toBeCloseTo(0.75, 1);
  });

  it.each(['naive', 'ipw', 'dla', 'regression-em', 'pair-debias'])(
    'teaches %s the feature that matters',
    async (id) => {
      const { ranker } = await run(await read({ 'log.csv': clickTable() }), id, {
        steps: 400,
        batch: 64,
        keep: 'last',
        learningRate: 0.1,
      });
      const [quality, noise] = ranker.parameters;
      expect(quality).toBeGreaterThan(3 * Math.abs(noise));
    },
  );

  it('has no ceiling, suits no online algorithm, and must have features', async () => {
    const data = await read({ 'log.csv': clickTable() });
    expect(jobsOf(data, ['dla'], { ...DEFAULTS, seeds: 1 }).map(({ contender }) => contender)).toEqual([
      'logging',
      'dla',
    ]);
    expect(() => jobsOf(data, ['pdgd'], DEFAULTS)).toThrow('PDGD must choose what users see');
    await expect(read({ 'log.csv': 'session,query,document,rank,click\n1,q,a,1,1\n' })).rejects.toThrow(
      'without feature columns',
    );
  });
});

describe.skipIf(!hasShared)('published files', () => {
  const real = (...paths) =>
    read(Object.fromEntries(paths.map((path) => [path.split('/')[1], readFileSync(shared(`data/${path}`))])));
  const sizeOf = (data) => [data.queryNames.length, data.grades.length, data.maxGrade];

  it('MQ2008 has 79 and 156 queries with 46 features', async () => {
    const data = await real('rankers/mq2008.a.txt', 'rankers/mq2008.b.txt');
    expect([...sizeOf(data), data.parts.test.length, data.featureNames.length]).toEqual([235, 4258, 2, 156, 46]);
    expect(warningsOf(data)).not.toContain('Bad');
  });

  it('LightGBM’s example has 201 and 50 queries', async () => {
    const data = await real(...['train', 'train.query', 'test', 'test.query'].map((end) => `rankers/rank.${end}`));
    expect([...sizeOf(data), data.parts.test.length]).toEqual([251, 3773, 4, 50]);
  });

  it('Expedia’s log trains without its outcome columns', async () => {
    const data = await real('formats/expedia.csv');
    expect(sizeOf(data)).toEqual([263, 6278, 1]);
    expect(data.featureNames).toContain('price_usd');
    expect(data.featureNames.filter((name) => /booking_bool|gross|position|click/.test(name))).toEqual([]);
    const { curve } = await run(data, 'naive', { steps: 100 });
    expect(curve.at(-1).ndcg).toBeGreaterThan(curve[0].ndcg);
  });
});

it.each([[['impressions.csv', 'clicks.csv']], [['_SUCCESS', 'part-0.parquet', 'part-1.parquet']]])(
  '%j are one log for training',
  (names) => {
    expect(groupFiles(names.map((name) => ({ name }))).map(({ part }) => part)).toEqual(['train', 'train']);
  },
);
