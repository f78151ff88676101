import fc from 'fast-check';
import Papa from 'papaparse';
import { describe, expect, test } from 'vitest';
import { MappingNeeded } from '../../src/formats/options.ts';
import { BAD_LINE, REPEATED_CLICK } from '../../src/log/report.ts';
import { fixture, lines, read, SESSIONS } from './read.ts';

const HEADER = 'session,query,doc,rank,click';
const CSV = String(fixture('results.csv'));
const table = (...rows) => lines(HEADER, ...rows);
const sessionsIn = async (content, options?) => (await read(content, options)).sessions;

describe('a row per result', () => {
  test.each([
    ['semicolons and decimal commas', CSV.replaceAll(',', ';').replaceAll('.5', ',5')],
    ["Excel's sep line", `sep=;\n${CSV.replaceAll(',', ';')}`],
    ['tabs', CSV.replaceAll(',', '\t')],
    ['spaces after commas', CSV.replaceAll(',', ', ')],
    ['every cell quoted', CSV.replace(/[^,\n]+/g, '"$&"')],
    ['a comma at the end of each row', CSV.replaceAll('\n', ',\n')],
    ['a padded title and empty rows', `Report,,,,,\nExported,2026-01-01,,,,\n,,,,,\n${CSV},,,,,\n`],
    ['other names in capitals', CSV.replace(/.*/, 'Search ID,Search Term,SKU,POS,Is_Clicked,price')],
    ['ranks as floats from 0', CSV.replace(/,(\d),(\d),/g, (_, rank, click) => `,${rank - 1}.0,${click},`)],
    ['True and False', CSV.replace(/,(\d),(\d\.5)/g, (_, click, price) => `,${+click ? 'True' : 'FALSE'},${price}`)],
    ['empty cells for no click', CSV.replace(/,0,(\d\.5)/g, ',,$1')],
    ["pandas' index", CSV.replace(/^(?=.)/gm, (_, at) => (at ? `${at},` : ','))],
    ['the header repeated', CSV.replace('s2,', `${CSV.split('\n')[0]}\ns2,`)],
  ])('reads the same with %s', async (_, content) => {
    const { sessions, log, table } = await read(content);
    expect(sessions).toEqual(SESSIONS);
    expect([table.safe, log.vocabulary.featureNames, ...log.features.slice(0, 2)]).toEqual([true, ['price'], 1.5, 2.5]);
  });

  test('any texts, in rows of any order, come back as they were written', async () => {
    const text = fc.string({ unit: fc.constantFrom(...'ab",;\n\t|[é='), maxLength: 8 }).map((inner) => `(${inner}.`);
    const session = fc.tuple(text, fc.array(fc.tuple(text, fc.boolean(), fc.nat()), { minLength: 2, maxLength: 5 }));
    const delimiters = fc.constantFrom(',', ';', '\t');
    const property = fc.asyncProperty(fc.array(session, { minLength: 1 }), delimiters, async (log, delimiter) => {
      log[0][1][0][1] = false;
      const rows = log.flatMap(([query, shown], id) =>
        shown.map(([d, click, key], k) => [key, id, query, d, k + 1, +click]),
      );
      const data = rows.sort((a, b) => a[0] - b[0]).map((row) => row.slice(1));
      const content = Papa.unparse({ fields: HEADER.split(','), data }, { delimiter });
      const expected = log.map(([query, shown]) => `${query}: ${shown.map(([d, c]) => d + (c ? '*' : '')).join(' ')}`);
      expect((await sessionsIn(content, { chunkSize: 64 })).sort()).toEqual(expected.sort());
    });
    await fc.assert(property, { seed: 2, numRuns: 150 });
  });

  test.each([
    ['clicked_at', '', '2026-03-01 10:00'],
    ['clicked_doc_id', '8', '8'],
    ['click', '-1', '1'],
  ])('a join may mark the click in %s', async (name, skipped, clicked) => {
    const content = lines(`session,query,doc,rank,${name}`, `1,q,7,1,${skipped}`, `1,q,8,2,${clicked}`);
    expect(await sessionsIn(content)).toEqual(['q: 7 8*']);
  });

  test.each([1, 3])('a search goes on over its pages, where the second starts at rank %i', async (rank) => {
    const content = lines(`${HEADER},page`, '1,q,a,1,1,1', '1,q,b,2,0,1', `1,q,c,${rank},0,2`, `2,q,d,${rank},1,2`);
    expect(await sessionsIn(content)).toEqual(['q: a* b c', 'q: _ _ d*']);
  });

  test.each([
    ['a short line and a long one', ['x,q,a,1', '0,y,q,a,1,0'], { [BAD_LINE]: 2 }, []],
    ['a blank row', [',,,,'], {}, []],
    ['the header again', [HEADER], { 'repeated headers, left out': 1 }, []],
    ['spaces and quotes', ['x," q, r",a ,1,1'], { 'cells with spaces around them, trimmed': 2 }, ['q, r: a*']],
  ])('far down a file of even lines, %s is read as at its top', async (_, odd, expected, last) => {
    const rows = Array.from({ length: 5000 }, (_, k) => `${k},q,a,1,${k % 2}`);
    const { sessions, report } = await read(table(...rows, ...odd));
    expect([sessions.slice(5000), report]).toEqual([last, expected]);
  });

  test('a stray rank is a bad line', async () => {
    const { sessions, oddities } = await read(table('1,q,a,1,1', '1,q,b,999999,0', '1,q,c,2,0'));
    expect([sessions, oddities]).toMatchObject([['q: a* c'], [{ kind: BAD_LINE, examples: [{ line: 3 }] }]]);
  });

  test('one dirty cell keeps its feature column, and many are reported', async () => {
    const content = (second) =>
      lines(
        `${HEADER},bm25`,
        '1,q,a,1,1,n.a.',
        `1,q,b,2,0,${second}`,
        ...[3, 4, 5].map((k) => `1,q,d${k},${k},0,${k}`),
      );
    expect([...(await read(content(2))).log.features]).toEqual([NaN, 2, 3, 4, 5]);
    expect((await read(content('?'))).oddities).toMatchObject([{ examples: [{ detail: 'bm25' }] }]);
  });

  test("Spark's quote may first appear far down, and a backslash before a closing quote stays text", async () => {
    const rows = Array.from({ length: 1200 }, (_, k) => `${k},q,a,1,${k % 2}`);
    const sessions = await sessionsIn(table(...rows, 'x,"27\\" screen, flat",a,1,0', 'y,"C:\\",a,1,0'));
    expect(sessions.slice(-2)).toEqual(['27" screen, flat: a', 'C:\\: a']);
  });

  test('stray quotes stay in their own rows', async () => {
    const content = table('1,"best" pizza,a,1,0', '2,"open,a,1,1', '3,tv 50",a,1,0', '4,plain,a,1,1');
    expect(await sessionsIn(content)).toEqual(['"best" pizza: a', '"open: a*', 'tv 50": a', 'plain: a*']);
  });

  test('a bad row is named by its line, and leaves a gap', async () => {
    const { sessions, oddities } = await read(
      table('1,"two\nlines",a,1,0', '2,q,a,1,1', '2,q,b,2,maybe', '2,q,c,3,0', '2,q,d,e,4,0'),
    );
    expect(sessions).toEqual(['two\nlines: a', 'q: a* _ c']);
    expect(oddities).toMatchObject([{ kind: BAD_LINE, examples: [{ line: 5 }, { line: 7 }] }]);
  });

  test.each([
    ['another query', ['1,q,a,1,1', '1,r,b,1,0'], ['q: a*', 'r: b']],
    ['the same search again', ['1,q,a,1,1', '1,q,b,2,0', '1,q,a,1,0', '1,q,b,2,1'], ['q: a* b', 'q: a b*']],
    ['a longer second list', ['1,q,a,1,1', '1,q,b,1,0', '1,q,c,2,0'], ['q: a*', 'q: b c']],
    ['a row for each click', ['1,q,a,1,1', '1,q,a,1,1', '1,q,b,2,0'], ['q: a* b']],
    ['events', ['1,q,a,1,impression', '1,q,b,2,impression', '1,q,b,2,click'], ['q: a b*']],
    ['a click event on every result', ['1,q,a,1,impression', '1,q,a,1,click', '2,q,a,1,impression'], ['q: a*', 'q: a']],
    ['two lists sorted by rank', ['1,q,a,1,1', '1,q,b,1,0', '1,q,c,2,0', '1,q,d,2,0'], ['q: a* c', 'q: b d']],
  ])('one session id may cover %s', async (_, rows, expected) => {
    expect(await sessionsIn(table(...rows))).toEqual(expected);
  });

  test('ids may repeat across files, and a session may be spread over them', async () => {
    const first = table('1,q,a,1,1', '1,q,b,2,0', '2,q,b,2,0');
    expect(await sessionsIn([first, table('1,q,a,1,0', '1,q,b,2,0', '2,q,c,1,1')])).toEqual([
      'q: a* b',
      'q: c* b',
      'q: a b',
    ]);
    expect(await sessionsIn([first, lines('2,q,c,1,1', '3,r,e,1,0')])).toEqual(['q: a* b', 'q: c* b', 'r: e']);
  });

  test('without sessions or ranks the order of the rows decides, and the guess is marked', async () => {
    const unnamed = await read(lines('query,doc,rank,click', 'q,a,1,1', 'q,b,2,0', 'r,a,1,0', 'q,b,1,0', 'q,a,2,0'));
    expect([unnamed.sessions, unnamed.table.safe]).toEqual([['q: a* b', 'r: a', 'q: b a'], false]);
    const unranked = await read(lines('session,query,doc,click', '1,q,b,0', '1,q,a,1'));
    expect([unranked.sessions, unranked.table.safe]).toEqual([['q: b a*'], false]);
  });

  test('counts, grades, vertical flags and repeated clicks are read', async () => {
    const { sessions, log, report } = await read(
      lines(`${HEADER},count,grade,is_vertical`, '1,q,a,1,3,"1,200",VITAL,no', '1,q,b,2,0,"1,200",,yes'),
    );
    expect([sessions, [...log.vocabulary.pairGrade], [...log.vertical]]).toEqual([['q: a* b x1200'], [3, NaN], [0, 1]]);
    expect(report).toEqual({ [REPEATED_CLICK]: 2, 'columns read as the number of equal sessions': 1 });
  });

  test('features leave out ids and outcomes unless chosen, and follow their rows', async () => {
    const content = lines(
      `${HEADER},bm25,userId,booking_bool,dwell_time,title`,
      '1,q,b,2,0,,5,0,0,x',
      '1,q,a,1,1,0.5,5,1,9,y',
    );
    const { log, oddities } = await read(content);
    expect([log.vocabulary.featureNames, [...log.features]]).toEqual([['bm25'], [0.5, NaN]]);
    expect(oddities[0].examples[0].detail).toBe('booking_bool, dwell_time');
    expect([...(await read(content, { features: ['dwell_time', 'BM25'] })).log.features]).toEqual([9, 0.5, 0, NaN]);
  });

  test('JSON keeps long ids, and may nest, hold NaN or come from OpenSearch', async () => {
    const row = (id, rank) =>
      `{"_source":{"session":1,"query":"q","doc":${id},"at":{"position":${rank}},"click":${rank - 1},"f":NaN}}`;
    const rows = [row('12345678901234567891', 1), row('12345678901234567892', 2)];
    for (const content of [lines(...rows), `[${rows}]`, `{"took":1,"hits":{"hits":[${rows}]}}`]) {
      expect(await sessionsIn(content)).toEqual(['q: 12345678901234567891 12345678901234567892*']);
    }
  });
});

