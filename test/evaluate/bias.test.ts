import { describe, expect, test } from 'vitest';
import { biasAccuracy, examinationError, ownWorld } from '../../bench/truth.ts';
import { positionBiasOf } from '../../src/evaluate/bias/bias.ts';
import { Impressions } from '../../src/evaluate/bias/impressions.ts';
import { identifiedRanks, knotsFor } from '../../src/evaluate/bias/knots.ts';
import { movesOf } from '../../src/evaluate/bias/moves.ts';
import { biasSummary, disagreementOf, unsureRanks } from '../../src/evaluate/bias/words.ts';
import { buildLog } from '../../src/log/builder.ts';
import { GOOD_RANKER } from '../../src/simulate/samples.ts';
import { mean, range } from '../../src/util/math.ts';
import { ranksText } from '../../src/util/text.ts';
import { logOf, split } from '../logs.ts';

const biasOf = (log) => positionBiasOf({ train: log, test: log });
const valuesOf = (bias) => bias.examination.map(({ value }) => value);

/** Each entry is a query, a rank from 1, and the impressions and clicks there of that query's one document. */
const logOfTotals = (...cells) =>
  buildLog(
    cells.flatMap(([query, rank, impressions, clicks]) =>
      [clicks, impressions - clicks]
        .map((count, isSkip) => ({ query, documents: ['d'], ranks: [rank - 1], clicks: [1 - isSkip], count }))
        .filter(({ count }) => count),
    ),
  );

test('one moved result gives its ratio of click rates, with the interval of a ratio of binomials', () => {
  const { examination } = biasOf(logOfTotals(['q', 1, 1000, 200], ['q', 2, 500, 40]));
  const factor = Math.exp(1.96 * Math.sqrt(0.8 / 200 + 0.92 / 40));
  expect(examination).toEqual([
    { rank: 1, value: 1, low: 1, high: 1 },
    {
      rank: 2,
      value: expect.closeTo(0.4, 8),
      low: expect.closeTo(0.4 / factor, 6),
      high: expect.closeTo(0.4 * factor, 6),
    },
  ]);
});

test('results that disagree widen the interval to their scatter', () => {
  const { examination } = biasOf(
    logOfTotals(['a', 1, 1000, 300], ['a', 2, 1000, 100], ['b', 1, 1000, 100], ['b', 2, 1000, 300]),
  );
  // Each pair's slope is ±100, and the curvature is 800 clicks × 1/2 × 1/2.
  expect(examination[1].value).toBeCloseTo(1, 8);
  expect(Math.log(examination[1].high)).toBeCloseTo((1.96 * Math.sqrt(2 * 100 ** 2)) / 200, 6);
});

test('a good ranker misleads the click rate, but none of the estimators that follow moves', () => {
  // Examination is 1, 0.5 and 0.25, and attraction 0.8, 0.4 and 0.2.
  const bias = biasOf(
    logOfTotals(
      ...[
        ['a', 1, 900, 720],
        ['a', 2, 100, 40],
        ['a', 3, 10, 2],
      ],
      ...[
        ['b', 1, 100, 40],
        ['b', 2, 800, 160],
        ['b', 3, 100, 10],
      ],
      ...[
        ['c', 2, 100, 10],
        ['c', 3, 900, 45],
      ],
    ),
  );
  const { clickRate, ...moved } = bias.crossChecks;
  for (const curve of [valuesOf(bias), ...Object.values(moved)])
    expect(curve).toEqual([1, expect.closeTo(0.5, 4), expect.closeTo(0.25, 4)]);
  expect(clickRate[1]).toBeCloseTo(210 / 760, 12);
});

test('the cross-checks weigh a pair by the harmonic sum of its impressions', () => {
  const { pivot, adjacent, allPairs } = biasOf(
    logOfTotals(['a', 1, 30, 15], ['a', 2, 60, 6], ['b', 1, 10, 2], ['b', 2, 10, 2], ['c', 2, 8, 4], ['c', 3, 8, 1]),
  ).crossChecks;
  const second = (20 * 0.1 + 5 * 0.2) / (20 * 0.5 + 5 * 0.2);
  expect(pivot).toEqual([1, expect.closeTo(second, 12), null]);
  expect(adjacent).toEqual([1, expect.closeTo(second, 12), expect.closeTo(second / 4, 12)]);
  // With no loop among the ranks, AllPairs can fit every set exactly.
  expect(allPairs).toEqual([1, expect.closeTo(second, 4), expect.closeTo(second / 4, 4)]);
});

