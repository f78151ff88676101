import fc from 'fast-check';
import Papa from 'papaparse';
import { describe, expect, test } from 'vitest';
import { BAD_LINE, REPEATED_CLICK, REPEATED_DOCUMENT, UNSHOWN_CLICK } from '../../src/log/report.ts';
import { fixture, lines, read, SESSIONS, tsv } from './read.ts';

describe('clickmodels TSV', () => {
  test('quotes in a query are text, and swallow no line', async () => {
    const queries = ['"best" pizza', '"open', '"whole"', '__proto__', '=1+1', '<img onerror=alert(1)>'];
    const { sessions } = await read(lines(...queries.map((query) => tsv(query, ['d'], [1]))));
    expect(sessions).toEqual(queries.map((query) => `${query}: d*`));
  });

  test.each(['\t', ',', ';'])('saved from a spreadsheet with %j, it reads the same', async (delimiter) => {
    const rows = `${fixture('clickmodels.tsv')}${tsv('"best" pizza', ['d'], [1])}`.split('\n');
    const saved = Papa.unparse(
      rows.map((row) => row.replace('0.25', '0,25').split('\t')),
      { delimiter },
    );
    const { sessions, log } = await read(saved);
    expect(sessions).toEqual([...SESSIONS, '"best" pizza: d*']);
    expect(log.intent[0]).toBe(0.25);
  });

  test('the extended form keeps gaps and vertical flags, and ignores keys that are no ranks', async () => {
    const { sessions, log } = await read('1\tq\t0\t1\t{"2":"c","0":"a","x":"y"}\t{"2":true}\t{"2":1,"p":1}');
    expect([sessions, [...log.vertical]]).toEqual([['q: a _ c*'], [0, 1]]);
  });

  test('each oddity is counted, with its line', async () => {
    const { sessions, oddities } = await read(
      lines(
        tsv('q', ['a', 'b'], [3, 0, 0]),
        tsv('q', ['a', 'a'], [0, 0]),
        tsv('q', ['a', 'b'], [0, 0, 1]),
        tsv('short', ['a', 'b'], [1]),
        tsv('negative', ['a'], [-1]),
        tsv('null', [null], [1]),
        tsv('cut', ['a'], [1]).slice(0, -1),
      ),
    );
    expect(sessions).toEqual(['q: a* b', 'q: a a', 'q: a b']);
    expect(oddities.map(({ kind, count, examples }) => [kind, count, examples.map(({ line }) => line)])).toEqual([
      [REPEATED_CLICK, 2, [1]],
      [REPEATED_DOCUMENT, 1, [2]],
      [UNSHOWN_CLICK, 1, [3]],
      [BAD_LINE, 4, [4, 5, 6, 7]],
    ]);
  });

  test('Python lists and long numbers are read exactly', async () => {
    const { sessions } = await read(
      lines("1\tq\t0\t0\t['a', u'b']\t[False, True]\t[0, 1]", '1\tq\t0\t0\t[12345678901234567891]\t[]\t[1.0]'),
    );
    expect(sessions).toEqual(['q: a b*', 'q: 12345678901234567891*']);
  });

  test('any documents come back as JSON.stringify wrote them', async () => {
    const id = fc.oneof(fc.string({ minLength: 1 }), fc.string({ minLength: 1, unit: 'grapheme' }));
    const session = fc.array(fc.tuple(id, fc.nat(12)), { minLength: 1 });
    const property = fc.asyncProperty(fc.array(session, { minLength: 1 }), async (log) => {
      const text = lines(
        ...log.map((shown) =>
          tsv(
            'q',
            shown.map(([d]) => d),
            shown.map(([, clicks]) => clicks),
          ),
        ),
      );
      const expected = log.map((shown) => `q: ${shown.map(([d, clicks]) => d + (clicks ? '*' : '')).join(' ')}`);
      expect((await read(text)).sessions).toEqual(expected);
    });
    await fc.assert(property, { seed: 1, numRuns: 150 });
  });
});

describe('regions', () => {
  const LOG = lines(tsv('q', ['a'], [1], '1'), tsv('q', ['a', 'b'], [0, 1], '2.0'), tsv('r', ['c'], [0], '2'));

  test('are kept apart, pooled, or picked', async () => {
    const apart = await read(LOG);
    expect([apart.log.vocabulary.queries, apart.log.regions]).toEqual([3, ['1', '2']]);
    const pooled = await read(LOG, { regions: 'pool' });
    expect([pooled.log.vocabulary.pairs, pooled.log.regions, pooled.regions]).toEqual([3, [''], ['1', '2']]);
    const one = await read(LOG, { test: LOG, regions: { only: '2' } });
    expect(one.sessions).toEqual(['q: a b*', 'r: c', 'q: a b*', 'r: c']);
    expect([one.log.firstTestRow, one.log.regions]).toEqual([2, ['2']]);
  });

  test('an unknown one is refused with those there are', async () => {
    await expect(read(LOG, { regions: { only: '9' } })).rejects.toThrow('The log has "1", "2"');
  });
});

describe('Yandex', () => {
  const tabbed = (...rows) => lines(...rows).replaceAll(' ', '\t');

  test('a click belongs to the latest list of its session that shows the document', async () => {
    const { sessions, report } = await read(
      tabbed(
        '1 0 C a',
        '1 1 Q x 0.0 a b',
        '2E+0 1e+0 Q z 0 a',
        '1 2 Q y 0 b c  ',
        '1 3 C a  ',
        '1 4 C b',
        '1 5 C b',
        '1 6 C e',
      ),
    );
    expect(sessions).toEqual(['x: a* b', 'z: a', 'y: b* c']);
    expect(report).toEqual({ [UNSHOWN_CLICK]: 2, [REPEATED_CLICK]: 1 });
  });

  test('personalized clicks go to the list they name, and withheld lists are left out', async () => {
    const { sessions, report } = await read(
      tabbed('1 M 3 9', '1 0 Q 0 7 1,2 a,1 b,1', '1 5 Q 1 8 3 a,1 c,2', '1 9 C 0 a', '1 12 T 2 9 4 d,1 e,1'),
    );
    expect(sessions).toEqual(['7: a* b', '8: a c']);
    expect(Object.values(report)).toEqual([1]);
  });
});
