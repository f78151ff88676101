import { expect, test } from 'vitest';
import { judgments, readLog } from '../../src/library/index.ts';
import { documentText } from '../../src/log/click-log.ts';
import { read, sourcesOf } from '../formats/read.ts';
import { readLog as readSources } from '../../src/formats/read-log.ts';
import { example } from './shop.ts';

/** Each session's documents, with * for a click and $ for its outcome. */
const marked = ({ rows, start, pair, click, outcome, ...log }) =>
  Array.from({ length: rows }, (_, row) =>
    Array.from(pair.subarray(start[row], start[row + 1]), (own, k) => {
      return documentText(log, own) + (click[start[row] + k] ? '*' : '') + (outcome[start[row] + k] ? '$' : '');
    }).join(' '),
  );

const lines = (...records) => records.map((record) => JSON.stringify(record)).join('\n');
const SHOWN = ['s1,mug,a,1', 's1,mug,b,2', 's1,mug,c,3', 's2,mug,b,1', 's2,mug,a,2', 's2,mug,c,3'];
const table = (header, cells) =>
  `search_id,query,doc_id,position${header}\n${SHOWN.map((row, at) => `${row}${cells?.[at] ?? ''}\n`).join('')}`;
const result = (doc, click, purchase) => ({ doc, click, purchase });
const event = (event_name, second, ...ids) => ({
  ...{ event_name, event_timestamp: 1741964966e6 + second * 1e6, user_pseudo_id: 'u' },
  event_params: [{ key: 'search_term', value: { string_value: 'mug' } }],
  items: ids.map((item_id, at) => ({
    item_id,
    item_list_index: event_name === 'view_item_list' ? String(at + 1) : '(not set)',
  })),
});

test.each([
  ['a flag', 'bought', table(',clicked,bought', [',1,0', ',1,1', ',0,0', ',0,0', ',1,1', ',0,0'])],
  ['an order’s id', 'order', table(',clicked,order', [',1,', ',1,A7', ',0,', ',0,', ',1,A8', ',0,'])],
  ['a dwell time', 'dwell>=30', table(',clicked,dwell', [',1,29.5', ',1,30', ',0,', ',0,', ',1,400', ',0,'])],
  [
    'amounts and durations',
    'paid',
    table(',clicked,paid', [',1,$0.00', ',1,"$1,200.00"', ',0,', ',0,', ',1,0:01:00', ',0,']),
  ],
  [
    'values in the order of the clicks',
    'dwell>=30',
    lines(
      { query: 'mug', docs: ['a', 'b', 'c'], clicks: ['b', 'a'], dwell: [60, 5] },
      { query: 'mug', docs: ['b', 'a', 'c'], clicks: ['a'], dwell: [90] },
    ),
  ],
  [
    'lists of ranks',
    'bought',
    lines(
      { query: 'mug', docs: ['a', 'b', 'c'], clicked_positions: [1, 2], bought: [2] },
      { query: 'mug', docs: ['b', 'a', 'c'], clicked_positions: [2], bought: [2] },
    ),
  ],
  ['a table of clicks', 'dwell_ms > 999', [table(''), 'search_id,doc_id,dwell_ms\ns1,a,999\ns1,b,5000\ns2,a,1000\n']],
  [
    'lists of flags',
    'bought',
    lines(
      { query: 'mug', docs: ['a', 'b', 'c'], clicks: [1, 1, 0], bought: [0, 1, 0] },
      { query: 'mug', docs: ['b', 'a', 'c'], clicks: [0, 1, 0], bought: [0, 1, 0] },
    ),
  ],
  [
    'lists of ids',
    'bought',
    lines(
      { query: 'mug', docs: ['a', 'b', 'c'], clicks: [1, 1, 0], bought: ['b'] },
      { query: 'mug', docs: ['b', 'a', 'c'], clicks: [0, 1, 0], bought: ['a'] },
    ),
  ],
  [
    'events',
    'add_to_cart,purchase',
    `${table(
      ',event',
      SHOWN.map(() => ',impression'),
    )}s1,mug,b,2,purchase\ns1,mug,a,1,click\ns1,mug,b,2,click\ns2,mug,a,2,click\ns2,mug,a,2,add_to_cart\n`,
  ],
  [
    'GA4, where a purchase goes to the latest click, and not to a later list that only showed the item',
    'purchase',
    lines(
      event('view_item_list', 0, 'a', 'b', 'c'),
      event('select_item', 5, 'a'),
      event('select_item', 9, 'b'),
      event('view_item_list', 60, 'b', 'a', 'c'),
      event('select_item', 65, 'a'),
      event('purchase', 300, 'a', 'b', 'c'),
    ),
  ],
  [
    'pyClickModels',
    'purchase',
    lines({
      search_keys: { q: 'mug' },
      judgment_keys: [
        { session: [result('a', 1, 0), result('b', 1, 1), result('c', 0, 0)] },
        { session: [result('b', 0, 0), result('a', 1, 1), result('c', 0, 0)] },
      ],
    }),
  ],
])('the outcome is read from %s', async (_, outcome, content) => {
  const { log } = await read(content, { outcome });
  expect(marked(log)).toEqual(['a* b*$ c', 'b a*$ c']);
  expect(log.vocabulary.featureNames).toEqual([]);
});

