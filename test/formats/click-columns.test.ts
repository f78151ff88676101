import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { describe, expect, test } from 'vitest';
import { UNSHOWN_CLICK } from '../../src/log/report.ts';
import { scratchFolder } from '../logs.ts';
import { lines, read } from './read.ts';

const folder = scratchFolder();
const kindsOf = async (content, options?) => Object.keys((await read(content, options)).report).join('\n');

describe('with a row per session', () => {
  const EXPECTED = ['q: 7 8 9*', 'q: 7 8 9', 'q: 7* 8 9', 'q: 7 8 9*'];
  const table = (name, cells) => lines(...cells.map((cell) => ({ query: 'q', results: [7, 8, 9], [name]: cell })));
  const FLAGS = ['001', '000', '100', '001'].map((flags) => [...flags].map(Number));

  test.each([
    ['flags under a name that suggests documents', 'item_clicks', FLAGS],
    ['flags under a name that suggests ranks', 'clicks_by_position', FLAGS],
    ['a rank from 0, or -1', 'click_position', [2, -1, 0, 2]],
    ['a rank from 1, or 0', 'click_position', [3, 0, 1, 3]],
    ['an id as pandas writes it', 'clicked_item_id', ['9.0', '', '7.0', '9.0']],
  ])('clicks may be %s', async (_, name, cells) => {
    expect((await read(table(name, cells))).sessions).toEqual(EXPECTED);
  });

  test('the first rank settles what a 0 means', async () => {
    const content = table('click_position', [0, 1]);
    expect((await read(content)).sessions).toEqual(['q: 7* 8 9', 'q: 7 8* 9']);
    expect((await read(content, { firstRank: 1 })).sessions).toEqual(['q: 7 8 9', 'q: 7* 8 9']);
  });
});

describe('with a row per result', () => {
  const HEADER = 'session,query,doc,rank,event';
  const SHOWN = ['1,q,a,1,impression', '1,q,b,2,impression'];

  test.each([
    ['an event without a rank', [HEADER, ...SHOWN, '1,q,b,,click']],
    ['an event without a query', [HEADER, ...SHOWN, '1,,b,2,click']],
    ['an event before its impression', [HEADER, '1,,b,,click', ...SHOWN]],
    ['an event in a table without ranks', ['session,query,doc,event', '1,q,a,view', '1,q,b,view', '1,q,b,click']],
    ['the only row of its result', ['session,query,doc,event', '1,q,a,view', '1,q,b,click']],
    ["Google Analytics' event", [HEADER, '1,q,a,1,view_item_list', '1,q,b,2,view_item_list', '1,q,b,2,select_item']],
    ['the clicked rank on every row', ['session,query,doc,rank,clicked_position', '1,q,a,1,2', '1,q,b,2,2']],
  ])('a click may be %s', async (_, rows) => {
    expect((await read(lines(...rows))).sessions).toEqual(['q: a b*']);
  });

  test('a click without a query goes to the latest search before it, and one on nothing is reported', async () => {
    const searches = (query) => [`1,${query},a,1,impression`, `1,${query},b,2,impression`];
    const rows = [...searches('p'), ...searches('q'), '1,,b,,click', '1,,z,,click', ...searches('r')];
    const { sessions, report } = await read(lines(HEADER, ...rows));
    expect(sessions).toEqual(['p: a b', 'q: a b*', 'r: a b']);
    expect(report[UNSHOWN_CLICK]).toBe(1);
  });

  test('a count that was guessed is reported, and one that was chosen is not', async () => {
    const content = lines('session,query,doc,rank,click,count', '1,q,a,1,1,2', '1,q,b,2,0,2');
    expect(await kindsOf(content)).toContain('number of equal sessions');
    expect(await kindsOf(content, { columns: { count: 'count' } })).toBe('');
  });

  test('totals are read as such even if their column is called count', async () => {
    const content = lines('query,doc,rank,count,clicks', 'q,a,1,50,7', 'q,b,2,40,0');
    expect(await read(content)).toMatchObject({ format: 'totals', sessions: ['q: a* x7', 'q: a x43', 'q: _ b x40'] });
  });

  test('a stray rank 0 is reported', async () => {
    const rows = [...'123456'].flatMap((session) => [`${session},q,a,1,1`, `${session},q,b,2,0`]);
    expect(await kindsOf(lines('session,query,doc,rank,click', ...rows, '6,q,c,0,0'))).toContain('rank 0');
  });
});

test.each([
  ['DECIMAL(38)', '12345678901234567890::decimal(38) + i', '12345678901234567891 12345678901234567892*'],
  ['DECIMAL(18)', '(123456789012345670 + i)::decimal(18)', '123456789012345671 123456789012345672*'],
  ['negative DECIMAL', '(-i)::decimal(38)', '-1 -2*'],
  ['binary', "unhex('ff0' || i)", 'ff01 ff02*'],
])('%s ids in Parquet stay exact', async (_, id, expected) => {
  const path = join(folder, 'log.parquet');
  const duck = await (await DuckDBInstance.create()).connect();
  const columns = `1 session_id, 'q' query, ${id} doc_id, i::decimal(38) rank, i = 2 clicked`;
  await duck.run(`copy (select ${columns} from range(1, 3) t(i)) to '${path}'`);
  expect((await read(readFileSync(path))).sessions).toEqual([`q: ${expected}`]);
});
