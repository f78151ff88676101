import Papa from 'papaparse';
import { describe, expect, test } from 'vitest';
import { readLog } from '../../src/formats/read-log.ts';
import { writeLog } from '../../src/formats/write/log.ts';
import { writeParameters, writePropensities } from '../../src/formats/write/parameters.ts';
import { writeTable } from '../../src/formats/write/table.ts';
import { GRADING_DEFAULTS, ratingOf, thresholdsFor } from '../../src/benches/click-models/grading.ts';
import { judgmentData } from '../../src/benches/click-models/judgment-data.ts';
import { Judge } from '../../src/benches/click-models/judgments.ts';
import { DEFAULT_SETTINGS } from '../../src/benches/click-models/settings.ts';
import { buildLog } from '../../src/log/builder.ts';
import { entryOf } from '../../src/log/dictionary.ts';
import { statisticsOf } from '../../src/log/statistics.ts';
import { simulateLog } from '../../src/simulate/simulate.ts';
import { makeWorld } from '../../src/simulate/world.ts';
import { sourceOf } from '../logs.ts';
import { HOSTILE } from './hostile.ts';

const textOf = ({ chunks }) => [...chunks].join('');

describe('judgments', () => {
  // One rank with click rate 1/2, so COEC is twice a pair's own rate.
  const rows = [
    ['red shoes', 'a b', 1, 3, 'x'],
    ['red shoes', 'a b', 0, 1, 'y'],
    ['red shoes', 'c', 0, 3, 'x'],
    ['=1+1', '007', 1, 1, 'x'],
  ];
  const log = buildLog(
    rows.map(([query, document, click, count, region]) => ({
      query,
      region,
      documents: [document],
      clicks: [click],
      count,
    })),
  );
  const judge = new Judge(judgmentData(log, DEFAULT_SETTINGS, null), 'coec');
  const graded = { ...GRADING_DEFAULTS, grading: 'thresholds', thresholds: '1,2' };

  test.each([
    ['csv', GRADING_DEFAULTS, 'query,docid,rating\nred shoes,a b,1.5\nred shoes,c,0\n=1+1,007,2\n'],
    ['csv', { ...GRADING_DEFAULTS, minImpressions: 4 }, 'query,docid,rating\nred shoes,a b,1.5\n'],
    ['qrels', graded, '1 0 a%20b 1\n1 0 c 0\n2 0 007 2\n'],
    ['qrels', GRADING_DEFAULTS, '1 0 a%20b 3\n1 0 c 0\n2 0 007 3\n'],
    ['topics', graded, '1\tred shoes\n2\t=1+1\n'],
    ['ranklib', graded, '1 qid:1 # a%20b red shoes\n0 qid:1 # c red shoes\n2 qid:2 # 007 =1+1\n'],
  ])('as %s, with regions pooled', (format, options, expected) => {
    expect(textOf(judge.write(format, options))).toBe(expected);
  });

  test("the Workbench's JSON has strings for ids and ratings", () => {
    expect(JSON.parse(textOf(judge.write('workbench', graded)))).toEqual({
      name: 'Click Lab judgments',
      type: 'IMPORT_JUDGMENT',
      judgmentRatings: [
        {
          query: 'red shoes',
          ratings: [
            { docId: 'a b', rating: '1' },
            { docId: 'c', rating: '0' },
          ],
        },
        { query: '=1+1', ratings: [{ docId: '007', rating: '2' }] },
      ],
    });
  });

  test('exact exports warn of a formula, and the one for spreadsheets disarms it', () => {
    const exact = judge.write('csv', graded);
    textOf(exact);
    expect(exact.warnings()).toContainEqual(
      expect.stringContaining('"=1+1", that a spreadsheet would read as a formula'),
    );
    expect(textOf(judge.write('table', graded))).toContain("\n'=1+1,007,2,1,1,2,");
  });

  test.each([
    ['equal', [0, 0, 0, 0, 1, 3]],
    ['quantiles', [0, 0, 1, 2, 3, 3]],
  ])('%s grades', (grading, expected) => {
    const values = Float64Array.of(0, 0, 0.1, 0.15, 0.3, 0.8);
    const thresholds = thresholdsFor(values, { ...GRADING_DEFAULTS, grading });
    expect(Array.from(values, (value) => ratingOf(value, thresholds))).toEqual(expected);
  });
});

test('tables keep hostile text as text', () => {
  const rows = HOSTILE.map((text) => [text, -0.5]);
  expect(Papa.parse(writeTable('csv', ['a', 'b'], rows).trim()).data.map(([text]) => text)).toEqual([
    'a',
    HOSTILE[0],
    "'=1+1",
    HOSTILE[2],
    HOSTILE[3],
  ]);
  expect(writeTable('md', ['a|b', 'c'], rows.slice(0, 1))).toBe(
    '| a\\|b | c |\n| --- | ---: |\n| \\<img src=x onerror=alert(1)\\> | -0.5000 |\n',
  );
  expect(writeTable('tex', ['a', 'b'], [['[\\input{x}] 5% & __proto__', 2]])).toContain(
    '{[}\\textbackslash{}input\\{x\\}] 5\\% \\& \\_\\_proto\\_\\_ & $2$ \\\\',
  );
});

test('propensities and parameters come a row each', () => {
  const unknown = { value: null, low: null, high: null };
  const examination = [{ value: 1, low: 1, high: 1 }, unknown, { value: 0.25, low: 0.2, high: 0.3 }, unknown];
  const bias = {
    examination: examination.map((own, k) => ({ rank: k + 1, ...own })),
    impressionsByRank: [9, 0, 9, 9],
    reliable: true,
  };
  expect(writePropensities(bias)).toBe(
    'rank,examination,inverse_weight,low,high\n1,1,1,1,1\n3,0.25,4,0.2,0.3\n4,,,,\n',
  );
  expect(writeParameters([{ label: 'M', parameters: { continuation: 0.9, examination: [[1], [0.5, 0.7]] } }])).toBe(
    'model,parameter,entry,value\nM,continuation,,0.9\nM,examination,1/0,1\nM,examination,2/0,0.5\nM,examination,2/1,0.7\n',
  );
});

test.each(['tsv', 'csv'])(
  'a log written as %s reads back the same, with gaps, intents and hostile text',
  async (format) => {
    const log = buildLog(
      HOSTILE.map((query, index) => ({
        query,
        documents: HOSTILE,
        ranks: [0, 1, 2, 3 + index],
        clicks: [0, 1, 0, index % 2],
        vertical: [0, 0, 1, 0],
        intent: 0.3,
      })),
    );
    const back = (await readLog({ files: [sourceOf(textOf(writeLog(log, format, 'log')))] })).log;
    for (const column of ['start', 'query', 'pair', 'rank', 'click', 'vertical', 'intent'])
      expect(back[column], column).toEqual(log[column]);
    HOSTILE.forEach((query, index) => expect(entryOf(back, index)).toMatchObject({ query, documents: HOSTILE }));
  },
);

test("a simulation keeps the log's lists, repeats with its seed, and can be of any size", () => {
  const { log, truth } = makeWorld({ sessions: 300 });
  const [first, again, other] = [1, 1, 2].map((seed) => simulateLog(truth, log, { seed }));
  expect(first.pair).toEqual(log.pair);
  expect(again.click).toEqual(first.click);
  expect(other.click).not.toEqual(first.click);
  expect([7, 750].map((sessions) => statisticsOf(simulateLog(truth, log, { seed: 1, sessions })).sessions)).toEqual([
    7, 750,
  ]);
});
