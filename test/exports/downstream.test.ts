import { describe, expect, test } from 'vitest';
import { fit, judgments, logOf, readLog, trainingFiles } from '../../src/library/index.ts';
import { partition } from '../../src/util/arrays.ts';
import { range } from '../../src/util/math.ts';
import { example } from '../decisions/shop.ts';

const textsOf = async ({ files }) => Promise.all(Object.values(files).map((file) => file.text()));
const linesOf = (text) => text.trimEnd().split('\n');

test('Quepid gets whole grades of equal size, and plain CSV keeps its fractions with a warning', async () => {
  const log = await readLog(example('searches.csv.gz'));
  for (const [options, grades] of [
    [{}, 4],
    [{ grades: 2 }, 2],
  ]) {
    const [header, ...rows] = linesOf(
      (await textsOf((await judgments(log, { model: 'pbm', ...options })).write('quepid')))[0],
    );
    const sizes = [...partition(rows, (row) => row.split(',')[2])].map(([grade, some]) => [
      grade,
      some.length / rows.length,
    ]);
    expect(header).toBe('query,docid,rating');
    expect(sizes.sort()).toEqual(range(grades).map((grade) => [String(grade), expect.closeTo(1 / grades, 2)]));
  }
  const plain = (await judgments(log, { model: 'pbm' })).write('csv');
  expect((await textsOf(plain))[0]).toMatch(/^query,docid,rating\noak desk,P\d+,0\.\d+\n/);
  expect(plain.warnings.join()).toContain('Quepid cuts to 0');
});

test('a Workbench list keeps within 10,000 by the queries with most traffic, and several lists hold them all', async () => {
  const documents = range(9).map(String);
  const rows = await judgments(
    logOf(
      range(2500).map((q) => ({
        query: `q${q}`,
        documents,
        clicks: documents.map((_, k) => k === q % 9),
        count: q + 1,
      })),
    ),
    { model: 'coec' },
  );
  const one = rows.write('workbench');
  const queriesOf = (text) => JSON.parse(text).judgmentRatings.map(({ query }) => Number(query.slice(1)));
  expect(queriesOf((await textsOf(one))[0])).toEqual(range(1000).map((place) => 2499 - place));
  expect(one.warnings.join()).toMatch(/1,000 queries with the most traffic: 64% of the sessions.*3 lists/);
  expect(one.warnings.join()).toContain("top tenth of each query's ratings");
  const lists = linesOf((await textsOf(rows.write('workbench-lists')))[0]).map(queriesOf);
  expect([lists.map(({ length }) => length), new Set(lists.flat()).size]).toEqual([[1000, 1000, 500], 2500]);
});