describe('a rank is not identified', () => {
  const linked = [
    ['a', 1, 90, 30],
    ['a', 2, 90, 15],
  ];
  test.each([
    ['if nothing moves through it', [['b', 3, 90, 9]]],
    [
      'if what moves there is never clicked there',
      [
        ['b', 2, 90, 9],
        ['b', 3, 90, 0],
      ],
    ],
    [
      'if what moves there is clicked only there',
      [
        ['b', 2, 90, 0],
        ['b', 3, 90, 9],
      ],
    ],
    [
      'if it is linked only to other low ranks',
      [
        ['b', 3, 90, 9],
        ['b', 4, 90, 5],
      ],
    ],
  ])('%s', (_, cells) => {
    const moves = movesOf(new Impressions([logOfTotals(...linked, ...cells)], 4));
    expect(identifiedRanks(moves, knotsFor(moves), 0).slice(0, 3)).toEqual([true, true, false]);
    const bias = biasOf(logOfTotals(...linked, ...cells));
    expect(bias.examination.slice(1, 3)).toEqual([
      expect.objectContaining({ value: expect.closeTo(0.5, 8) }),
      { rank: 3, value: null, low: null, high: null },
    ]);
  });

  test('and the summary then quotes no figure', () => {
    expect(biasSummary(biasOf(logOf(['ab', '10', { count: 50 }], ['ab', '01', { count: 20 }])))).toContain(
      'not identified',
    );
    const vague = biasOf(logOfTotals(['q', 1, 10, 2], ['q', 2, 10, 1]));
    expect(unsureRanks(vague)).toEqual({ unknown: [], vague: [2] });
    expect(biasSummary(vague)).toContain('too little');
  });
});

test('without a rank 1, the top rank that is shown is the reference', () => {
  expect(valuesOf(biasOf(logOfTotals(['q', 2, 100, 40], ['q', 3, 100, 10])))).toEqual([
    null,
    1,
    expect.closeTo(0.25, 8),
  ]);
});

describe('on deep lists', () => {
  const deep = (totalsAt) =>
    biasOf(logOfTotals(...range(99).flatMap((k) => [k + 1, k + 2].map((rank) => [`q${k}`, rank, ...totalsAt(rank)]))));

  test('a drop at the end of a page shows, where there are clicks to show it', () => {
    const truth = (rank) => (rank > 24 ? 0.3 : 1) / rank;
    const bias = deep((rank) => [1e8, Math.round(1e7 * truth(rank))]);
    expect(bias.interpolatedRanks).toEqual([]);
    valuesOf(bias).forEach((value, k) => expect(value / truth(k + 1)).toBeCloseTo(1, 2));
  });

  test('ranks with few clicks are interpolated, and named', () => {
    const bias = deep((rank) => [100 * rank, 3]);
    expect(bias.interpolatedRanks.length).toBeGreaterThan(40);
    expect(Math.min(...bias.interpolatedRanks)).toBeGreaterThan(20);
    valuesOf(bias).forEach((value, k) => expect(Math.abs(value * (k + 1) - 1)).toBeLessThan(0.05));
  });
});

test('the split plays no part', () => {
  const { log } = ownWorld({ model: 'pbm', sessions: 2000 });
  const whole = valuesOf(biasOf(log));
  expect(valuesOf(positionBiasOf(split(log)))).toEqual(whole.map((value) => expect.closeTo(value, 9)));
});

test('under a good ranker it beats the click rate by far, and its intervals cover about 95% of the time', () => {
  const worlds = range(30).map((seed) =>
    ownWorld({ ...GOOD_RANKER, model: 'pbm', sessions: 6000, queries: 400, depth: 5, seed }),
  );
  const [error, clickRateError, coverage] = ['error', 'clickRateError', 'coverage'].map((name) =>
    mean(worlds.map((world) => biasAccuracy(world)[name])),
  );
  expect(error).toBeLessThan(0.08);
  expect(clickRateError).toBeGreaterThan(0.3);
  expect(coverage).toBeGreaterThan(0.88);
  expect(coverage).toBeLessThan(1);
  expect(examinationError(worlds[0], biasOf(worlds[0].log).crossChecks.allPairs)).toBeLessThan(0.12);
});

test('a model disagrees only if it is outside the interval and clearly off', () => {
  const bias = biasOf(logOfTotals(['q', 1, 1e6, 2e5], ['q', 2, 1e6, 1e5]));
  expect(disagreementOf(bias, 'M', [1, 0.53])).toBeUndefined();
  expect(disagreementOf(bias, 'M', [1, 0.3])).toContain('M disagrees with the measured curve at rank 2');
  expect(disagreementOf(biasOf(logOfTotals(['q', 1, 100, 30], ['q', 2, 100, 15])), 'M', [1, 0.4])).toBeUndefined();
  expect(ranksText([2, 3, 5, 6, 7])).toBe('ranks 2, 3, 5 to 7');
});
