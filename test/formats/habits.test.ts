import { describe, expect, test } from 'vitest';
import { REPEATS } from '../../src/formats/options.ts';
import { readRanking } from '../../src/formats/ranking.ts';
import { statisticsOf } from '../../src/log/statistics.ts';
import { field, lines, read, sourcesOf } from './read.ts';

// Simulated logs, as sites and vendors write them. The expected values come with them.
const habit = (name) => field(`habits/${name}`);
const vendor = (name) => String(field(`vendors/${name}`));
const countsOf = ({ log }) => {
  const { sessions, queries, pairs, clicks, clickRateByRank } = statisticsOf(log);
  return { sessions, queries, pairs, clicks, rates: clickRateByRank.map((rate) => (100 * rate).toFixed(1)).join(' ') };
};
const BASELINE = { sessions: 100, queries: 4, pairs: 20, clicks: 98, rates: '61.0 15.0 15.0 0.0 7.0' };

test.each([
  'baseline.csv',
  'segment-list-id.jsonl',
  'segment-query-apart.jsonl',
  'resent-events.jsonl',
  'nested-note-id.parquet',
  'comma-in-id.tsv',
  'json-in-a-cell.csv',
  'pandas-records.csv',
  'query-id.searches.csv query-id.clicks.csv',
  'id-colon-count.csv',
  'control-character.tsv',
])('%s has the counts of the baseline', async (names) => {
  const got = await read(names.split(' ').map(habit));
  expect([countsOf(got), got.alarms, got.log.withoutResults]).toEqual([BASELINE, [], undefined]);
});

test.each([
  ['click-rows-seconds-apart.csv', { sessions: 391, clicks: 837, rates: '63.4 50.4 39.6 34.3 26.3' }, 'again', 837],
  ['back-button.csv', { sessions: 400, clicks: 438, rates: expect.stringMatching(/^55.8/) }, 'again', 838],
  ['scroll-batches.csv', { sessions: 170, clicks: 235, rates: expect.stringMatching(/^65.3( \S+){7}$/) }, 'more', 265],
  ['as-you-type.csv', { sessions: 400, queries: 4 }, 'typed', 1200],
])('%s counts each search once, unless repeats are kept', async (name, counts, kind, logged) => {
  const got = await read(habit(name));
  expect([countsOf(got), got.report[REPEATS[kind]], got.alarms]).toMatchObject([counts, logged - counts.sessions, []]);
  expect((await read(habit(name), { keepRepeats: true })).log.rows).toBe(logged);
});

describe('searches without results', () => {
  const emptyOf = ({ log: { withoutResults } }) =>
    withoutResults.query.map((query, row) =>
      [query, ...withoutResults.context.columns.map(({ values, code }) => values[code[row]])].join(' '),
    );

  test('keep their columns, and obey filters', async () => {
    const got = await read(habit('ab-zero-results.csv'));
    expect([got.log.rows, emptyOf(got).length, emptyOf(got).every((text) => text.endsWith(' B'))]).toEqual([
      914,
      286,
      true,
    ]);
    expect((await read(habit('ab-zero-results.csv'), { where: ['variant=A'] })).log.withoutResults).toBeUndefined();
  });

  test.each([
    [
      'an outer join',
      [lines('search_id,device,query,doc_id,rank,click', '1,tv,q,a,1,1', '1,tv,q,b,2,0', '2,pc,zzz,,,')],
    ],
    [
      'a table of searches',
      [
        lines('search_id,doc_id,rank,click', '1,a,1,1', '1,b,2,0'),
        lines('search_id,query,device', '1,q,tv', '2,zzz,pc'),
      ],
    ],
    [
      'a search event that no list follows',
      [
        lines(
          'event,user_id,timestamp,device,query,doc_id,rank',
          'search,u,1700000000,pc,zzz,,',
          'search,u,1700000060,tv,q,,',
          'impression,u,1700000061,tv,,a,1',
          'impression,u,1700000061,tv,,b,2',
          'click,u,1700000065,tv,,a,1',
        ),
      ],
    ],
  ])('may come as %s', async (_, contents) => {
    const got = await read(contents);
    expect([got.sessions, emptyOf(got)]).toEqual([['q: a* b'], ['zzz pc']]);
  });
});