describe('a row per session', () => {
  test.each([
    ['JSON', 'query\tdocs\tclicks', 'q\t["a", "b,c"]\t[false, true]', 'q: a b,c*'],
    ['NumPy', 'query,results,clicks', "q,['a' 'b'],[0 1]", 'q: a b*'],
    ['PostgreSQL', 'query,doc_ids,clicks', 'q,"{007,""b c""}","{f,t}"', 'q: 007 b c*'],
    ['bars', 'query,documents,clicks,count', 'q,a|b,0|1,7', 'q: a b* x7'],
    ['commas', 'query;documents;clicks', 'q;a,b;1,0', 'q: a* b'],
    ['ranks', 'query;documents;ranks;clicks', 'q;[a,b];[3,1];[1,0]', 'q: b _ a*'],
    ['clicked ids', 'query,shown_items,clicked_items', 'q,1 0 5,5', 'q: 1 0 5*'],
    ['clicked ranks', 'query;results;click_positions', 'q;[a,b,c];[2]', 'q: a b* c'],
    ['no header', 'x y\t[1, 2]\t[1, 0]\t2', 'q\t[3, 4]\t[0, 1]\t3', 'q: 3 4* x3'],
    [
      'objects',
      '{"query":"q","results":null}',
      '{"query":"q","results":[{"doc":1,"pos":2,"click":1},{"doc":2,"pos":1,"click":0}]}',
      'q: 2 1*',
    ],
    ['CLAX', '{"query_doc_ids":[1],"clicks":[0]}', '{"query_doc_ids":[7,8],"clicks":[0,1]}', ': 7 8*'],
  ])('reads lists written as %s', async (_, first, row, expected) => {
    expect((await sessionsIn(lines(first, row))).at(-1)).toBe(expected);
  });

  test('a list that is cut short is a bad line', async () => {
    const { sessions, report } = await read(
      lines('query;docs;clicks', 'q;[a,b];[0,1]', 'q;[a,b];[1,1]', 'q;[a,b];[1]', 'q;[1 ... 9];[0 ... 1]'),
    );
    expect([sessions.length, report]).toEqual([2, { [BAD_LINE]: 2 }]);
  });
});

