import { describe, expect, test } from 'vitest';
import { LOST } from '../../src/formats/log/join.ts';
import { lines, read } from './read.ts';

const many = (count, rowsOf) => Array.from({ length: count }, (_, k) => rowsOf(k)).flat();
const list = (id, query = 'q') => [1, 2, 3].map((rank) => `${id},${query},d${rank},${rank}`);
const IMPRESSIONS = lines('search_id,query,doc_id,position', ...many(20, (k) => list(`s${k}`)));

test('the report says how many clicks found their list, and why the others did not', async () => {
  const { join, oddities, sessions } = await read([
    IMPRESSIONS,
    lines('search_id,doc_id', 's0,d2', 's0,d2', 's1,z', 'x,d1', 'y,d1'),
  ]);
  expect([join, sessions[0]]).toEqual([{ clicks: 5, found: 2 }, 'q: d1 d2* d3']);
  expect(oddities.map(({ kind, count, examples }) => [kind, count, examples[0].line])).toEqual([
    ['repeated clicks, counted once', 1, 3],
    [LOST.unshown, 1, 4],
    [LOST.noList, 2, 5],
  ]);
});

describe('without a search id', () => {
  const LISTS = lines(
    'user_id;time;query;results',
    'u;2025-03-01 10:00;p;[a,b]',
    'v;2025-03-01 10:01;p;[a,b]',
    'u;2025-03-01 10:02;q;[b,c]',
    'u;2025-03-01 10:04;r;[a,b]',
  );
  const click = (time, document) =>
    read([LISTS, lines('user_id,doc_id,clicked_at', `u,${document},2025-03-01 ${time}`)]);

  test.each([
    ['10:03', 'b', 'q: b* c'],
    ['10:03', 'a', 'p: a* b'],
    ['10:04', 'a', 'r: a* b'],
  ])("a click at %s on %s goes to that user's latest list that shows it", async (time, document, expected) => {
    const { sessions } = await click(time, document);
    expect([sessions.filter((one) => one.includes('*')), sessions[1]]).toEqual([[expected], 'p: a b']);
  });

  test('a click before any such list is left out', async () => {
    expect((await click('10:01', 'c')).report).toEqual({ [LOST.early]: 1 });
  });

  test('a user with thousands of lists gets each click on its own', async () => {
    const rows = many(3000, (k) => [
      `search,u,${1e9 + 60 * k},q,a|b,`,
      `click,u,${1e9 + 60 * k + 1},,,${k % 2 ? 'a' : 'b'}`,
    ]);
    const { sessions } = await read(lines('event,user_id,timestamp,query,results,doc_id', ...rows.reverse()));
    expect(sessions).toEqual(many(3000, (k) => (k % 2 ? 'q: a b*' : 'q: a* b')));
  });
});

test('clicks that have only the id of a visit join by that', async () => {
  const shown = lines('search_id,session_id,ts,query,results', '1,v,1700000000,p,a|b|c', '2,v,1700000100,q,a|b|c');
  const { sessions } = await read([shown, lines('session_id,doc_id,clicked_at', 'v,b,1700000050')]);
  expect(sessions).toEqual(['p: a b* c', 'q: a b c']);
});

test('many clicks by rank without a 0 count from 1, though the impressions count from 0', async () => {
  const shown = lines(
    'search_id,query,doc_id,position',
    ...many(40, (k) => [`${k},q,a,0`, `${k},q,b,1`, `${k},q,c,2`]),
  );
  const { sessions, oddities } = await read([shown, lines('search_id,click_position', ...many(40, (k) => `${k},1`))]);
  expect([sessions[0], oddities[0].examples[0].detail]).toEqual([
    'q: a* b c',
    'impressions count from 0 and clicks from 1',
  ]);
});