describe('a cell may hold', () => {
  test.each([
    ['a dict of clicks', 'query;results;clicks', `q;a b;"{'b': 1}"`, `q;a c;"{'a': 0, 'c': 2}"`, 'q: a c*'],
    ['its documents with their counts', 'query;results', 'q;a:0,b:1', 'q;a:0,c:2', 'q: a c*'],
    [
      'items between control characters',
      'query\tresults\tclicks',
      'q\ta b\x01c\t0\x011',
      'q\ta\x01c d\t0\x011',
      'q: a c d*',
    ],
    [
      "NumPy's values in Python's dicts",
      'query;results',
      "q;[{'doc': 'a', 'click': np.True_}, {'doc': 'b', 'click': False}]",
      `q;"[{'doc': ""it's"", 'click': None, 'tags': array(['x'], dtype=object)}, {'doc': np.int64(7), 'click': True, 'at': (1, nan)}]"`,
      "q: it's 7*",
    ],
  ])('%s', async (_, header, first, second, expected) => {
    expect((await read(lines(header, first, second))).sessions[1]).toBe(expected);
  });

  test('an id with more commas than its list has semicolons', async () => {
    const { sessions } = await read(lines('query\tresults\tclicks', 'p\ta;b\t0;1', 'p\tb;a\t1;0', 'p\tx,y,z;a\t1;0'));
    expect(sessions[2]).toBe('p: x,y,z* a');
  });

  test('a damaged record, which is reported', async () => {
    const { report } = await read(`${habit('json-in-a-cell.csv')}m,Product Clicked,u24,2025-03-03T08:00:14Z,{cut\n`);
    expect(report['cells whose record is damaged or cut short, read as empty']).toBe(1);
  });

  test.each([' ', ',', '|'])('a ranking, with %j between its documents', async (separator) => {
    const text = String(habit('ranking-as-lists.csv')).replace(
      /,(P.*\d)/g,
      (_, list) => `,"${list.replaceAll(' ', separator)}"`,
    );
    expect((await readRanking(sourcesOf(text))).lists.get('desk lamp')).toEqual([
      'P104',
      'P100',
      'P103',
      'P101',
      'P102',
    ]);
  });

  test.each([
    [lines('search_id,query,doc_id,title,rank,click', '1,q,a,Red mug,1,1', '1,q,b,Tea pot,2,0', '2,r,b,Tea pot,1,0')],
    [
      lines({
        query: 'q',
        results: [
          { doc_id: 'a', title: 'Red mug', click: 1 },
          { doc_id: 'b', title: 'Tea pot', click: 0 },
        ],
      }),
    ],
  ])('the title of a result: %#', async (content) => {
    const { log, sessions } = await read(content);
    expect([sessions[0], Object.fromEntries(log.titles)]).toEqual(['q: a* b', { a: 'Red mug', b: 'Tea pot' }]);
  });
});

describe('a log of clicks alone', () => {
  test.each(['clicks-only.tsv', 'access.log'])('is refused with its counts, and no question: %s', async (name) => {
    const error = await read(habit(name)).catch((thrown) => thrown);
    expect(error.message).toMatch(/clicks alone.* 100 searches and 98 clicks.* 61, 15, 15, 0, 7\..*Log every result/);
    expect(error.table).toBeUndefined();
  });

  test('may tell its clicks by their referrer', async () => {
    const request = (path, from) =>
      `192.0.2.1 - - [03/Mar/2025:08:00:00 +0000] "GET ${path} HTTP/1.1" 200 5 "${from}" "x"`;
    const log = lines(
      request('/find?query=mug', '-'),
      ...['/a.css', '/p/1', '/p/2'].map((path) => request(path, '/find?query=mug')),
    );
    await expect(read(log)).rejects.toThrow('1 search and 2 clicks');
  });
});