test('totals count their outcomes', async () => {
  const { log } = await read(
    'query,doc_id,position,impressions,clicks,purchases\nmug,a,1,100,30,4\nmug,b,2,100,10,0\n',
    { outcome: 'purchases' },
  );
  expect(marked(log).map((own, row) => `${own} ${log.count[row]}`)).toEqual([
    'a*$ 4',
    'a* 26',
    'a 70',
    'b* 10',
    'b 90',
  ]);
});

test('an outcome without a click is left out, and says so; one that the log lacks is refused with the choices', async () => {
  const content = table(',clicked,basket', [',1,0', ',0,1', ',0,0', ',0,0', ',1,1', ',0,0']);
  const { log, report } = await read(content, { outcome: 'basket' });
  expect([marked(log)[0], report['outcomes that follow no click on their result, left out']]).toEqual(['a* b c', 1]);
  await expect(read(content, { outcome: 'cart' })).rejects.toThrow('has the outcome "cart". The log has "basket".');
  await expect(read(content, { outcome: 'dwell>=long' })).rejects.toThrow(/must name columns or actions/);
});

test('judgments by the outcome are attraction × its chance, and put what sells above what is only clicked', async () => {
  // Both are always at the top. Of 1,000 showings, bait has 600 clicks and 30 sales, and gem 300 and 150.
  const rows = [
    ['bait', 0, 0, 400],
    ['bait', 1, 0, 570],
    ['bait', 1, 1, 30],
    ['gem', 0, 0, 700],
    ['gem', 1, 0, 150],
    ['gem', 1, 1, 150],
  ];
  const content = `search_id,query,doc_id,position,clicked,sold,count\n${rows.map(([id, ...rest], at) => `${at},mug,${id},1,${rest}\n`).join('')}`;
  const ratings = async (options) =>
    (await judgments(await readLog(content, options), { model: 'dctr' })).map(({ document, rating }) => [
      document,
      rating,
    ]);
  expect(await ratings({})).toEqual([
    ['bait', expect.closeTo(0.6, 1)],
    ['gem', expect.closeTo(0.3, 1)],
  ]);
  expect(await ratings({ outcome: 'sold' })).toEqual([
    ['gem', expect.closeTo(0.15, 1.7)],
    ['bait', expect.closeTo(0.03, 2)],
  ]);
});

test('titles come with the log or beside it, and reach the judgments', async () => {
  const [searches, products] = ['searches.csv.gz', 'products.csv'].map(example);
  for (const log of [
    await readLog([products, searches]),
    await readLog(searches, { titles: 'P1000\tAlder oak desk\nP1001\tBirch oak desk\n' }),
  ]) {
    const rows = await judgments(log, { model: 'coec' });
    expect(rows.find(({ document }) => document === 'P1000').title).toBe('Alder oak desk');
    expect(await Object.values(rows.write('table').files)[0].text()).toMatch(/,title\n[^]*,P1001,.*,Birch oak desk\n/);
  }
  await expect(readLog(searches, { titles: 'id,title\n1000,Desk\n' })).rejects.toThrow(
    /no document of the log a title.*"1000".*like "P10/,
  );
  await expect(readSources({ files: sourcesOf(products) })).rejects.toThrow('holds titles, but no clicks');
});
