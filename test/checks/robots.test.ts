import { describe, expect, test } from 'vitest';
import { liveWorld } from '../../bench/live.ts';
import { examinationError } from '../../bench/truth.ts';
import { evaluate, fit, fixes, judgments, positionBias, readLog, report } from '../../src/library/index.ts';
import { range } from '../../src/util/math.ts';
import { seeded, shuffle } from '../../src/util/random.ts';
import { ranking } from '../decisions/shop.ts';
import { field } from '../formats/read.ts';
import { found, statuses } from './statuses.ts';

describe('among people who click much or little', async () => {
  const own = await liveWorld('--heavy 1 --bots 0.1 --clickers 0.05 --sessions 25000 --seed 21');
  const errorOf = ({ examination }) =>
    examinationError(
      own.truth,
      examination.map(({ value }) => value),
    );

  test('the robots are named with their reasons and left out, unless the user keeps them', () => {
    const bias = positionBias(own.log);
    expect(bias.robots.map(({ user }) => user).sort()).toEqual(own.truth.robots.toSorted());
    expect(new Set(bias.robots.map(({ reason }) => reason))).toEqual(
      new Set([
        'never clicks',
        'clicks everything',
        'always clicks rank 7',
        'clicks the bottom of a list as much as the top',
      ]),
    );
    expect([found(bias), errorOf(bias) < 0.12]).toEqual([{ robots: 'corrected' }, true]);
    const kept = positionBias(own.log, { keepRobots: true });
    expect([kept.impressionsByRank[0], statuses(kept).robots, errorOf(kept) > 0.25]).toEqual([25_000, 'unknown', true]);
  });

  test('without user ids, the searches that click everything are still left out', async () => {
    const { warnings } = positionBias(await readLog(own.text, { columns: { user: null } }));
    expect(warnings.join()).toMatch(/every result was clicked.*Add a user id/);
  });
});

describe('one busy user', () => {
  const text = String(field('habits/one-busy-user.csv'));
  const lamps = async (log) => (await judgments(log)).filter(({ query }) => query === 'desk lamp');

  test('who searches faster than a person can carries no judgment and no fix, and is in no fit', async () => {
    const log = await readLog(text.replaceAll('u5000', '<b>'));
    expect((await lamps(log)).at(-1)).toMatchObject({ document: 'P102', rating: expect.closeTo(0.29, 2) });
    expect((await fixes(log)).queries.flatMap(({ tooLow }) => tooLow.map(({ document }) => document))).not.toContain(
      'P102',
    );
    expect(positionBias(log).robots).toEqual([
      { user: '<b>', reason: expect.stringMatching(/within 5 minutes/), searches: 200, share: 1 / 6 },
    ]);
    expect((await fit(log, { models: ['gctr'] })).warnings.join()).toContain('"<b>"');
    expect(await report(log, { models: ['gctr'] })).not.toContain('<b>');
    expect((await judgments(log, { keepRobots: true })).find(({ query }) => query === 'desk lamp').document).toBe(
      'P102',
    );
  });

  test('who is all that have no id is no robot', async () => {
    expect(positionBias(await readLog(text.replaceAll('u5000', 'anonymous'))).robots).toEqual([]);
  });

  test('with too few searches to be called a robot counts once for that query', async () => {
    const [header, ...lines] = text.trimEnd().split('\n');
    const [busy, others] = [true, false].map((is) => lines.filter((line) => line.includes('u5000') === is));
    const [log, without] = await Promise.all(
      [18, 1].map((some) => readLog([header, ...others.slice(0, 100), ...busy.slice(0, some)].join('\n'))),
    );
    expect(positionBias(log).robots).toMatchObject([{ user: 'u5000', searches: 17 }]);
    expect((await lamps(log)).map(({ clicks }) => clicks)).toEqual((await lamps(without)).map(({ clicks }) => clicks));
  });
});

test('intervals widen where users who search often have habits of their own', async () => {
  const random = seeded(2);
  // Forty users, of whom every other hardly looks below the top, and each has queries of their own.
  const rows = range(8000).flatMap((search) => {
    const user = search % 40;
    return shuffle([...'abc'], random).map((id, k) => {
      const click = random() < { a: 0.5, b: 0.3, c: 0.2 }[id] * (user % 2 ? 0.15 : 0.9) ** k;
      return `${search},u${user},q${Math.floor(search / 41)},${id},${k + 1},${Number(click)}\n`;
    });
  });
  const text = `search_id,user_id,query,doc_id,position,click\n${rows.join('')}`;
  const candidate = ranking(Object.fromEntries(range(196).map((query) => [`q${query}`, 'abc'])));
  const [known, unknown] = await Promise.all([undefined, null].map((user) => readLog(text, { columns: { user } })));
  const widthOf = ({ low, high }) => high - low;
  const [byUser, bySearch] = [known, unknown].map((log) =>
    widthOf(positionBias(log, { keepRobots: true }).examination[2]),
  );
  expect(byUser).toBeGreaterThan(3 * bySearch);
  const [tested, plain] = await Promise.all(
    [known, unknown].map((log) => evaluate(log, candidate, { keepRobots: true })),
  );
  expect(widthOf(tested.change)).toBeGreaterThan(1.5 * widthOf(plain.change));
});
