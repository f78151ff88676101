import { describe, expect, test } from 'vitest';
import { queryText } from '../../src/log/click-log.ts';
import { BAD_LINE } from '../../src/log/report.ts';
import { splitLog } from '../../src/log/split.ts';
import { statisticsOf } from '../../src/log/statistics.ts';
import { DEFAULT_SETTINGS } from '../../src/benches/click-models/settings.ts';
import { field, read } from './read.ts';

// Simulated exports. The expected values come with them.
const readField = (names, options?) => read(names.split(' ').map(field), options);
const BASELINE = { queries: 3, pairs: 15, clicks: 322, results: 1500 };
const rates = (log) => statisticsOf(log).clickRateByRank.map((rate) => (100 * rate).toFixed(1));
const RATES = ['44.7', '26.0', '18.3', '9.7', '8.7'];
const baseline = await readField('baseline.csv');

test('the baseline has its counts', () => {
  expect([statisticsOf(baseline.log), rates(baseline.log)]).toMatchObject([{ sessions: 300, ...BASELINE }, RATES]);
});

test.each([
  ['two-tables-flagged.clicks.csv two-tables-flagged.impressions.csv', 'results'],
  ['two-tables.impressions.csv two-tables.clicks.csv', 'results'],
  ['two-tables.clicks.csv two-tables.searches.csv', 'sessions'],
  ['row-per-click.csv', 'sessions'],
  ['ga4-nested.jsonl', 'ga4'],
  ['ga4-flat.csv', 'ga4'],
  ['algolia-events.jsonl', 'algolia'],
  ['elastic-events.jsonl', 'elastic'],
  ['events-own-names.csv', 'results'],
  ['events-own-names.csv', 'results', { clickActions: ['PRODUCT CLICKED'] }],
  ['click-rows-off-by-one.csv', 'results'],
  ['paging.csv', 'results'],
  ['ubi-second-page.jsonl', 'ubi'],
  ['grid.csv', 'results'],
  ['mixed-case.csv', 'results', { foldQueries: true }],
  ['newest-first-segments.csv', 'results', { where: ['is_bot=false'] }],
  ['newest-first-segments.csv', 'results', { since: '2025-03-01' }],
  ['shown-named-clicked.csv', 'results'],
  ['spark-escapes.csv', 'sessions'],
])('%s holds the sessions of the baseline', async (names, format, options?) => {
  const got = await readField(names, options);
  expect([got.format, got.sessions.toSorted()]).toEqual([format, baseline.sessions.toSorted()]);
  expect([got.alarms, got.report[BAD_LINE], got.join?.found ?? 322]).toEqual([[], undefined, 322]);
});

test.each(['totals.csv', 'totals-ga4.csv', 'totals-as-counts.csv'])('%s holds its totals', async (name) => {
  const { log, format, oddities } = await readField(name);
  expect([format, statisticsOf(log), rates(log), oddities]).toMatchObject(['totals', BASELINE, RATES, []]);
});

test.each([
  [
    'numeric-clicked-id.csv',
    { sessions: 7, queries: 2, pairs: 4, clicks: 7 },
    { columns: { document: 'results', click: 'target' } },
  ],
  ['mind-like.tsv', { sessions: 20, clicks: 21 }],
  ['ubi-view-events.jsonl', { sessions: 30, clicks: 32 }],
  ['ubi-index-prefix.txt', { sessions: 10, clicks: 13 }],
  ['ubi-internal-ids.jsonl', { sessions: 30, clicks: 0 }],
  ['mixed-case.csv', { queries: 9 }],
])('%s has %j', async (name, counts, options?) => {
  const { log, report } = await readField(name, options);
  expect([statisticsOf(log), report[BAD_LINE]]).toMatchObject([counts, undefined]);
});

describe('the report', () => {
  test.each([
    ['click-rows-off-by-one.csv', 'impressions count from 0 and clicks from 1'],
    ['ga4-flat.csv', '"add_to_cart" 78'],
    ['mixed-case.csv', 'would make 3 queries of 9'],
  ])('of %s says %s', async (name, detail) => {
    expect((await readField(name)).oddities).toMatchObject([
      { examples: [{ detail: expect.stringContaining(detail) }] },
    ]);
  });

  test.each([
    ['ubi-internal-ids.jsonl', 'object_id_field'],
    ['mind-like.tsv', 'shuffled'],
  ])('of %s starts with the cause', async (name, cause) => {
    expect((await readField(name)).alarms).toEqual([expect.stringContaining(cause)]);
  });
});

test('a mean position is refused, whatever is chosen', async () => {
  for (const options of [{}, { columns: { rank: 'position' } }, { format: 'totals' }]) {
    await expect(readField('gsc-api.csv', options)).rejects.toThrow('mean position, which cannot give position bias');
  }
});

test('a negative grade is 0, in the log as in a file of labels', async () => {
  for (const names of ['negative-grade.csv', 'negative-grade.csv negative-grade.labels.csv']) {
    expect([...(await readField(names)).log.vocabulary.pairGrade]).toEqual([2, 0, 0]);
  }
});

test.each(['order', 'time'])(
  'the split by %s holds out the latest days of a file that starts with them',
  async (split) => {
    const { log } = await readField('drift-newest-first.csv');
    const { test: held, source } = splitLog(log, { ...DEFAULT_SETTINGS, split });
    expect([source, [...held.query].map((query) => queryText(log, query)), [...held.count]]).toEqual([
      'time',
      ['new'],
      [2],
    ]);
  },
);
