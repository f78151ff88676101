import { describe, expect, it } from 'vitest';
import { summarise } from '../../src/benches/rankers/comparison.ts';
import { ALGORITHMS } from '../../src/benches/rankers/contenders.ts';
import { metricsOfRanking } from '../../src/benches/rankers/metrics.ts';
import { isClearGap } from '../../src/evaluate/paired-test.ts';
import { metricsOfShuffle, randomOrder } from '../../src/benches/rankers/random-order.ts';
import { leadTest, testSetOf } from '../../src/benches/rankers/standings.ts';
import { testNote, verdictOf } from '../../src/benches/rankers/verdict.ts';
import { mean, range, sum } from '../../src/util/math.ts';
import { gaussian, seeded } from '../../src/util/random.ts';
import { datasetOf, expectClose, read, run } from './helpers.ts';

const even = (queries) => Array(queries).fill(1 / queries);
const shareOf = (trials, happens) => range(trials).filter(happens).length / trials;
/** A random order scores (1 + 1 / log2(3)) / 2 = 0.815 on each. */
const pairs = (queries) => datasetOf(Array(queries).fill([0, 1]));

/** From { contender: nDCG[seed][query] }. */
const summariesOf = (scores) =>
  summarise(
    Object.entries(scores).flatMap(([contender, bySeed]) =>
      bySeed.map((byQuery, seed) => ({ contender, seed, byQuery, metrics: { 'ndcg@10': mean(byQuery) } })),
    ),
  );

describe('the paired test', () => {
  // Ten gaps of centre ± 0.3 have the standard error 0.1.
  const around = (centre) => [range(10).map((query) => centre + (query % 2 ? 0.3 : -0.3))];

  it.each([
    [1, 2.262],
    [5, 3.25],
  ])('with %i comparisons turns at the t of %f from the tables, for 9 degrees of freedom', (comparisons, t) => {
    const isClear = (own) => isClearGap(around(own / 10), even(10), comparisons);
    expect([t - 0.01, t + 0.01, -t - 0.01].map(isClear)).toEqual([false, true, false]);
  });

  it('takes no lead from five queries, which agree by luck once in 16, nor one that does not show', () => {
    const isClear = (differing, gap) => isClearGap([range(20).map((query) => (query < differing) * gap)], even(20));
    expect([isClear(5, 0.4), isClear(6, 0.4), isClear(20, 0.0005)]).toEqual([false, true, false]);
  });

  const zipf = range(60).map((query) => 1 / (query + 1) ** 1.5);
  const worlds = [
    ['one seed', even(50), 1, 0],
    ['seeds that differ more than the queries’ means', even(50), 5, 0.05],
    ['a few frequent queries', zipf.map((count) => count / sum(zipf)), 1, 0],
  ];
  const clearShare = (lead, shares, seeds, bySeed) => {
    const random = seeded(1);
    return shareOf(1000, () => {
      const ofQueries = shares.map(() => lead + 0.1 * gaussian(random));
      const ofSeeds = range(seeds).map(() => bySeed * gaussian(random));
      return isClearGap(
        ofSeeds.map((own) => ofQueries.map((gap) => gap + own)),
        shares,
      );
    });
  };

  it.each(worlds)('with %s, seldom favours one of two equal rankers, and finds a better one', (_, ...world) => {
    // 2.5% in this direction, and two standard errors of 1,000 trials.
    expect(clearShare(0, ...world)).toBeLessThan(0.035);
    expect(clearShare(0.3, ...world)).toBeGreaterThan(0.9);
  });

  it('seldom lets the best of nine equal algorithms beat another, or a logging ranker as good', () => {
    const [random, test] = [seeded(2), testSetOf(pairs(40))];
    const ids = ALGORITHMS.map(({ id }) => id);
    const outcomes = range(300).map(() => {
      const draw = () => [range(40).map(() => 0.5 + 0.1 * gaussian(random))];
      const summaries = summariesOf(Object.fromEntries([...ids, 'logging'].map((id) => [id, draw()])));
      const [beats, best] = [leadTest(summaries, test), summaries.find((one) => one.contender !== 'logging').contender];
      return [ids.some((id) => beats(best, id)), beats(best, 'logging')];
    });
    for (const kind of [0, 1]) expect(shareOf(300, (trial) => outcomes[trial][kind])).toBeLessThan(0.06);
  });

  it('takes the lists of a query as one, weighted by their sessions', () => {
    const beats = (gapOf, logged) =>
      leadTest(
        summariesOf({ ipw: [range(200).map(gapOf)], naive: [Array(200).fill(0)] }),
        testSetOf({ ...pairs(200), logged: { count: Array(200).fill(1), ...logged } }),
      )('ipw', 'naive');
    const query = range(200).map((list) => list % 10);
    // t is 1 over the ten queries, and 4.7 if the lists were independent.
    const byQuery = (list) => (list % 2 ? 0.4 : -0.2);
    expect([beats(byQuery, { query }), beats(byQuery, {})]).toEqual([false, true]);
    // Each query has lists that gain 0.3 and as many that lose 0.1.
    const byList = (list) => (list < 100 ? 0.3 : -0.1);
    const count = range(200).map((list) => (list < 100 ? 1 : 9));
    expect([beats(byList, { query }), beats(byList, { query, count })]).toEqual([true, false]);
    // Nine queries gain, and one with most of the sessions loses.
    const butFirst = (list) => (list % 10 ? 0.3 : -0.1);
    const headed = range(200).map((list) => (list % 10 ? 1 : 50));
    expect([beats(butFirst, { query }), beats(butFirst, { query, count: headed })]).toEqual([true, false]);
  });

  it('gets a log’s queries, and each run’s score on each test list', async () => {
    const rows = range(200).flatMap((s) => [1, 2].map((k) => `${s},q${s % 50},d${k},${k},${k - 1},${s + k}`));
    const data = await read({ 'log.csv': `session,query,document,rank,click,price\n${rows.join('\n')}` });
    expect(testNote(testSetOf(data), 3)).toContain('over 10 test queries (40 lists) and 3 seeds');
    expectClose((await run(data, 'logging')).byQuery, Array(40).fill(1 / Math.log2(3)));
  });
});

