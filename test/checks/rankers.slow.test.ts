import { describe, expect, test } from 'vitest';
import { judgmentQuality, LIVE_WORLDS, liveWorld, offlineTrial } from '../../bench/live.ts';
import { examinationError } from '../../bench/truth.ts';
import { writePropensities } from '../../src/formats/write/parameters.ts';
import { fit, fixes, judgments, positionBias, readLog, report } from '../../src/library/index.ts';
import { range, sum } from '../../src/util/math.ts';
import { found, statuses } from './statuses.ts';

// Simulated shops from the independent generator, on a seed that played no part in the design.
const world = (options, sessions = 40_000) => liveWorld(`${options} --sessions ${sessions} --seed 21`);
const errorOf = ({ truth }, { examination }) =>
  examinationError(
    truth,
    examination.map(({ value }) => value),
  );

test.each(['--heavy 1', '--experiment ab'])('nothing is found in the calm world %s', async (options) => {
  const own = await world(options, 25_000);
  const bias = positionBias(own.log);
  expect([bias.reliable, new Set(Object.values(statuses(bias))), bias.robots]).toEqual([true, new Set(['passed']), []]);
  expect(errorOf(own, bias)).toBeLessThan(0.12);
});

describe('under a nightly boost by past clicks, at nine in the morning', async () => {
  const own = await world('--feedback 1 --night 9');

  test('the curve comes from moves within the ranker’s day, and the judgments hold it', async () => {
    const bias = positionBias(own.log);
    expect([bias.reliable, found(bias)]).toEqual([true, { feedback: 'corrected' }]);
    expect(errorOf(own, bias)).toBeLessThan(0.15);
    const { judgments: rated, clickRate, loggedOrder } = await judgmentQuality(own);
    expect(rated).toBeGreaterThan(Math.max(clickRate, loggedOrder));
    const rows = await judgments(own.log);
    const truth = sum(rows.map(({ query, document }) => own.truth.attraction[`${query},${document}`]));
    expect(Math.abs(sum(rows.map(({ rating }) => rating)) / truth - 1)).toBeLessThan(0.2);
  });

  test('a single week takes the checks of the whole log', () => {
    const { segments } = positionBias(own.log, { by: 'week' });
    expect(segments.map(found)).toEqual(segments.map(() => ({ feedback: 'corrected' })));
  });

  test('a fit says that its models are misled', async () => {
    const { warnings, checks } = await fit(own.log, { models: ['rctr'] });
    expect([found({ checks }), warnings.join()]).toEqual([
      { feedback: 'corrected' },
      expect.stringMatching(/not to be trusted/),
    ]);
  });

  test('without times, the rising curve is no finding, and every answer and export says so', async () => {
    const log = await readLog(own.text, { columns: { time: null } });
    const bias = positionBias(log);
    expect([bias.reliable, statuses(bias).feedback, statuses(bias).drift]).toEqual([false, 'failed', 'unknown']);
    expect(bias.examination[9]).toEqual({ rank: 10, value: expect.any(Number), low: null, high: null });
    expect(bias.examination[9].value).toBeGreaterThan(1);
    expect(bias.summary).not.toMatch(/\d/);
    expect(writePropensities(bias)).toMatch(/,warning\n1,1,1,,,"Position bias cannot be measured/);
    const { direction, change, winners } = await offlineTrial({ ...own, log });
    expect([direction, change.value, winners]).toEqual([null, null, []]);
    expect(await fixes(log)).toMatchObject({ reliable: false, gain: null, queries: [], check: null });
    expect((await judgments(log, { model: 'pbm' })).write('quepid').warnings[0]).toMatch(
      /^These figures cannot be believed/,
    );
    expect(await report(log, { models: ['rctr'] })).toMatch(/believed\?<\/h2><p>No\..*swap neighbouring results/);
  });
});

describe('a ranker that reacts at once is not believed', async () => {
  const text = String((await world(LIVE_WORLDS.instant)).text);
  const read = (timeOf) => readLog(text.replace(/2026-[^,]*Z/g, (time) => new Date(timeOf(Date.parse(time))).toJSON()));

  test.each([
    ['in a log of four weeks', (time) => time],
    ['in a log of one day', (time) => Date.UTC(2026, 8, 1) + (time - Date.UTC(2026, 8, 1)) / 30],
    ['with dates alone', (time) => time - (time % 86_400_000)],
  ])('%s', async (_, timeOf) => {
    const bias = positionBias(await read(timeOf));
    expect([bias.reliable, statuses(bias).feedback]).toEqual([false, 'failed']);
  });
});

test('where appeal drifts, the curve is corrected, and a fixed order gets no credit for what the ranker knew', async () => {
  const own = await world('--drift 0.9');
  const bias = positionBias(own.log);
  expect([bias.reliable, statuses(bias).drift]).toEqual([true, 'corrected']);
  expect(errorOf(own, bias)).toBeLessThan(0.15);
  for (const results of ['reorder', 'replace']) {
    const { truth, miss, change } = await offlineTrial(own, { results });
    expect([truth < 0, miss, change.high - change.low < 0.25], results).toEqual([true, 0, true]);
  }
});

test.each([
  ['personal', /others pushed it down/],
  ['groups', /others pushed it down/],
  ['markets', /within one value of "market"/],
])('personalisation is corrected in the world %s', async (name, method) => {
  const own = await world(LIVE_WORLDS[name]);
  const bias = positionBias(own.log);
  expect([bias.reliable, found(bias)]).toEqual([true, { personalisation: 'corrected' }]);
  expect(bias.warnings.join()).toMatch(method);
  expect(errorOf(own, bias)).toBeLessThan(0.15);
});

test.each([
  ['--fade 1', 'drift'],
  [LIVE_WORLDS.taste, 'personalisation'],
  ['--trust 0.3', 'trust'],
])('the world %s cannot be corrected, and fails the check for %s', async (options, id) => {
  const bias = positionBias((await world(options)).log);
  expect([bias.reliable, statuses(bias)[id]]).toEqual([false, 'failed']);
});

describe('random swaps', async () => {
  const own = await world(`${LIVE_WORLDS.instant} --taste 0.4 --swap 0.8`, 50_000);

  test('give the curve whatever the ranker does, as precisely and as cheaply as the plan for them says', async () => {
    const bias = positionBias(own.log);
    expect([bias.reliable, bias.swaps]).toEqual([true, 'used']);
    expect(errorOf(own, bias)).toBeLessThan(0.12);

    const plan = positionBias(await readLog(own.text, { columns: { original: null } })).swapPlan;
    const information = (searches, share) => searches * share * (1 - share / 2);
    const expected = plan.precision * Math.sqrt(information(plan.searches, plan.share) / information(50_000, 0.8));
    const margin = sum(bias.examination.slice(1).map(({ value, high }) => Math.log(high / value))) / 9;
    expect(Math.abs(margin / expected - 1)).toBeLessThan(0.25);
    expect(Math.abs(plan.days - (28 * plan.searches) / 50_000)).toBeLessThan(2);

    const { attraction, examination } = own.truth;
    const rows = String(own.text)
      .trimEnd()
      .split('\n')
      .slice(1)
      .map((line) => line.split(','));
    const clicksAt = (column) =>
      sum(rows.map((cells) => attraction[`${cells[3]},${cells[4]}`] * examination[cells[column] - 1]));
    const cost = (1 - clicksAt(5) / clicksAt(8)) * (plan.share / 0.8);
    expect([cost < plan.cost, cost > plan.cost / 4]).toEqual([true, true]);
  });
});

test('moves from an original position that depend on the result are not taken for a coin’s', async () => {
  // Half of the searches put the attractive result on top, and log that as a swap.
  const rows = range(4000).flatMap((search) => {
    const [query, isBest] = [search % 8, search % 8 < 4];
    const isMoved = search % 16 < 8 ? isBest : search % 160 === 8 + query;
    const original = search % 16 < 8 ? ['dull', isBest ? 'best' : 'other'] : ['dull', 'other'];
    return (isMoved ? original.toReversed() : original).map((id, k) => {
      const click = Number((search * 7 + k * 3) % 11 < (id === 'best' ? 9 : 2) / (k + 1));
      return `${search},q${query >> 3},${id},${k + 1},${click},${original.indexOf(id) + 1}\n`;
    });
  });
  const log = await readLog(`search_id,query,doc_id,position,click,original_position\n${rows.join('')}`);
  expect(positionBias(log).swaps).toBe('no-coin');
});
