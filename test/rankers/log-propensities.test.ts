import { describe, expect, it } from 'vitest';
import { summarise } from '../../src/benches/rankers/comparison.ts';
import {
  capOf,
  clickRateExamination,
  logExamination,
  measuredExamination,
} from '../../src/benches/rankers/log-propensities.ts';
import { DEFAULTS } from '../../src/benches/rankers/settings.ts';
import { weightingNote } from '../../src/benches/rankers/weighting.ts';
import { range } from '../../src/util/math.ts';
import { datasetOf, expectClose, expectWithin, read, run } from './helpers.ts';

/** An estimate from rank 2 on, as [value, the factor from it to each bound] or null. Rank k has the click rate 1 / k. */
function logWith(...estimates) {
  const examination = [[1, 1], ...estimates].map((own, k) => ({
    rank: k + 1,
    ...(own ? { value: own[0], low: own[0] / own[1], high: own[0] * own[1] } : { value: null, low: null, high: null }),
  }));
  const rank = [...examination.keys()];
  return {
    logged: { rank, click: rank.map((k) => 1 / (k + 1)), count: [1], examination },
    start: [0, rank.length],
    parts: { train: [0] },
  };
}

/**
 * A log whose click rates are exactly attraction * theta. The ranker puts the best of three first, but a tenth of the
 * sessions see each of the two rotations of that order.
 */
function exactLog(theta) {
  const rows = range(3).flatMap((turn) =>
    range(8).flatMap((clicks) => {
      const shown = range(3).map((k) => ({ k, doc: (k + turn) % 3, click: (clicks >> k) & 1 }));
      const chances = shown.map(({ k, doc, click }) => Math.abs(1 - click - theta[k] * [0.8, 0.4, 0.2][doc]));
      const count = Math.round(chances.reduce((a, b) => a * b, turn ? 1e5 : 8e5));
      return shown.map(({ k, doc, click }) => `${turn}-${clicks},q,d${doc},${k + 1},${click},${count},${doc}`);
    }),
  );
  return `session,query,document,rank,click,count,price\n${rows.join('\n')}`;
}

describe('the propensities of a real log', () => {
  it('are its true position bias, not its click rates, and owe nothing to the test lists', async () => {
    // Lists of other queries, so that parts are held out by query. Each has a click, and none moves.
    const others = range(20).map((q) => `\no${q},o${q},a,1,1,1,1\no${q},o${q},b,2,0,1,2`);
    const data = await read({
      'train.csv': exactLog([1, 0.5, 0.25]) + others.join(''),
      'test.csv': exactLog([1, 1, 1]),
    });
    const ipw = await run(data, 'ipw', { steps: 1 });
    expectWithin(ipw.propensities, [1, 0.5, 0.25], 0.001);
    expect(weightingNote(summarise([ipw]), data, DEFAULTS)).toMatch(
      /measured in the training lists, smoothed. Weights are capped at \d\.$/,
    );
  });

  it('never rise, and the surer of two ranks counts more in their pool', () => {
    // The interval of 0.7 is twice as wide in logarithms, so it has a quarter of the weight.
    const pool = (4 * 0.4 + 0.7) / 5;
    expectClose(measuredExamination(logWith([1.2, 1.1], [0.4, 1.1], [0.7, 1.21])), [1, 1, pool, pool]);
  });

  it('bridge unsure ranks, and follow the click rates below the last sure one', () => {
    const log = logWith(null, [0.9, 3], [0.125, 1.5], [0.001, 9], null);
    expectClose(logExamination(log, 6), [1, 0.5, 0.25, 0.125, (0.125 * 4) / 5, (0.125 * 4) / 6]);
    expectClose(logExamination(logWith(null, [0.9, 3]), 3), [1, 1 / 2, 1 / 3]);
  });

  it('pool click rates where they rise or vanish', () => {
    const logged = { rank: [0, 1, 2, 3, 0, 1, 2, 3], click: [1, 0, 0, 0, 1, 0, 1, 0], count: [3, 1] };
    const log = { logged, start: [0, 4, 8], parts: { train: [0, 1] } };
    expectClose(clickRateExamination(log, 4), [1, 1 / 12, 1 / 12, 1 / 12]);
  });
});

describe('the cap', () => {
  it('follows the measured weights from 3 to 10, spares simulated clicks, and yields to the setting', () => {
    const all = [logWith(null), logWith([0.8, 1.1]), logWith([0.15, 1.1]), logWith([0.01, 1.1]), datasetOf([[0, 1]])];
    expect(all.map((data) => capOf(data, DEFAULTS))).toEqual([3, 3, 7, 10, null]);
    expect(all.map((data) => capOf(data, { maxWeight: 50 }))).toEqual([50, 50, 50, 50, 50]);
  });

  // Rank 1 has ten times the clicks of rank 9, and nothing moves.
  const logged = { rank: [0, 8, 0, 8], click: [1, 0, 0, 1], count: [10, 1] };
  const data = {
    ...datasetOf(
      [
        [1, 0],
        [0, 1],
      ],
      (_, doc) => doc % 2,
    ),
    logged,
  };

  it.each([
    ['ipw', null, 0.3],
    ['ipw', 1000, 1],
    ['dla', 1, 0.1],
  ])('leaves %s with the setting %s odds of %f for the low result', async (id, maxWeight, odds) => {
    const { scores } = await run(data, id, { steps: 300, keep: 'last', maxWeight });
    expectWithin([Math.exp(scores[1] - scores[0])], [odds], 0.1);
  });

  it('holds for DLA by default', async () => {
    const scoresWith = async (maxWeight) => (await run(data, 'dla', { steps: 100, keep: 'last', maxWeight })).scores;
    expect(await scoresWith(null)).toEqual(await scoresWith(3));
    expect(await scoresWith(null)).not.toEqual(await scoresWith(1000));
  });

  it('is reported with the ranks that it cuts, and so is where the estimate ends', () => {
    const runs = [{ contender: 'ipw', seed: 1, metrics: {}, propensities: [1, 0.5, 1 / 3, 0.25, 0.2] }];
    expect(weightingNote(summarise(runs), logWith([0.5, 1.1], null, null, null), DEFAULTS)).toMatch(
      /Below rank 2 the log cannot tell.* capped at 3, which cuts IPW’s at ranks 4, 5 \(from up to 5\.0\)/,
    );
  });
});