describe("a vendor's export", () => {
  const [FOUR, EIGHT] = ['50.0 0.0 0.0 0.0', '50.0 0.0 0.0 0.0 0.0 0.0 0.0 0.0'];

  test.each([
    ['ga4-base.jsonl', FOUR],
    ['ga4-carousel.jsonl', FOUR],
    ['ga4-two-lists-in-event.jsonl', FOUR],
    ['ga4-batch-query.jsonl', FOUR],
    ['ga4-flat-notset.csv', FOUR],
    ['ga4-notset-id.jsonl', '0.0 0.0 50.0 0.0'],
    ['ga4-page2.jsonl', EIGHT],
    ['ga4-batch.jsonl', EIGHT],
    ['algolia-filters.jsonl', FOUR],
    ['algolia-page2.jsonl', '50.0 0.0 0.0 0.0 25.0 0.0 0.0 0.0'],
  ])('%s has 40 searches, and each click finds its list', async (name, rates) => {
    const got = await read(vendor(name));
    expect([countsOf(got), got.alarms, got.join.found, got.log.withoutResults]).toMatchObject([
      { sessions: 40, pairs: rates.split(' ').length, rates },
      [],
      got.join.clicks,
      undefined,
    ]);
  });

  test('needs no index of its batches where one search has a time', async () => {
    const got = await read(vendor('ga4-batch-query.jsonl').replace(/"batch_event_index":"\d+",/g, ''));
    expect(countsOf(got)).toMatchObject({ sessions: 40, clicks: 20 });
  });

  test('leaves a gap for an item with neither id nor name', async () => {
    expect((await read(vendor('ga4-notset-id.jsonl').replace(/,"item_name":"A2"/g, ''))).sessions[0]).toBe(
      'mug: A1 _ A3* A4',
    );
  });

  test.each(['ga4-carousel.jsonl', 'ga4-two-lists-in-event.jsonl'])(
    'asks which list is the search where no name tells: %s',
    async (name) => {
      const content = vendor(name).replaceAll('Search results', 'main').replaceAll('Recently viewed', 'strip');
      await expect(read(content)).rejects.toThrow(/lists "main", "strip".*--where '?items.item_list_name=main/);
      expect(countsOf(await read(content, { where: ['items.item_list_name=main'] }))).toMatchObject({
        sessions: 40,
        rates: FOUR,
      });
    },
  );

  test('of Search UI is refused with the cause', async () => {
    await expect(read(vendor('elastic-searchui.jsonl'))).rejects.toThrow(/Search UI.*logs no results/);
  });
});

test('a time read from its bytes is the one that the platform reads', async () => {
  const times = ['2024-02-29T23:59:59Z', '2025-03-31 00:00:01.25', '2025-12-01T08:30:00.123Z', '2025-04-31T00:00:00Z'];
  const { log } = await read(lines('query,results,clicks,time', ...times.map((time) => `lamp,a|b,0|1,${time}`)));
  expect([...log.context.time]).toEqual([
    ...times.slice(0, 3).map((time) => Date.parse(time.replace(' ', 'T').replace(/Z?$/, 'Z'))),
    NaN,
  ]);
});

describe('known names stand in a long file', () => {
  const rows = Array.from({ length: 6000 }, (_, k) => {
    const [search, rank] = [Math.floor(k / 5), 1 + (k % 5)];
    const [query, mixed] = [search % 3, (k * 7919) % 6007];
    return {
      search,
      query,
      document: 10 * query + ((rank + search) % 7),
      rank,
      clicked: Number(mixed % (3 * rank) === 0),
      mixed,
    };
  });
  // The second id has a name that only resembles a known one, so other columns are tried.
  const headers = ['search_id', 'search_uuid'].map(
    (id) => `${id},query,doc_id,position,clicked,visit,top_seller,variant`,
  );
  const textOf = ({ search, query, document, rank, clicked, mixed }) =>
    `s${search},query ${query},d${document},${rank},${clicked},${1 + ((search * search) % 7)},${Number(mixed % (rank * rank + 1) === 0)},v${search % 2}`;

  test.each(['mixed', 'query', 'document', 'rank', 'clicked'])('that is sorted by %s', async (key) => {
    const sorted = rows.toSorted((a, b) => (key === 'clicked' ? -1 : 1) * (a[key] - b[key]));
    for (const header of headers)
      expect(countsOf(await read(lines(header, ...sorted.map(textOf))))).toMatchObject({
        sessions: 1200,
        queries: 3,
        clicks: rows.filter(({ clicked }) => clicked).length,
      });
  });
});
