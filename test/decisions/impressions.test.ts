import { describe, expect, test } from 'vitest';
import { withVariance } from '../../src/evaluate/gain.ts';
import { changeBy, varianceOfGain } from '../../src/evaluate/offline/change.ts';
import { fixedLists } from '../../src/evaluate/offline/proposals.ts';
import { evaluate, fixes, judgments, readLog } from '../../src/library/index.ts';
import { unwrapLog } from '../../src/library/logs.ts';
import { range, sum } from '../../src/util/math.ts';
import { logOf, whole } from '../logs.ts';
import { example, exactLog, LOOKS, ranking } from './shop.ts';

const USERS = { examination: LOOKS, isKnown: [true, true, true], varianceOf: () => 0 };

/** The change as a share of the clicks, where the one query shows this list of its pairs. */
function changeTo(list, users, sessions) {
  const attraction = new Float64Array(sessions.vocabulary.pairs);
  const change = changeBy({ attraction, ...users }, sessions, {
    pair: fixedLists(sessions, () => list),
    newQueries: [],
    newDocuments: [],
  });
  const clicks = sum(change.clicks);
  return withVariance(sum(change.gain) / clicks, varianceOfGain(change) / clicks ** 2);
}

test.each([true, false])(
  'a fixed order gets no credit for what the ranker knew, whether a check found that (%s) or not',
  (rankerAdapts) => {
    // Half of the users want a and half b, and each finds theirs on top.
    const log = exactLog(
      ['q', { a: 0.8, b: 0.2, c: 0.4 }, { abc: 4000 }],
      ['q', { a: 0.2, b: 0.8, c: 0.4 }, { bac: 4000 }],
    );
    // The logged lists get 1 click. Under a, b, c the second half get 0.2 + 0.4 + 0.1. Totals would say that nothing changes.
    expect(changeTo([0, 1, 2], { ...USERS, rankerAdapts }, whole(unwrapLog(log))).value).toBeCloseTo(1.7 / 2 - 1, 3);
  },
);

describe('however large the log, the interval allows for', () => {
  test('a result that was never shown and attracts a third less than those that were', async () => {
    const log = exactLog(['mug', { a: 0.3, b: 0.3, c: 0.3 }, { abc: 8e6, bac: 1e6, acb: 1e6 }]);
    const { change } = await evaluate(log, ranking({ mug: 'abx' }));
    expect(change.value).toBeCloseTo(0, 2);
    expect(change.low).toBeLessThan((0.25 * -0.1) / (1.75 * 0.3));
  });

  test('a result that an adaptive ranker left out, where it attracts a third less than at the bottom of a list', () => {
    const shown = { a: 0.3, b: 0.3, c: 0.3, d: 0.3 };
    const sessions = whole(unwrapLog(exactLog(['q', shown, { abc: 1e7, abd: 1e7 }])));
    expect(changeTo([0, 1, 2], { ...USERS, rankerAdapts: true }, sessions).low).toBeLessThan(
      (0.25 * -0.1) / (1.75 * 0.3) / 2,
    );
  });

  test('satisfaction that is estimated a quarter too low', () => {
    // A click ends the search eight times in ten. a attracts 0.2 and b 0.6, and both ranks are looked at.
    const patterns = { '00': 0.8 * 0.4, '01': 0.8 * 0.6, 10: 0.2 * (1 - 0.2 * 0.6), 11: 0.2 * 0.2 * 0.6 };
    const sessions = whole(
      logOf(...Object.entries(patterns).map(([clicks, share]) => ['ab', clicks, { count: Math.round(1e8 * share) }])),
    );
    const users = { ...USERS, examination: [1, 1], attraction: [0.2, 0.6], satisfaction: Float64Array.of(0.8, 0.6) };
    // Either order gets 0.2 + 0.6 - 0.8 × 0.2 × 0.6 clicks.
    const { value, low } = changeTo([1, 0], users, sessions);
    expect([value > 0.005, low < value - 0.002]).toEqual([true, true]);
  });
});

describe('scores for each search', async () => {
  // Even searches want a and odd ones b, and the logged order knows nothing of that. Clicks are exactly as expected.
  const searches = range(2400).map((search) => {
    const [wanted, order] = ['ab'[search % 2], search % 4 < 2 ? 'ab' : 'ba'];
    const chances = [...order].map((id, k) => (id === wanted ? 0.8 : 0.2) * LOOKS[k]);
    const draws = [Math.floor(search / 4) % 10, Math.floor(search / 40) % 10];
    return {
      id: `s${search}`,
      wanted,
      order,
      clicks: chances.map((chance, k) => Number(draws[k] < 10 * chance - 0.5)),
    };
  });
  const rows = searches.flatMap(({ id, order, clicks }) =>
    [...order].map((own, k) => `${id},q,${own},${k + 1},${clicks[k]}\n`),
  );
  const text = `search_id,query,doc_id,position,click\n${rows.join('')}`;
  const log = await readLog(text);
  const scores = (header, keys) =>
    `${header},doc_id,score\n${searches.flatMap((own) => [...'ab'].map((id) => `${keys(own)},${id},${Number(id === own.wanted)}\n`)).join('')}`;

  test.each([
    ['search_id,query', ({ id }) => `${id},q`],
    ['request_id', ({ id }) => id],
  ])('by %s get the credit for knowing each search', async (header, keys) => {
    const { change, results } = await evaluate(log, scores(header, keys));
    expect([change.value, results]).toEqual([expect.closeTo(0.9 / 0.75 - 1, 3), 'reorder']);
  });

  test('that the log has no ids for are refused', async () => {
    await expect(
      evaluate(
        log,
        scores('search_id,query', ({ id }) => `other ${id},q`),
      ),
    ).rejects.toThrow(/lacks most of its search ids/);
  });
});

test('every fix puts its results in the order of the default judgments', async () => {
  const shop = await readLog(example('searches.csv.gz'));
  const ratings = new Map(
    (await judgments(shop)).map(({ query, document, rating }) => [`${query} ${document}`, rating]),
  );
  const { queries } = await fixes(shop, { limit: 1000 });
  expect(queries.length).toBeGreaterThan(50);
  for (const { query, order } of queries) {
    const own = order.map((document) => ratings.get(`${query} ${document}`));
    expect(own).toEqual(own.toSorted((a, b) => b - a));
  }
});
