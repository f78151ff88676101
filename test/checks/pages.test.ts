import { describe, expect, test } from 'vitest';
import { LIVE_WORLDS, liveWorld, offlineTrial } from '../../bench/live.ts';
import { examinationError } from '../../bench/truth.ts';
import { evaluate, fixes, judgments, logOf, positionBias, readLog } from '../../src/library/index.ts';
import { range } from '../../src/util/math.ts';
import { seeded } from '../../src/util/random.ts';
import { field } from '../formats/read.ts';
import { found, statuses } from './statuses.ts';

// The expected values come with the simulated files.
const habit = (name) => String(field(`habits/${name}`));
const valuesOf = ({ examination }) => examination.map(({ value }) => value);

describe('results that are logged on scroll', async () => {
  const log = await readLog(habit('viewport.csv'));

  test('have the chance of scrolling in their examination, unless the user says no', () => {
    const bias = positionBias(log);
    expect(found(bias)).toEqual({ scrolling: 'corrected' });
    expect([bias.reach[4], bias.reach[8]]).toEqual([expect.closeTo(834 / 1700, 9), expect.closeTo(421 / 1700, 9)]);
    for (const k of [4, 8])
      expect([bias.examination[k].low < bias.reach[k], bias.reach[k] < bias.examination[k].high]).toEqual([true, true]);
    expect(valuesOf(positionBias(log, { scrolling: 'no' }))[8]).toBeCloseTo(1.06, 2);
  });

  test('are tested on whole lists, and not by reordering those in sight', async () => {
    const candidate = habit('viewport.worst-first.csv');
    const { change, direction } = await evaluate(log, candidate);
    expect([direction, change.low < -0.233, -0.233 < change.high]).toEqual(['worse', true, true]);
    expect((await evaluate(log, candidate, { results: 'reorder' })).direction).toBeNull();
  });

  test('in a shop give the true curve and change, and fixes that reach below the first screen', async () => {
    const own = await liveWorld('--viewport --sessions 30000 --seed 21');
    expect(examinationError(own.truth, valuesOf(positionBias(own.log)))).toBeLessThan(0.1);
    expect(await offlineTrial(own)).toMatchObject({ direction: 'better', miss: 0 });
    expect((await fixes(own.log)).queries[0].order.length).toBeGreaterThan(7);
  });
});

describe('short lists', () => {
  test('that filters make are not taken for scrolling', async () => {
    const own = await liveWorld(`${LIVE_WORLDS.filters} --sessions 10000 --seed 21`);
    expect(statuses(positionBias(own.log)).scrolling).toBe('passed');
  });

  /** Lists of up to six results that waver a little, and are cut by `lengthOf`. */
  function cut(lengthOf, looks) {
    const random = seeded(1);
    return logOf(
      range(6000).map((search) => {
        const documents = range(6)
          .map((k) => [k + 2 * random(), `d${k}`])
          .sort(([a], [b]) => a - b)
          .map(([, id]) => id);
        const clicks = documents.map((_, k) => random() < 0.4 * looks(k));
        const length = lengthOf(search, clicks);
        return { query: `q${search % 7}`, documents: documents.slice(0, length), clicks: clicks.slice(0, length) };
      }),
    );
  }

  test('of two page sizes are left open, and the user can decide', () => {
    const log = cut(
      (search) => (search % 2 ? 3 : 6),
      (k) => 1 / (k + 1),
    );
    expect(statuses(positionBias(log)).scrolling).toBe('unknown');
    expect(positionBias(log, { scrolling: 'yes' }).reach[5]).toBeCloseTo(0.5, 9);
  });

  test('that end at a click get no verdict', async () => {
    const log = cut(
      (_, clicks) => clicks.indexOf(true) + 1 || 6,
      () => 1,
    );
    const candidate = range(7).flatMap((query) =>
      range(6).map((k) => ({ query: `q${query}`, document: `d${k}`, score: k })),
    );
    expect((await evaluate(log, candidate)).verdict).toMatch(/^No verdict.*stop scrolling at a click/);
  });
});

