import { expect, test } from 'vitest';
import { buildLog, LogBuilder } from '../../src/log/builder.ts';
import { documentText, queryText } from '../../src/log/click-log.ts';
import { withoutRegions } from '../../src/log/dictionary.ts';
import { statisticsOf } from '../../src/log/statistics.ts';
import { range, sum } from '../../src/util/math.ts';
import { binomial, seeded, shuffle } from '../../src/util/random.ts';
import { split } from '../logs.ts';

const random = seeded(3);
const sessions = range(500).map(() => ({
  query: `q${Math.floor(random() * 5)}`,
  documents: shuffle(['a', 'b', 'c'], random),
  clicks: range(3).map(() => Number(random() < 0.3)),
}));

/** Each distinct session as text, with its count. */
function contents(log, part) {
  const lines = range(part.rows).map((row) => {
    const results = range(part.start[row + 1] - part.start[row]).map((k) => part.start[row] + k);
    return `${queryText(log, part.query[row])} ${results.map((i) => documentText(log, part.pair[i]) + part.click[i]).join('')} ×${part.count[row]}`;
  });
  return lines.sort();
}

test('a random split holds out exactly its share, and loses no click', () => {
  const { train, test } = split(buildLog(sessions));
  expect([sum(train.count), sum(test.count)]).toEqual([400, 100]);
  expect(statisticsOf(train).clicks + statisticsOf(test).clicks).toBe(sum(sessions.flatMap(({ clicks }) => clicks)));
});

test("it depends on the seed, but not on the file's order or on rows merged before", () => {
  const heldOut = (rows, seed = 1) => contents(buildLog(rows), split(buildLog(rows), { seed }).test);
  const counted = new Map();
  for (const key of sessions.toReversed().map((session) => JSON.stringify(session)))
    counted.set(key, (counted.get(key) ?? 0) + 1);
  expect(heldOut([...counted].map(([key, count]) => ({ ...JSON.parse(key), count })))).toEqual(heldOut(sessions));
  expect(heldOut(sessions, 2)).not.toEqual(heldOut(sessions));
});

test('huge counts are split in proportion', () => {
  const log = buildLog(
    [0, 1].map((click) => ({ query: 'q', documents: ['a'], clicks: [click], count: click ? 1e9 : 3e9 })),
  );
  const { sessions, clicks } = statisticsOf(split(log).test);
  expect(sessions).toBe(8e8);
  expect(clicks / sessions).toBeCloseTo(0.25, 3);
});

test.each([
  [20, 0.3],
  [5000, 0.001],
  [5000, 0.4],
])('binomial draws of %d at %d have its mean and variance', (trials, chance) => {
  const draws = range(20_000).map(() => binomial(random, trials, chance));
  expect(sum(draws) / draws.length / (trials * chance)).toBeCloseTo(1, 1);
  expect(
    sum(draws.map((draw) => (draw - trials * chance) ** 2)) / draws.length / (trials * chance * (1 - chance)),
  ).toBeCloseTo(1, 1);
});

const rows = [
  { query: 'p', documents: ['a', 'b'], clicks: [0, 1], count: 2 },
  { query: 'p', documents: ['a'], clicks: [0] },
  { query: 'r', documents: ['a', 'b'], clicks: [1, 0] },
  { query: 'p', documents: ['b', 'a'], clicks: [1, 0] },
];

test.each([
  [{ split: 'order', testShare: 0.4 }, ['p a0 ×1', 'p a0b1 ×2'], ['p b1a0 ×1', 'r a1b0 ×1']],
  [{ split: 'order', testShare: 0.4, dropUnseenQueries: true }, ['p a0 ×1', 'p a0b1 ×2'], ['p b1a0 ×1']],
  [{ split: 'order', depth: 1 }, ['p a0 ×3', 'r a1 ×1'], ['p b1 ×1']],
  [{ split: 'order', depth: 1, dropClickless: true }, ['r a1 ×1'], ['p b1 ×1']],
  [{ split: 'order', minLength: 2, minQuerySessions: 2 }, ['p a0b1 ×2'], ['p b1a0 ×1']],
])('%j keeps the sessions it should', (settings, train, test) => {
  const log = buildLog(rows);
  const parts = split(log, settings);
  expect([contents(log, parts.train), contents(log, parts.test)]).toEqual([train, test]);
});

test('a test file is held out whole, and filters that leave nothing say so', () => {
  const builder = new LogBuilder();
  rows.forEach((row, index) => (index === 1 && builder.beginTest(), builder.add(row)));
  const log = builder.finish();
  expect(contents(log, split(log).train)).toEqual(['p a0b1 ×2']);
  expect(sum(split(log).test.count)).toBe(3);
  expect(() => split(log, { minLength: 3 })).toThrow('no session to train on');
});

test('regions can be pooled, or one picked', () => {
  const log = buildLog(['1', '2', '2'].map((region) => ({ ...rows[3], region })));
  const all = (pooled) => contents(pooled, split(pooled, { testShare: 0 }).train);
  expect(all(withoutRegions(log))).toEqual(['p b1a0 ×3']);
  expect(all(withoutRegions(log, '2'))).toEqual(['p b1a0 ×2']);
  expect(() => withoutRegions(log, '9')).toThrow('no region "9"');
});
