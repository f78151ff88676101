import fc from 'fast-check';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { seeded } from '../../bench/generators/random.mjs';
import { InputError } from '../../src/util/errors.ts';
import { lines, read } from './read.ts';
import { SHAPES } from './shapes.ts';

const RUNS = Number(process.env.FUZZ_RUNS ?? 3);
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

const tally = { neutral: { right: 0, asks: 0, wrong: 0 }, misleading: { right: 0, asks: 0, wrong: 0 } };

test.each(Object.keys(SHAPES))(
  '%s, renamed and among decoys, reads right or asks',
  async (shape) => {
    for (const seed of fc.sample(fc.noBias(fc.nat()), { seed: SEED + shape.length, numRuns: RUNS })) {
      for (const [names, counts] of Object.entries(tally)) {
        const { random } = seeded(seed);
        const log = logOf(random);
        const mix = random() < 0.5 ? (rows) => rows : (rows) => shuffled(rows, random);
        const got = await read(disguised(SHAPES[shape](log, mix), names === 'misleading', random)).catch((error) => {
          if (!(error instanceof InputError)) throw error;
        });
        // Where every name is a known one, the question is a warning at the top of each result.
        if (!got || got.alarms.some((alarm) => alarm.includes('-column'))) {
          counts.asks++;
          continue;
        }
        const expected = log.map(
          ({ query, results }) =>
            `${query}: ${results.map(({ document, clicked }) => document + (clicked ? '*' : '')).join(' ')}`,
        );
        const sessions = got.sessions.map((text) => text.replace(/^.*(?=: )/, queryIn));
        const isRight = sessions.sort().join() === expected.sort().join();
        counts[isRight ? 'right' : 'wrong']++;
        expect.soft(isRight, `seed ${seed}, ${names}: ${JSON.stringify(got.table.columns)}`).toBe(true);
      }
    }
  },
  600_000,
);

test('asking is not the usual way out', () => {
  if (process.env.FUZZ_RUNS) console.info(tally);
  expect(tally.neutral.right).toBeGreaterThan(2 * tally.neutral.asks);
  expect(tally.misleading.right).toBeGreaterThan(tally.misleading.asks / 2);
});
