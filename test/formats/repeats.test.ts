import { expect, test } from 'vitest';
import { lines, read } from './read.ts';

const START = 1_740_000_000;
/** Each row reads "user seconds query results clicked". */
const sessionsOf = async (rows, header = 'user_id,ts,query,results,clicked', options?) => {
  const cells = rows
    .map((row) => row.split(' '))
    .map(([user, seconds, ...rest]) => [user, START + +seconds, ...rest].join());
  return (await read(lines(header, ...cells), options)).sessions;
};

test.each([
  ['the same list again', ['u 0 p a|b a', 'u 60 p a|b b'], ['p: a* b*']],
  ['the same list after another search', ['u 0 p a|b a', 'u 30 r c|d c', 'u 60 p a|b b'], ['p: a* b*', 'r: c* d']],
  ['a list that has grown', ['u 0 p a|b a', 'u 9 p a|b|c c'], ['p: a* b c*']],
  [
    'a second batch, and both once more',
    ['u 0 p a|b a', 'u 9 p c|d ', 'u 20 p a|b ', 'u 30 p c|d d'],
    ['p: a* b c d*'],
  ],
  ['a file from the newest down', ['u 9 p c|d d', 'u 0 p a|b a'], ['p: a* b c d*']],
  ['typing, with a slip taken back', ['u 0 lam x|y ', 'u 1 lamo  ', 'u 2 lam x|y ', 'u 3 lamp a|b b'], ['lamp: a b*']],
  ['typing in front', ['u 0 lamp x|y ', 'u 1 flamp x|y ', 'u 2 floorlamp a|b b'], ['floorlamp: a b*']],
])('one search may be logged as %s', async (_, rows, expected) => {
  expect(await sessionsOf(rows)).toEqual(expected);
});

test.each([
  ['another user', ['u 0 p a|b a', 'v 1 p a|b b']],
  ['users without an id', ['anonymous 0 p a|b a', 'anonymous 1 p a|b b']],
  ['a long pause', ['u 0 p a|b a', 'u 1801 p a|b b']],
  ['another order', ['u 0 p a|b a', 'u 9 p b|a b']],
  ['a part of the results moved up', ['u 0 p a|b|c a', 'u 9 p b|c b']],
  ['a longer list of other results', ['u 0 p a|b a', 'u 9 p c|d|e c']],
  ['another query at once', ['u 0 lamp a|b ', 'u 2 lamb a|b b']],
  ['a query refined after a pause', ['u 0 lamp a|b ', 'u 9 lamps a|b b']],
  ['a query refined just after coming back to it', ['u 0 lamp a|b ', 'u 60 lamp a|b ', 'u 62 lamps a|b b']],
  ['a query refined after a click', ['u 0 lamp a|b a', 'u 3 lamps a|b b']],
])('%s makes two searches', async (_, rows) => {
  expect(await sessionsOf(rows)).toHaveLength(2);
});

test.each([
  ['search_id', 's1', 's2'],
  ['sort', 'best', 'price'],
])('other results under another %s are no later batch', async (name, first, second) => {
  const rows = [`u 0 p a|b a ${first}`, `u 9 p c|d c ${second}`];
  expect(await sessionsOf(rows, `user_id,ts,query,results,clicked,${name}`)).toEqual(['p: a* b', 'p: c* d']);
});

test('the id of a visit serves as a user, and dates alone tell nothing', async () => {
  expect(await sessionsOf(['u 0 p a|b a', 'u 60 p a|b '], 'session_id,ts,query,results,clicked')).toEqual(['p: a* b']);
  const days = lines('user_id,date,query,results,clicks', 'u,2025-03-01,p,a|b,1|0', 'u,2025-03-01,p,a|b,0|1');
  expect((await read(days)).sessions).toHaveLength(2);
});

test('lists that a filter tells apart stay apart', async () => {
  const rows = ['u 0 p a|b a app', 'u 9 p a|b b web'];
  expect(await sessionsOf(rows, 'user_id,ts,query,results,clicked,source', { where: ['source=web'] })).toEqual([
    'p: a b*',
  ]);
});

test("a click finds its search by any of its lists' ids, and by a rank in its own batch", async () => {
  const shown = (id, seconds, documents) =>
    documents.map((document, k) => `${id},u,${START + seconds},p,${document},${k + 1}`);
  const impressions = (second) =>
    lines('search_id,user_id,ts,query,doc_id,rank', ...shown('s1', 0, ['a', 'b']), ...second);
  const again = await read([impressions(shown('s2', 9, ['a', 'b'])), lines('search_id,clicked_doc', 's2,b')]);
  const batch = await read([
    impressions(shown('s1', 9, ['c', 'd'])),
    lines('search_id,click_rank,ts', `s1,2,${START + 12}`),
  ]);
  expect([again.sessions, batch.sessions]).toEqual([['p: a b*'], ['p: a b c d*']]);
});

test('a short query whose click has a row of its own was finished', async () => {
  const lists = lines('search_id,user_id,ts,query,results', `1,u,${START},lamp,a|b|c`, `2,u,${START + 3},lamps,d|e|f`);
  expect((await read([lists, lines('search_id,clicked_doc', '1,b')])).sessions).toEqual([
    'lamp: a b* c',
    'lamps: d e f',
  ]);
});