describe('training files', () => {
  // Rank 2 is clicked half as often as rank 1, whichever document stands there.
  const sessions = [
    ['a', 'b', 1, 0, 200],
    ['a', 'b', 0, 1, 50],
    ['b', 'a', 1, 0, 100],
    ['b', 'a', 0, 1, 100],
    ['a', 'b', 0, 0, 750],
    ['b', 'a', 0, 0, 800],
  ];
  const FEATURES = { a: '0,', b: '2.5,7' };
  const content = `search_id,query,doc_id,position,clicked,count,bm25,weight_kg\n${sessions
    .flatMap(([top, next, first, second, count], at) => [
      `${at},"""big"" mug",${top},1,${first},${count},${FEATURES[top]}\n`,
      `${at},"""big"" mug",${next},2,${second},${count},${FEATURES[next]}\n`,
    ])
    .join('')}`;

  test('from judgments, they carry the features, with zeros written out and gaps marked', async () => {
    const rows = await judgments(await readLog(content), { model: 'pbm' });
    expect(await textsOf(rows.write('lightgbm'))).toEqual(['3 0:0 1:nan\n0 0:2.5 1:7\n', '2\n', 'bm25\nweight_kg\n']);
    expect(await textsOf(rows.write('xgboost'))).toEqual(['qid,label,bm25,weight_kg\n1,3,0,\n1,0,2.5,7\n']);
    expect(await textsOf(rows.write('ranklib'))).toEqual([
      '3 qid:1 1:0 2:0 # a "big" mug\n0 qid:1 1:2.5 2:7 # b "big" mug\n',
    ]);
    expect(await textsOf(rows.write('elasticsearch'))).toEqual([
      'query_id\tquery\tdoc_id\tgrade\n1\t"""big"" mug"\ta\t3\n1\t"""big"" mug"\tb\t0\n',
    ]);
  });

  test('from clicks, LightGBM gets positions, XGBoost weights, and RankLib copies', async () => {
    const log = await readLog(content);
    const [data, groups, positions] = (await textsOf(trainingFiles(log, 'lightgbm'))).map(linesOf);
    expect([data.length, groups.join(''), positions.join('')]).toEqual([900, '2'.repeat(450), '01'.repeat(450)]);
    const weights = async (options) =>
      linesOf((await textsOf(trainingFiles(log, 'xgboost', options)))[0])
        .map((line) => line.split(','))
        .filter(([, label]) => label === '1')
        .map(([, , weight]) => Math.round(weight))
        .sort();
    expect(await weights()).toEqual([100, 100, 200, 200]);
    expect(await weights({ maxWeight: 1 })).toEqual([100, 100, 200, 50]);
    const clicked = linesOf((await textsOf(trainingFiles(log, 'ranklib')))[0]).filter((line) => line.startsWith('1'));
    expect(['# a', '# b'].map((id) => clicked.filter((line) => line.includes(id)).length / 100)).toEqual([
      expect.closeTo(4, 1),
      expect.closeTo(2, 1),
    ]);
  });

  test('XGBoost gets names without [, ] and <, and none twice', async () => {
    const log = await readLog(content.replace('bm25,weight_kg', 'bm25[a<b],bm25(a_lt_b)'));
    const written = trainingFiles(log, 'xgboost');
    expect(linesOf((await textsOf(written))[0])[0]).toBe('qid,label,group_weight,bm25(a_lt_b)_2,bm25(a_lt_b)');
    expect(written.warnings.join()).toContain('"bm25[a<b]" is named "bm25(a_lt_b)_2"');
  });

  test('are refused without features', async () => {
    const bare = logOf([{ query: 'q', documents: ['a', 'b'], clicks: [1, 0] }]);
    expect(() => trainingFiles(bare, 'ranklib')).toThrow('learns from features, and the log has none');
    const rows = await judgments(bare, { model: 'coec' });
    expect(() => rows.write('lightgbm')).toThrow('learns from features');
    expect(rows.write('ranklib').warnings.join()).toContain('trains nothing without them');
  });
});

test('the presets give the textbook’s figures', async () => {
  const session = (clicks, count) => ({ query: 'q', documents: ['a', 'b', 'c'], clicks, count });
  const clicked = [session([1, 0, 0], 60), session([0, 1, 0], 30), session([1, 1, 0], 10)];
  const log = logOf([...clicked, session([0, 0, 0], 500)]);
  const ratings = async (own, preset) =>
    Object.fromEntries((await judgments(own, { preset })).map(({ document, rating }) => [document, rating]));
  expect(await ratings(log, 'ai-powered-search')).toEqual({
    a: (70 + 30) / (100 + 100),
    b: (40 + 30) / (40 + 100),
    c: 0.3,
  });

  const mjolnir = await ratings(log, 'mjolnir');
  expect(mjolnir).toEqual(await ratings(logOf(clicked), 'mjolnir'));
  // Alone at the top, a result's chance of a click is its attraction; the next is reached with 0.9 × (1 - relevance).
  const [dbn] = (
    await fit(logOf(clicked), { models: 'dbn', method: 'classic', fixed: 'dbn.continuation=0.9', testShare: 0 })
  ).models;
  const [alone, second] = [['b'], ['a', 'b']].map((documents) => dbn.predict({ query: 'q', documents }).click.at(-1));
  expect(second / alone).toBeCloseTo(0.9 * (1 - mjolnir.a), 4);
});
