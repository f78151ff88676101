import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { statisticsOf } from '../../src/log/statistics.ts';
import { field, lines, read } from './read.ts';

// Columns whose names suggest a role that they do not have, and roles that hide behind other names.
const baseline = (await read(field('baseline.csv'))).sessions;
const searchOf = (row) => Number(/^s(\d+)/.exec(row)[1]);
const withColumn = (name, header, cellOf) =>
  String(field(name))
    .trim()
    .split(/\r?\n/)
    .map((row, at) => `${row},${at ? cellOf(row, at) : header}`)
    .join('\n');

test.each([
  ['page', (row) => 1 + (searchOf(row) % 4)],
  ['page', (row) => Number(searchOf(row) % 20 > 0)],
  ['page', (_, at) => 1 + (at % 2)],
  ['offset', (row) => (7 * searchOf(row)) % 50],
  ['views', (_, at) => 100 + at],
  ['event_name,user_pseudo_id,item_id', (row) => `view_item_list,u,${row.split(',')[2]}`],
])('a column %s that means something else changes no session', async (header, cellOf) => {
  expect((await read(withColumn('baseline.csv', header, cellOf))).sessions).toEqual(baseline);
});

test.each(['click_index', 'is_right_click'])('%s in a table of clicks is no click flag', async (header) => {
  const clicks = withColumn('two-tables.clicks.csv', header, (_, at) => at % 2);
  expect((await read([field('two-tables.impressions.csv'), clicks])).sessions).toEqual(baseline);
});

test.each([
  ['impression', 'add_to_list', {}],
  ['not_clicked', 'hover', {}],
  ['1', '3', { shownActions: ['1'], clickActions: ['clicked'] }],
])('the action %s shows a result, and %s does not', async (shown, other, options) => {
  const rows = [`1,q,a,1,${shown}`, `1,q,b,2,${shown}`, '1,q,b,2,clicked', `1,q,c,3,${other}`];
  expect((await read(lines('search_id,query,doc_id,position,event', ...rows), options)).sessions).toEqual(['q: a b*']);
});

describe('the time', () => {
  const timesOf = async (header, ...cells) => [
    ...(
      await read(
        lines(
          `search_id,query,doc_id,position,clicked,${header}`,
          ...cells.map((cell, k) => `1,q,d${k},${k + 1},${k},${cell}`),
        ),
      )
    ).log.context.time,
  ];
  const MOMENT = Date.UTC(2025, 2, 14, 18);

  test.each([
    ['date,time', '2025-03-14,18:00:00'],
    ['date,timestamp_ms', `2025-03-14,${MOMENT}`],
    ['date', '45730.75'],
    ['ts', 'Fri Mar 14 18:00:00 UTC 2025'],
  ])('is the exact one in %s', async (header, cell) => expect(await timesOf(header, cell, cell)).toEqual([MOMENT]));

  test("is not a product's", async () => {
    expect(
      await timesOf('created_at,search_date', '2020-01-01 10:00,2025-03-14', '2021-01-01 10:00,2025-03-14'),
    ).toEqual([Date.UTC(2025, 2, 14)]);
  });

  test('of a day alone cannot tell two lists of a user apart, and an alarm says so', async () => {
    const users = Array.from({ length: 12 }, (_, k) => `u${k},2025-03-14`);
    const lists = lines(
      'user_id,date,query,results',
      ...users.flatMap((user) => [`${user},p,a|b|c`, `${user},q,a|b|c`]),
    );
    const { alarms } = await read([lists, lines('user_id,date,clicked_doc', ...users.map((user) => `${user},a`))]);
    expect(alarms).toEqual([expect.stringContaining('fit several lists')]);
  });
});

describe('rows with a list and one click', () => {
  const sessionsOf = async (header, ...keys) =>
    (await read(lines(`${header},query,results,clicked_doc`, ...keys.map((key, k) => `${key},q,a|b|c,${'ab'[k % 2]}`))))
      .sessions;

  test("are one search if they are one user's at one moment", async () => {
    const keys = ['u,2025-03-01 00:00', 'u,2025-03-01 00:00', 'u,2025-03-01 09:00', 'v,2025-03-01 09:00'];
    for (const header of ['user_id,ts', 'session_id,ts'])
      expect(await sessionsOf(header, ...keys)).toEqual(['q: a* b* c', 'q: a* b c', 'q: a b* c']);
  });

  test("stay apart under an id that only numbers the query's text", async () => {
    expect(await sessionsOf('query_id', 7, 7, 7, 7, 7)).toHaveLength(5);
  });
});

