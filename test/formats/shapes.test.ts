import fc from 'fast-check';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { read } from './read.ts';
import { SHAPES, totalsOf } from './shapes.ts';

// A line break beside a comma can make two lines that each look like a row, and those are read as rows.
const text = fc
  .string({ unit: fc.constantFrom(...'ab ",;\n\t|é=&'), maxLength: 4 })
  .filter((inner) => !(inner.includes('\n') && inner.includes(',')))
  .map((inner) => `x${inner}.`);
const result = fc.record({ document: fc.oneof(text, fc.constantFrom('007', '7', 'a', 'b')), clicked: fc.boolean() });
const search = fc.record({
  user: fc.constantFrom('u1', 'u2', 'u3'),
  query: fc.oneof(text, fc.constantFrom('red mug', 'lamp')),
  results: fc.uniqueArray(result, { minLength: 3, maxLength: 6, selector: ({ document }) => document }),
});
const logs = fc.array(search, { minLength: 2, maxLength: 12 }).map((searches) =>
  searches.map((one, k) => ({
    ...one,
    id: `s${k}`,
    time: Date.UTC(2025, 2, 1) + 3_600_000 * k,
    // A log without any click, or of nothing else, is refused.
    results: one.results.map((own, rank) => (k || rank > 1 ? own : { ...own, clicked: !rank })),
  })),
);
const mixers = fc.option(fc.infiniteStream(fc.nat())).map(
  (keys) => (rows) =>
    keys
      ? rows
          .map((row) => [keys.next().value, row])
          .sort(([a], [b]) => a - b)
          .map(([, row]) => row)
      : rows,
);

test.each(Object.keys(SHAPES))('any log, written as %s, reads back as it was', async (shape) => {
  const property = fc.asyncProperty(logs, mixers, async (log, mix) => {
    const expected = log.map(
      ({ query, results }) =>
        `${query}: ${results.map(({ document, clicked }) => document + (clicked ? '*' : '')).join(' ')}`,
    );
    expect((await read(SHAPES[shape](log, mix))).sessions.sort()).toEqual(expected.sort());
  });
  await fc.assert(property, { seed: 12, numRuns: Number(process.env.FUZZ_RUNS ?? 25) });
});

test('any totals read back as they were', async () => {
  const property = fc.asyncProperty(logs, async (log) => {
    const totals = totalsOf([...log, ...log]);
    const expected = totals.flatMap(({ query, doc_id: document, position, impressions, clicks }) =>
      [
        ['*', clicks],
        ['', impressions - clicks],
      ]
        .filter(([, count]) => count)
        .map(([mark, count]) => `${query}: ${'_ '.repeat(position - 1)}${document}${mark} x${count}`),
    );
    expect((await read(Papa.unparse(totals))).sessions).toEqual(expected);
  });
  await fc.assert(property, { seed: 13, numRuns: 25 });
});
