import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { afterEach, describe, expect, test } from 'vitest';
import { DECODERS } from '../../src/formats/tables/decoders.ts';
import { THREADED } from '../../src/formats/tables/threads.ts';
import { scratchFolder } from '../logs.ts';
import { lines, read, SESSIONS, tsv } from './read.ts';

const folder = scratchFolder();
const duck = await (await DuckDBInstance.create()).connect();
const packed = (name) => readFileSync(new URL(`../fixtures/packed/${name}`, import.meta.url));

async function written(select, name, options = '') {
  await duck.run(`copy (${select}) to '${join(folder, name)}' ${options && `(${options})`}`);
  return readFileSync(join(folder, name));
}

// GNU tar and zstd made these, from results.csv in two parts, with _SUCCESS, an empty part and a long folder name.
test.each(['gnu.tar', 'pax.tar.gz', 'ustar.tar.zst', 'results.csv.zst'])(
  '%s is read, and refused if cut short',
  async (name) => {
    expect((await read(packed(name))).sessions).toEqual(SESSIONS);
    await expect(read(packed(name).subarray(0, name === 'gnu.tar' ? 3000 : -9))).rejects.toThrow(
      'damaged or cut short',
    );
  },
);

describe('a legacy code page', () => {
  const encoded = (text, encoding) => {
    const decoder = new TextDecoder(encoding);
    const bytes = new Map();
    for (let code = 0xffff; code >= 0; code--) {
      const own = code > 255 ? [code >> 8, code & 255] : [code];
      bytes.set(decoder.decode(Uint8Array.from(own), { stream: true }) + decoder.decode(), own);
    }
    return Uint8Array.from([...text].flatMap((character) => bytes.get(character)));
  };
  const queriesIn = async (queries, encoding) => {
    const { sessions, oddities } = await read(
      encoded(lines('query,results,clicks', ...queries.map((query) => `${query},a|b,0|1`)), encoding),
    );
    return [sessions.map((session) => session.split(':')[0]), oddities.map(({ kind }) => kind).join()];
  };
  const RUSSIAN =
    'красная кружка,настольная лампа,шерстяная шапка,детские игрушки,стиральная машина,кроссовки для бега,подарок на день рождения';

  test.each([
    ['windows-1251', RUSSIAN],
    ['koi8-r', RUSSIAN],
    [
      'shift_jis',
      '赤いマグカップ,デスクランプ,ウールの帽子,子供のおもちゃ,洗濯機のおすすめ,ランニングシューズ,誕生日のプレゼント',
    ],
    [
      'euc-kr',
      '빨간 머그컵,책상 스탠드,양모 모자,어린이 장난감,세탁기 추천,가을 운동화,생일 선물 아이디어,인기 있는 가방',
    ],
    ['gbk', '红色的杯子,台灯,羊毛帽子,儿童玩具,洗衣机,跑步的鞋,生日礼物,中国的大学,我们的手机,一个人的电脑'],
  ])('is detected if it is %s', async (encoding, queries) => {
    expect(await queriesIn(queries.split(','), encoding)).toEqual([
      queries.split(','),
      expect.stringContaining('that their text suggests'),
    ]);
  });

  test('stays Windows-1252 for western text', async () => {
    const queries = [
      'café crème',
      'größe',
      'mañana',
      'crêpe à emporter',
      'smørrebrød',
      'coração',
      'über',
      'déjà vu',
    ].flatMap((word) => [1, 2, 3, 4].map((k) => `${word} ${k}`));
    expect(await queriesIn(queries, 'windows-1252')).toEqual([
      queries,
      expect.stringContaining('read as Windows-1252'),
    ]);
  });
});

const ROWS = `select (i // 4)::bigint as search_id, case when i // 4 % 7 = 0 then 'é "' || i // 4 || chr(10) || ', x' else 'query ' || i // 4 % 50 end as query,
  'document-' || i as doc_id, (i % 4 + 1)::int as position, case when i % 5 = 0 then true when i % 3 = 0 then null else false end as clicked,
  timestamp '2025-03-01' + interval (i // 4) second as ts from range(ROWS) t(i)`;
const rowsOf = (count) => ROWS.replace('ROWS', String(count));
const expected = (count) =>
  Array.from({ length: count / 4 }, (_, s) => {
    const results = [0, 1, 2, 3].map((k) => `document-${4 * s + k}${(4 * s + k) % 5 ? '' : '*'}`);
    return `${s % 7 ? `query ${s % 50}` : `é "${s}\n, x`}: ${results.join(' ')}`;
  });

test.each([
  'compression snappy',
  'compression zstd, row_group_size 2048',
  'parquet_version v2',
  'dictionary_size_limit 1',
])("DuckDB's Parquet with %s keeps every value", async (options) => {
  const { sessions, log } = await read(await written(rowsOf(6000), 'log.parquet', options));
  expect([sessions, log.context.time[1499]]).toEqual([expected(6000), Date.UTC(2025, 2, 1) + 1_499_000]);
});