describe('totals', () => {
  test.each(['count', 'n'])('by day are known though their %s is mostly 1', async (name) => {
    const rows = Array.from({ length: 20 }, (_, day) =>
      [1, 2, 3].map((rank) => `2025-03-${day + 10},q,d${rank},${rank},${day % 5 || rank > 1 ? '1,0' : '3,2'}`),
    );
    expect(statisticsOf((await read(lines(`date,query,doc,rank,${name},clicks`, ...rows.flat()))).log)).toMatchObject({
      results: 68,
      clicks: 8,
    });
  });

  test("are not assumed from a result's popularity", async () => {
    await expect(read(lines('query,doc,rank,clicks,views', 'q,a,1,1,5000', 'q,b,2,0,900'))).rejects.toThrow(
      '--impressions-column none',
    );
  });
});

test("a folder's name gives its rows a column", async () => {
  const part = (...rows) => Buffer.from(lines('search_id,query,doc_id,position', ...rows));
  const files = {
    'device=my%20phone/clicked=0/p': part('1,q,b,2'),
    'device=my%20phone/clicked=1/p': part('1,q,a,1'),
    'device=tv/clicked=0/p': part('2,q,a,1'),
  };
  expect((await read(zipSync(files), { where: ['device=my phone'] })).sessions).toEqual(['q: a* b']);
});

test('a GA4 list takes the query of the search event of its own page, and a later one does not', async () => {
  const event = (seconds, name, rest) => `${1740787200e6 + seconds * 1e6},${name},u,${rest}`;
  const rows = [
    event(0, 'view_search_results', 'q,,'),
    ...[1, 90].flatMap((at) => [event(at, 'view_item_list', ',a,1'), event(at, 'view_item_list', ',b,2')]),
    event(5, 'select_item', ',b,2'),
  ];
  expect(
    (await read(lines('EVENT_TIMESTAMP,EVENT_NAME,USER_PSEUDO_ID,SEARCH_TERM,ITEM_ID,ITEM_LIST_INDEX', ...rows)))
      .sessions,
  ).toEqual(['q: a b*']);
});

const renamed = (name, header) => String(field(name)).replace(/.*/, header);

test.each([
  'search_id,query,clicked,position,was_clicked',
  'search_id,query,clicked_item_id,position,selected',
  'sess,query,rank,clicked_item,was_clicked',
])('under %s, documents are found by their content, also if they are numbers', async (header) => {
  const numbered = (text) => text.replace(/\b[RDW](\d)\b/g, '100$1');
  expect((await read(renamed('baseline.csv', header))).sessions).toEqual(baseline);
  expect((await read(numbered(renamed('baseline.csv', header)))).sessions).toEqual(baseline.map(numbered));
});

test.each(['n', 'impressions', 'users', 'count'])(
  'totals by click flag may call their count %s, and be sorted by it',
  async (name) => {
    const [header, ...rows] = renamed('totals-as-counts.csv', `query,doc_id,position,clicked,${name}`)
      .trim()
      .split(/\r?\n/);
    const { log } = await read(lines(header, ...rows.sort((a, b) => b.split(',')[4] - a.split(',')[4])));
    expect(statisticsOf(log)).toMatchObject({ results: 1500, clicks: 322 });
  },
);

test.each([
  [renamed('totals.csv', 'query,url,sum_position,impressions,clicks'), 'mean position'],
  [String(field('gsc-api.csv')).replace(/,[23]\.\d+(?=\r?$)/gm, ',3'), 'mean position'],
  [lines('query,doc_id,position,event_name,event_count', 'q,a,1,impression,50', 'q,a,1,click,7'), 'totals by action'],
])('totals that cannot be read are refused with the cause: %#', async (content, cause) => {
  await expect(read(content)).rejects.toThrow(cause);
});

test.each(['received_at', 'when', 'ds'])('written dates are the time under the name %s', async (name) => {
  const { log } = await read(renamed('drift-newest-first.csv', `${name},search_id,query,doc_id,position,clicked`));
  expect(log.context.time[0]).toBe(Date.UTC(2025, 2, 10, 12));
});

test('impressions that are flagged already are not doubled by their table of clicks', async () => {
  expect((await read([field('baseline.csv'), field('two-tables-flagged.clicks.csv')])).sessions).toEqual(baseline);
});

test('a list is known by the clicked document among its items', async () => {
  expect((await read(renamed('row-per-click.csv', 'search_id,query,results,doc_id'))).sessions).toEqual(baseline);
  const options = { columns: { document: 'seen', click: 'ref' } };
  expect((await read(renamed('row-per-click.csv', 'search_id,query,seen,ref'), options)).sessions).toEqual(baseline);
});