describe('the mapping', () => {
  const ODD = lines('a,b,c,d,e', '1,q,x,1,0', '1,q,y,2,1');
  const columns = { session: 'a', query: 'B', document: '3', rank: 'd', click: 'e' };

  test('is asked for with a preview and the flags, and then obeyed', async () => {
    const error = await read(ODD).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(MappingNeeded);
    expect(error.message).toMatch(/--document-column.*--click-column.*"a", "b"/);
    expect(structuredClone(error.table)).toMatchObject({
      safe: false,
      rows: [['1', 'q', 'x', '1', '0'], expect.anything()],
    });
    expect(await read(ODD, { columns })).toMatchObject({ sessions: ['q: x y*'], table: { safe: true }, oddities: [] });
    await expect(read(ODD, { columns: { ...columns, click: 'z' } })).rejects.toThrow('There is no column "z"');
  });

  test.each([
    ['clicks alone', lines('query,doc,position', 'q,a,3'), 'Log every result'],
    ['only clicked rows', table('1,q,a,3,1', '2,q,b,1,1'), 'Log every result'],
    [
      'an id for each row',
      table(...Array.from({ length: 20 }, (_, k) => `${k},q,d,${(k % 4) + 1},0`)),
      'single result',
    ],
  ])('a table of %s is refused with the cause', async (_, content, cause) => {
    await expect(read(content)).rejects.toThrow(cause);
  });

  test('a sheet can be chosen', async () => {
    expect((await read(fixture('results.xlsx'))).table).toMatchObject({ sheet: 'Clicks', sheets: ['Notes', 'Clicks'] });
    await expect(read(fixture('results.xlsx'), { sheet: 'June' })).rejects.toThrow('one of Notes, Clicks');
  });
});