test('Parquet pages of version 2, with and without gaps, keep every value', async () => {
  const columns = {
    search_id: [1, 1, 2, 2],
    query: ['q', 'q', 'r', 'r'],
    doc_id: ['a', null, 'é', 'c'],
    position: [1, 2, 1, 2],
    clicked: [true, false, null, true],
  };
  const columnData = Object.entries(columns).map(([name, data]) => ({ name, data }));
  expect((await read(Buffer.from(parquetWriteBuffer({ columnData })))).sessions).toEqual(['q: a*', 'r: é c*']);
});

test('an empty Parquet part is passed over', async () => {
  const { sessions, report } = await read([
    await written(rowsOf(0), 'empty.parquet'),
    await written(rowsOf(8), 'part.parquet'),
  ]);
  expect([sessions, report['empty files, left out']]).toEqual([expected(8), 1]);
});

describe('with threads', () => {
  const { fromBytes } = THREADED;
  afterEach(() => void (THREADED.fromBytes = fromBytes));

  test.each(['log.csv', 'log.parquet'])('%s reads as it does without, though rows span its parts', async (name) => {
    THREADED.fromBytes = 0;
    let calls = 0;
    const decode = async (_, decoder, bytes, layout) =>
      structuredClone(await DECODERS[decoder](bytes, structuredClone(layout), calls++));
    const content = await written(rowsOf(80_000), name, name.endsWith('csv') ? '' : 'row_group_size 10000');
    const [helped, alone] = [await read(content, { threads: { count: 2, decode, stop() {} } }), await read(content)];
    expect([calls > 2, helped.oddities]).toEqual([true, alone.oddities]);
    expect(helped.sessions.join()).toBe(expected(80_000).join());
  });

  test('clickmodels lines keep their order, their numbers and their pairs, whichever way each is parsed', async () => {
    THREADED.fromBytes = 0;
    const documentsOf = (k) => [`d${k % 4}`, `a long name, é ${k % 12_000}`, k % 97 ? 'plain' : 'a "quote"'];
    const queryOf = (k) => `${k % 2 ? 'q' : 'é'}${k % 12_000}`;
    const all = Array.from({ length: 40_000 }, (_, k) => k);
    const rows = all.map((k) => tsv(queryOf(k), documentsOf(k), [0, k === 39_000 ? 2 : k % 2, 0], `r${k % 3}`));
    const decode = async (_, decoder, bytes) => structuredClone(DECODERS[decoder](bytes));
    const { sessions, oddities, log } = await read(lines(...rows.slice(0, 30_000), '', 'torn', ...rows.slice(30_000)), {
      threads: { count: 2, decode, stop() {} },
    });
    const shown = (k) => documentsOf(k).map((name, rank) => name + (rank === 1 && (k % 2 || k === 39_000) ? '*' : ''));
    expect(all.filter((k) => sessions[k] !== `${queryOf(k)}: ${shown(k).join(' ')}`)).toEqual([]);
    expect(all.filter((k) => log.regions[log.queryRegion[log.query[k]]] !== `r${k % 3}`)).toEqual([]);
    expect(log.vocabulary.pairs).toBe(
      new Set(all.flatMap((k) => documentsOf(k).map((name) => queryOf(k) + name))).size,
    );
    const { firstPair } = log.vocabulary;
    const isOwn = (pair, query) => pair >= firstPair[query] && pair < firstPair[query + 1];
    expect(log.pair.findIndex((pair, result) => !isOwn(pair, log.query[Math.floor(result / 3)]))).toBe(-1);
    expect(new Set(log.vocabulary.pairDocument).size).toBe(4 + 12_000 + 2);
    expect(oddities.map(({ examples }) => examples[0].line).sort()).toEqual([30_002, 39_003]);
  });

  test('a part that starts inside a quoted cell is decoded again', async () => {
    THREADED.fromBytes = 0;
    const query = `q${'\nline, 1'.repeat(30)}`;
    const rows = Array.from(
      { length: 12_000 },
      (_, k) => `${k >> 1},"${k < 1000 ? 'q' : query}",d${k % 2},${(k % 2) + 1},${k % 2}`,
    );
    const decode = async (_, decoder, bytes, layout) => DECODERS[decoder](bytes, layout);
    const { sessions, oddities } = await read(lines('search_id,query,doc_id,position,clicked', ...rows, 'x,y'), {
      threads: { count: 2, decode, stop() {} },
    });
    expect([new Set(sessions), sessions.length]).toEqual([new Set(['q: d0 d1*', `${query}: d0 d1*`]), 6000]);
    expect(oddities).toMatchObject([{ count: 1, examples: [{ line: 1002 + 31 * 11_000 }] }]);
  });
});
