import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { seeded } from '../../bench/generators/random.mjs';
import { InputError } from '../../src/util/errors.ts';
import { lines, read } from './read.ts';
import { SHAPES } from './shapes.ts';

const RUNS = Number(process.env.FUZZ_RUNS ?? 6);
const SEED = Number(process.env.FUZZ_SEED ?? 31);
const MISLEADING = (
  'search_id session_id query doc_id item_id url position rank clicked click clicked_item_id user_id timestamp ' +
  'results page event label title id type'
).split(' ');

const shuffled = (items, random) =>
  items
    .map((item) => [random(), item])
    .sort(([a], [b]) => a - b)
    .map(([, item]) => item);

/** Each query has its own documents, and users look less at low ranks. */
function logOf(random) {
  const below = (count) => Math.floor(random() * count);
  const idOf = [(k) => `P${100 + k}`, (k) => String(5000 + 7 * k), (k) => `example.org/${k}`][below(3)];
  const queries = ['red mug', 'lamp', 'oak shelf', 'wool rug', 'tv', 'linen sheet set'].slice(below(3));
  return Array.from({ length: 120 }, (_, k) => {
    const query = below(queries.length);
    const documents = shuffled([0, 1, 2, 3, 4, 5, 6], random).slice(0, 3 + below(4));
    return {
      id: `s${k}`,
      user: `u${below(30)}`,
      time: Date.UTC(2025, 2, 1) + 3_600_000 * k,
      query: queries[query],
      results: documents.map((document, rank) => ({
        document: idOf(10 * query + document),
        clicked: random() < 0.55 / (rank + 1),
      })),
    };
  });
}

const DECOYS = {
  constant: () => 'search_results',
  zero: () => 0,
  counter: (row) => row + 1,
  score: (_, random) => random().toFixed(4),
  amount: (_, random) => Math.floor(random() * 900),
  token: (_, random) => `e${random().toString(36).slice(2)}`,
  flag: (_, random) => Number(random() < 0.3),
  colour: (_, random) => ['dark blue', 'green', 'red'][Math.floor(random() * 3)],
};

/** Gives the fields of each file other names and another order, and adds some that mean nothing. */
function disguised(files, isMisleading, random) {
  const freshNames = () => {
    const pool = isMisleading ? shuffled(MISLEADING, random) : [];
    const names = new Map();
    return (name) => names.get(name) ?? names.set(name, (random() < 0.7 && pool.pop()) || `f${names.size}`).get(name);
  };
  const shared = random() < 0.5 && freshNames();
  return files.map((text) => {
    const nameOf = shared || freshNames();
    const decoys = shuffled(Object.entries(DECOYS), random).slice(0, 3);
    const renamed = (value) =>
      Array.isArray(value)
        ? value.map(renamed)
        : value && typeof value === 'object'
          ? Object.fromEntries(Object.entries(value).map(([key, inner]) => [nameOf(key), renamed(inner)]))
          : value;
    const isJson = text.startsWith('{');
    const records = isJson
      ? text
          .trim()
          .split('\n')
          .map((line) => JSON.parse(line))
      : Papa.parse(text, { header: true }).data;
    const rows = records.map((record, row) =>
      renamed({ ...record, ...Object.fromEntries(decoys.map(([name, cellOf]) => [name, cellOf(row, random)])) }),
    );
    return isJson ? lines(...rows) : Papa.unparse(rows, { columns: shuffled(Object.keys(rows[0]), random) });
  });
}

/** A query that has lost its name may be read with the address around it. */
const queryIn = (text) => new URLSearchParams(/\?[^"]*/.exec(text)?.[0]).get('q') ?? text;

const tally = { neutral: [0, 0], misleading: [0, 0] };

test.each(Object.keys(SHAPES))('%s, renamed and among decoys, reads right or asks', async (shape) => {
  const property = fc.asyncProperty(fc.noBias(fc.noShrink(fc.nat())), async (seed) => {
    for (const names of ['neutral', 'misleading']) {
      const { random } = seeded(seed);
      const log = logOf(random);
      const mix = random() < 0.5 ? (rows) => rows : (rows) => shuffled(rows, random);
      const files = disguised(SHAPES[shape](log, mix), names === 'misleading', random);
      const got = await read(files).catch((error) => error);
      // Where every name is a known one, clicks that find no list are a warning at the top of each result.
      const asks =
        got instanceof InputError || got.alarms?.some((alarm) => /found no result.*--session-column/.test(alarm));
      tally[names][Number(Boolean(asks))]++;
      const dump = () => {
        const d = `/tmp/bad/${names[0]}-${shape.replace(/\W+/g, '_')}-${seed % 1000}`;
        files.forEach((t, k) => writeFileSync(`${d}.${k}`, t));
        return d;
      };
      if (process.env.SHOW && got instanceof InputError)
        console.log(
          'ASK',
          names,
          shape,
          got.message.slice(0, 210),
          dump(),
          process.env.SHOW > 1 ? files.map((text) => text.slice(0, 250)) : '',
        );
      if (asks) continue;
      if (got instanceof Error) throw got;
      const expected = log.map(
        ({ query, results }) =>
          `${query}: ${results.map(({ document, clicked }) => document + (clicked ? '*' : '')).join(' ')}`,
      );
      const sessions = got.sessions.map((text) => text.replace(/^.*(?=: )/, queryIn));
      const about = JSON.stringify([
        files.map((text) => text.slice(0, 330)),
        ...[got.table, got.table.clickTable].map((table) =>
          Object.entries(table?.columns ?? {})
            .filter(([, name]) => name)
            .join(' '),
        ),
      ]);
      if (process.env.SHOW && sessions.sort().join() !== expected.sort().join())
        console.log(
          'BAD',
          names,
          shape,
          sessions.length,
          dump(),
          sessions[0].slice(0, 60),
          got.alarms.map((a) => a.slice(0, 50)).join(),
          about.replaceAll('\\"', ''),
        );
      else expect(sessions.sort(), about).toEqual(expected.sort());
    }
  });
  await fc.assert(property, { seed: SEED + shape.length, numRuns: RUNS });
});

test('asking is not the usual way out', () => {
  if (process.env.SHOW) console.log('TALLY', JSON.stringify(tally));
  expect(tally.neutral[0]).toBeGreaterThan(2 * tally.neutral[1]);
  expect(tally.misleading[0]).toBeGreaterThan(tally.misleading[1] / 2);
});