test("Algolia's views of 20 results each make one list", async () => {
  const view = (from, count, timestamp) => ({
    eventType: 'view',
    userToken: 'u',
    query: 'q',
    timestamp,
    objectIDs: many(count, (k) => `d${from + k}`),
  });
  const click = { eventType: 'click', userToken: 'u', timestamp: 1.7e12 + 500, objectIDs: ['d21'], positions: [22] };
  const { log } = await read(
    lines(
      view(0, 20, 1.7e12),
      view(20, 4, 1.7e12 + 2),
      click,
      view(30, 20, 1.7e12 + 9000),
      view(60, 20, 1.7e12 + 20_000),
    ),
    { keepRepeats: true },
  );
  expect([[...log.start], log.click.indexOf(1)]).toEqual([[0, 24, 44, 64], 21]);
});

test("a click on a GA4 category page is not given to the user's earlier search", async () => {
  const rows = [
    '1,view_item_list,u,q,a,1',
    '1,view_item_list,u,q,b,2',
    '2,view_item_list,u,,b,1',
    '3,select_item,u,,b,1',
  ];
  const { sessions, join } = await read(
    lines('event_timestamp,event_name,user_pseudo_id,search_term,item_id,item_list_index', ...rows),
  );
  expect([sessions, join]).toEqual([['q: a b'], { clicks: 1, found: 0 }]);
});

test('where there are impressions, a view is another action', async () => {
  const { sessions, actions } = await read(
    lines(
      'search_id,query,doc_id,position,event',
      '1,q,z,,view',
      '1,q,a,1,IMPRESSION',
      '1,q,b,2,Impression',
      '1,q,b,2,click',
    ),
  );
  expect([sessions, actions.filter(({ shown }) => shown)]).toEqual([
    ['q: a b*'],
    [{ name: 'IMPRESSION', count: 2, counted: false, shown: true }],
  ]);
});

describe('an alarm names the likely cause when', () => {
  const flagged = (rowsOf) => lines('search_id,query,doc_id,position,clicked', ...many(20, rowsOf));
  const marked = (id, flags) => list(id).map((row, k) => `${row},${flags[k]}`);
  const clicks = (header, rowOf) => [IMPRESSIONS, lines(header, ...many(20, rowOf))];
  test.each([
    ['nearly every result is clicked', flagged((k) => marked(k, [1, 1, k % 2])), '83% of the results are clicked'],
    ['most rows are dropped', flagged((k) => marked(k, [k % 2, '?', '?'])), '40 of 60 lines could not be read'],
    ['a count is read as a flag', flagged((k) => marked(k, [7, 0, 0])), 'have a number above 1 in "clicked"'],
    ['search ids repeat', flagged((k) => [...marked(k, [1, 0, 0]), ...marked(k, [1, 0, 0])]), 'exported twice'],
    ['the clicks are of other days', clicks('search_id,doc_id', (k) => `t${k},d1`), 'different days'],
    [
      'the clicks use other ids',
      clicks('search_id,doc_id', (k) => `s${k},SKU-1`),
      'names "SKU-1" where its list has "d1"',
    ],
    [
      'the lists are in another order',
      clicks('search_id,doc_id,click_rank', (k) => `s${k},d1,3`),
      'another rank than their document',
    ],
    [
      'nothing is clicked',
      flagged((k) => [...marked(k, [0, 0, 0]), ...marked(`b${k}`, [0, 0, 0])]),
      'No result is clicked',
    ],
    ['totals are swapped', lines('query,doc,rank,impressions,clicks', 'q,a,1,5,50', 'q,b,2,9,3'), 'may be swapped'],
    [
      'no time tells the lists of a user apart',
      [
        lines('user_id,query,results', ...many(20, (k) => `u1,q${k},a|b|c`)),
        lines('user_id,clicked_doc', ...many(12, () => 'u1,a')),
      ],
      'no time tells them apart',
    ],
  ])('%s', async (_, contents, cause) => {
    expect((await read(contents)).alarms).toContainEqual(expect.stringContaining(cause));
  });
});