describe('a random order', () => {
  const ordersOf = (items) =>
    items.length ? items.flatMap((item, at) => ordersOf(items.toSpliced(at, 1)).map((rest) => [item, ...rest])) : [[]];

  it.each([[[0, 1]], [[3, 0, 0.5, 1, 0, 2]]])('of the grades %j scores the mean over all orders', (grades) => {
    const all = ordersOf(grades).map((order) => metricsOfRanking(order, 4));
    const [names, exact] = [Object.keys(all[0]), metricsOfShuffle(grades, 4)];
    expect(Object.keys(exact)).toEqual(names);
    expectClose(
      Object.values(exact),
      names.map((name) => mean(all.map((metrics) => metrics[name]))),
    );
  });

  it('weighs a logged list by its count', () => {
    const data = {
      ...datasetOf([
        [0, 1],
        [1, 0, 0, 0],
      ]),
      logged: { count: [3, 1] },
    };
    expect(randomOrder(data, [0, 1]).metrics['precision@1']).toBeCloseTo((3 / 2 + 1 / 4) / 4, 12);
  });
});

describe('the verdict', () => {
  const test = testSetOf(pairs(40));
  /** One seed, whose scores swing about their mean from query to query. */
  const at = (score, swing = 0) => [range(40).map((query) => score + (query % 2 ? swing : -swing))];

  it.each([
    [
      { ipw: at(0.95), naive: at(0.9), logging: at(0.85), ceiling: at(0.99) },
      'IPW does best on this seed, with nDCG@10 0.950. It clearly beats raw clicks (0.900), the logging ranker (0.850) and a random order (0.815). True grades give 0.990.',
    ],
    [
      { ipw: at(0.95), dla: at(0.91), naive: at(0.93, 0.07), logging: at(0.94, 0.05) },
      'No learner clearly beats the logging ranker. IPW reaches nDCG@10 0.950, with no clear lead over Naive. It clearly beats a random order (0.815), and cannot be told from the logging ranker (0.940).',
    ],
    [
      { dla: at(0.83, 0.1), logging: at(0.95) },
      'No learner clearly beats a random order. DLA reaches nDCG@10 0.830. It is clearly behind the logging ranker (0.950), and cannot be told from a random order (0.815).',
    ],
  ])('claims what the test shows, case %#', (scores, verdict) => {
    expect(verdictOf(summariesOf(scores), test)).toBe(verdict);
  });

  it('names no winner whose lead comes from one lucky seed', () => {
    const over = (...scores) => scores.flatMap((score) => at(score));
    const verdictWith = (mgd) => verdictOf(summariesOf({ mgd, dbgd: over(0.9, 0.9, 0.9), logging: at(0.5) }), test);
    expect(verdictWith(over(0.99, 0.9, 0.9))).toContain('MGD reaches nDCG@10 0.930, with no clear lead over DBGD.');
    expect(verdictWith(over(0.931, 0.93, 0.929))).toContain('MGD does best, with nDCG@10 0.930.');
  });
});