describe.each([
  ['a column marks', {}],
  ['nothing marks', { columns: { sponsored: null } }],
])('ads that %s', (_, options) => {
  const candidate = habit('pinned.ranking.csv');

  test('and that always hold the top leave the curve to start at rank 2', async () => {
    const log = await readLog(habit('pinned-top.csv'), options);
    const bias = positionBias(log);
    expect(found(bias)).toEqual({ 'fixed-slots': 'corrected' });
    expect(valuesOf(bias)).toEqual([null, ...[1, 0.448, 0.32, 0.207].map((value) => expect.closeTo(value, 3))]);
    // A ranking may list the ad too.
    for (const own of [candidate, `${candidate}des,AD,0.28\n`]) {
      const { change, direction } = await evaluate(log, own);
      expect([direction, Math.abs(change.value - 0.063) < 0.005]).toEqual(['better', true]);
    }
    expect(valuesOf(positionBias(log, { fixedSlots: 'none' }))).toEqual([1, null, null, null, null]);
    expect(valuesOf(positionBias(log, { fixedSlots: '1,2' })).slice(0, 3)).toEqual([null, null, 1]);
  });

  test('and that come and go stay in their slot, and get no judgment and no fix', async () => {
    const log = await readLog(habit('sponsored-sometimes.csv'), options);
    // Moving the ads to the bottom would give +33%.
    for (const results of ['auto', 'replace'])
      expect(Math.abs((await evaluate(log, candidate, { results })).change.value - 0.052)).toBeLessThan(0.02);
    const rated = new Set((await judgments(log)).map(({ document }) => document));
    expect([rated.size, rated.has('AD')]).toEqual([12, false]);
    expect((await fixes(log)).queries.flatMap(({ order }) => order)).not.toContain('AD');
  });
});

test('a column of kinds can mark the ads', async () => {
  const text = habit('sponsored-sometimes.csv')
    .replace('is_sponsored', 'kind')
    .replace(/,0$/gm, ',organic')
    .replace(/,1$/gm, ',banner');
  const { checks } = positionBias(await readLog(text, { columns: { sponsored: 'kind' } }));
  expect(checks.at(-1).text).toMatch(/^11\.7% of the results, at rank 1, are marked/);
});

test('a condition on the mark of ads leaves out the ads, and not their searches', async () => {
  const log = await readLog(habit('sponsored-sometimes.csv'), { where: ['is_sponsored=0'] });
  expect([log.sessions, log.pairs, log.warnings.join()]).toEqual([
    800,
    12,
    expect.stringMatching(/left out of their search: 425/),
  ]);
});

test('a row with lists may mark its ads and give its original ranks, and a filter keeps both in step', async () => {
  const rows = range(40).map((search) => ({
    ...{ query: 'q', device: search % 2 ? 'phone' : 'desk', documents: search % 2 ? ['x', 'a', 'b'] : ['b', 'a', 'x'] },
    ...{
      clicks: [0, 1, 0],
      is_ad: search % 2 ? [1, 0, 0] : [0, 0, 0],
      original_ranks: search % 2 ? [0, 2, 1] : [0, 1, 2],
    },
  }));
  const log = await readLog(rows.map((row) => JSON.stringify(row)).join('\n'), { where: ['device=phone'] });
  expect(positionBias(log)).toMatchObject({ impressionsByRank: [0, 20, 20], swaps: 'few' });
});

test('slots that are no ranks, or that leave nothing, are refused', async () => {
  const log = await readLog(habit('pinned-top.csv'));
  expect(() => positionBias(log, { fixedSlots: 'top' })).toThrow(/A fixed slot must be a whole number.*"top"/);
  expect(() => positionBias(log, { fixedSlots: '1,2,3,4,5' })).toThrow(/none is left/);
});

test('a list that is logged again after a click is not taken for a boost', async () => {
  expect(found(positionBias(await readLog(habit('back-button.csv'))))).toEqual({});
});
