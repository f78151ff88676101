import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { CANDIDATES, trials } from '../../bench/offline.ts';
import { generatedWorld } from '../../bench/truth.ts';
import { tool } from '../../bench/workload.ts';
import { measure } from '../../src/evaluate/checks/measure.ts';
import { changeBy, varianceOfGain } from '../../src/evaluate/offline/change.ts';
import { exposureOf } from '../../src/evaluate/offline/exposure.ts';
import { sortedLists } from '../../src/evaluate/offline/proposals.ts';
import { usersOf } from '../../src/evaluate/offline/users.ts';
import { evaluate, fixes, judgments, logOf, readLog } from '../../src/library/index.ts';
import { unwrapLog, wrapLog } from '../../src/library/logs.ts';
import { range, sum } from '../../src/util/math.ts';
import { seeded, shuffle } from '../../src/util/random.ts';
import { CLI, scratchFolder, whole } from '../logs.ts';
import { EXAMPLE, example, exactLog, ranking } from './shop.ts';

const folder = scratchFolder();
const ORDERS = { abc: 80_000, bac: 10_000, acb: 10_000 };
const WRONG = ['mug', { a: 0.2, b: 0.4, c: 0.8 }, ORDERS];
const RIGHT = ['cup', { a: 0.8, b: 0.4, c: 0.2 }, ORDERS];
// Per session, "mug" gets 0.8 × 0.6 + 0.1 × 0.7 + 0.1 × 0.7 clicks, and "cup" 0.8 × 1.05 + 0.1 × 0.85 + 0.1 × 1.
const [MUG, CUP] = [0.62, 1.025];
const log = exactLog(WRONG, RIGHT);

describe('an offline test', () => {
  test('gives the change that was worked out by hand, and who wins and loses', async () => {
    const { change, direction, winners, losers, support, backtest } = await evaluate(
      log,
      ranking({ mug: 'cba', cup: 'bac' }),
    );
    expect(change.value).toBeCloseTo((1.05 + 0.85) / (MUG + CUP) - 1, 3);
    expect([direction, support.traffic, support.unseenShare]).toEqual(['better', 1, 0]);
    expect([...winners, ...losers].map(({ query, gain }) => [query, gain.value / 1e5])).toEqual([
      ['mug', expect.closeTo(1.05 - MUG, 2)],
      ['cup', expect.closeTo(0.85 - CUP, 2)],
    ]);
    expect(backtest.cameTrue.value).toBeCloseTo(1, 1);
    expect(backtest.total.estimate).toBeLessThan(backtest.total.nothingChanges / 10);
  });

  test('corrects the model by the clicks', async () => {
    // In 512 sessions every pattern of these clicks comes a whole number of times.
    const even = exactLog(['mug', { a: 0.25, b: 0.75, c: 0.5 }, { abc: 512, bac: 512, acb: 512 }]);
    const { change, estimators } = await evaluate(even, ranking({ mug: 'bca' }));
    const truth = (0.75 + 0.25 + 0.0625) / ((0.75 + 1 + 0.6875) / 3) - 1;
    expect(change.value).toBeCloseTo(truth, 4);
    expect(estimators.model).not.toBeCloseTo(truth, 3);
    expect(estimators.inversePropensity).toBeCloseTo(truth, 4);
  });

  test('looks at a result only if none above it has satisfied', () => {
    const users = { examination: [1, 0.5, 0.25], attraction: [0.5, 0.4, 0.8], satisfaction: [0.5, 0.25, 1] };
    const { looks } = exposureOf(users, unwrapLog(logOf([{ query: 'q', documents: ['a', 'b', 'c'] }])));
    expect([...looks]).toEqual([1, 0.5 * 0.75, expect.closeTo(0.25 * 0.75 * 0.9, 12)]);
  });

  test('passes the doubt in the examination on to the interval', () => {
    const sessions = whole(unwrapLog(log));
    const users = usersOf(measure({ train: sessions, test: sessions }));
    const proposal = {
      pair: sortedLists(sessions, Float64Array.from(sessions.rank)),
      newQueries: [],
      newDocuments: [],
    };
    const gainWith = (factor) =>
      sum(
        changeBy(
          { ...users, examination: users.examination.map((own, k) => (k === 2 ? factor * own : own)) },
          sessions,
          proposal,
        ).gain,
      );
    // If only ln examination at rank 3 is in doubt, with a variance of 1, the gain's variance is its slope squared.
    const variance = varianceOfGain(changeBy({ ...users, varianceOf: (slopes) => slopes[2] ** 2 }, sessions, proposal));
    expect(Math.sqrt(variance) / Math.abs((gainWith(1.001) - gainWith(1)) / 0.001)).toBeCloseTo(1, 2);
  });

  test('counts the queries that are not ranked as unchanged, and lets the logged results follow a short list', async () => {
    const { change, support, warnings } = await evaluate(log, ranking({ mug: 'c' }));
    // c, a, b nine times in ten, and c, b, a once.
    const clicks = 0.9 * 1 + 0.1 * 1.05;
    expect(change.value).toBeCloseTo((clicks - MUG) / (MUG + CUP), 3);
    expect(support.changeOnCovered).toBeCloseTo(clicks / MUG - 1, 3);
    expect(warnings.join()).toMatch(/follow it in their order.*covers 50\.0%/);
  });

  test.each([
    ['scores', 'Query;DocID;Score\nmug;a;0,1\nmug;c;0,9\nmug;b;0,5\n'],
    ['ranks from 0, gzipped', gzipSync('keyword\tsku\tposition\n MUG\ta\t2\n MUG\tb\t1\n MUG\tc\t0\n')],
    ['the new of two orders', 'query,doc,position,new_score\nmug,a,1,1\nmug,b,2,2\nmug,c,3,3\n'],
    ['rows', [...'abc'].map((document, score) => ({ query: 'mug', document, score }))],
    ['a TREC run with topics as CSV', ['7 Q0 c 1 3 run\n7 Q0 b 2 2 run\n', 'id,query\n7,"mug"\n']],
    ['no header', 'mug,c,1\nmug,b,2\nmug,a,3\n'],
    ['lists', '{"query":"mug","documents":["c","b","a"]}\n'],
    ['a TREC run, by its scores', 'mug Q0 a 0 0.1 run\nmug Q0 b 0 0.2 run\nmug Q0 c 0 1e3 run\n'],
    ['a TREC run with topics', ['7 Q0 c 1 3 run\n7 Q0 b 2 2 run\n7 Q0 a 3 1 run\n', '7\tmug\n']],
  ])('reads %s', async (_, content) => {
    expect((await evaluate(log, content)).support.changeOnCovered).toBeCloseTo(1.05 / MUG - 1, 3);
  });

  test.each([
    [ranking({ bowl: 'abc' }), /None of the ranking's queries.*"bowl".*"mug"/],
    [ranking({ mug: 'xyz' }), /None of the ranking's documents.*"x".*"a"/],
    ['query,doc,position,score\nmug,a,1,1\nmug,b,2,2\n', /"position", "score" give different orders/],
    ['query,doc,rank\nmug,a,0.1\nmug,b,0.7\n', /holds fractions/],
    ['mug Q0 a 1 0.1 run\nmug Q0 b 2 0.2 run\nmug Q0 c 3 0.3 run\n', /scores rise with its ranks/],
    [ranking({ mug: 'abccba' }), /several lists for one query/],
    ['mug,a,3\nmug,b,2\nmug,c,1\n', /no ranking.*rank or score/],
    ['query,doc,rank,clicked\nmug,a,1,0\nmug,b,2,1\n', /is a click log/],
  ])('names what is wrong with %j', (content, message) => expect(evaluate(log, content)).rejects.toThrow(message));

  test('does not credit the logged ranker with results that were out of stock', async () => {
    const stock = exactLog([
      'mug',
      { a: 0.8, b: 0.4, c: 0.2, d: 0.2 },
      { abc: 49_000, bcd: 49_000, bac: 1000, acb: 1000 },
    ]);
    const own = ranking({ mug: 'abcd' });
    const { change, warnings } = await evaluate(stock, own);
    const logged = 0.49 * 1.05 + 0.49 * 0.55 + 0.01 * 0.85 + 0.01 * 1;
    expect(change.value).toBeCloseTo((0.01 * 0.2 + 0.01 * 0.05) / logged, 3);
    expect(warnings.join()).toContain('only has its own results reordered');
    expect((await evaluate(stock, own, { results: 'replace' })).change.value).toBeCloseTo(1.05 / logged - 1, 2);
  });

  test('knows a ranking by past luck where all results are equally good', async () => {
    const random = seeded(3);
    const sessions = range(4000).map((s) => ({
      query: `q${s % 50}`,
      documents: shuffle([...'abcdef'], random),
      clicks: range(6).map((k) => random() < 0.2 / (k + 1)),
    }));
    const flat = logOf(sessions);
    const lucky = (await judgments(flat, { model: 'coec' })).map(({ query, document, rating }) => ({
      query,
      document,
      score: rating,
    }));
    const { looksLearned, backtest } = await evaluate(flat, lucky);
    expect(looksLearned).toBe(true);
    // No order is better than another, so nothing that is predicted can come true.
    expect(backtest.cameTrue.low).toBeLessThan(0);
    expect(
      (
        await evaluate(
          flat,
          lucky.map((row) => ({ ...row, score: random() })),
        )
      ).direction,
    ).toBe('unclear');
  });

  test('gives no figure where no result ever moved', async () => {
    const frozen = exactLog(['mug', WRONG[1], { abc: 10_000 }]);
    const { verdict, change, direction, winners } = await evaluate(frozen, ranking({ mug: 'cba' }));
    expect([change, direction, winners]).toEqual([{ value: null, low: null, high: null }, null, []]);
    expect(verdict).toMatch(/^No verdict.*ever changed rank/);
    expect(await fixes(frozen)).toMatchObject({ gain: null, queries: [] });
  });

  test('gives no verdict that hangs on results never logged', async () => {
    const { verdict, direction, support } = await evaluate(log, ranking({ mug: 'abx', cup: 'abx' }));
    expect(support.unseenShare).toBeCloseTo(0.25 / 1.75);
    expect([direction, Math.sign(support.ifUnseen.zero), Math.sign(support.ifUnseen.high)]).toEqual([null, -1, 1]);
    expect(verdict).toMatch(/^No verdict.*hardly shows/);
  });

  test('gives no verdict on a ranking that was learned from the same clicks, unless told that it was not', async () => {
    const shop = await readLog(example('searches.csv.gz'));
    const rows = await judgments(shop, { model: 'pbm' });
    const own = `query,docid,rating\n${rows.map(({ query, document, rating }) => `${query},${document},${rating}\n`).join('')}`;
    expect(await evaluate(shop, own)).toMatchObject({ looksLearned: true, direction: null, change: { value: null } });
    expect((await evaluate(shop, own, { independent: true })).direction).toBe('better');
  });

  test('takes a ranker of the Rankers bench, and refuses it on a log without its features', async () => {
    const saved = join(folder, 'ranker.json');
    const args = ['rank', `${EXAMPLE}searches.csv.gz`, '--algorithm', 'ipw', '--steps', '300', '--save', saved];
    expect(spawnSync(process.execPath, [CLI, ...args]).status).toBe(0);
    const { change } = await evaluate(await readLog(example('searches.csv.gz')), readFileSync(saved));
    expect(change.low).toBeGreaterThan(0.1);
    await expect(evaluate(log, readFileSync(saved))).rejects.toThrow(
      /feature columns that the log lacks: "text_score"/,
    );
  });
});

test('the fixes name the query in the wrong order with its true gain, and the one where nothing attracts', async () => {
  const feeble = ['jug', { a: 0.01, b: 0.01, c: 0.01 }, ORDERS];
  const { queries, unattractive, summary } = await fixes(exactLog(WRONG, RIGHT, feeble));
  // c takes the places of a, which has 0.95 looks per session, and a takes those of c, which has 0.275.
  const gain = 1e5 * (0.95 - 0.275) * (0.8 - 0.2);
  expect(queries).toMatchObject([
    {
      query: 'mug',
      order: ['c', 'b', 'a'],
      tooLow: [{ document: 'c', from: 3, to: 1 }],
      tooHigh: [{ document: 'a', from: 1, to: 3 }],
    },
  ]);
  expect(queries[0].gain / gain).toBeGreaterThan(0.95);
  expect(queries[0].gain / gain).toBeLessThan(1.01);
  expect(unattractive.map(({ query }) => query)).toEqual(['jug']);
  expect(summary).toMatch(/^Reorder “mug” first.*“jug”/);
});

describe("against the independent generator's truth", () => {
  const world = async (options) => trials(await generatedWorld(tool('make-world.mjs'), `--sessions 25000 ${options}`));

  test.each([
    ['pbm', ''],
    ['dbn', '--model dbn'],
  ])(
    '%s users: the estimate is within 3 points, the interval holds the truth, and the fixes keep their promise',
    async (users, options) => {
      const own = await world(options);
      for (const reorder of Object.values(CANDIDATES)) {
        const { change, truth, direction, ...rest } = await own.test(reorder);
        expect([rest.users, direction]).toEqual([users, truth > 0 ? 'better' : 'worse']);
        expect(Math.abs(change.value - truth)).toBeLessThan(0.03);
        expect([change.low < truth, truth < change.high, change.high - change.low < 0.15]).toEqual([true, true, true]);
      }
      const { promised, truth } = await own.fixes(10);
      expect(promised).toBeGreaterThan(truth / 4);
      expect(promised).toBeLessThan(1.3 * truth);
    },
  );

  test('under a perfect ranker the fixes promise next to nothing', async () => {
    expect((await (await world('--skill 1')).fixes(100_000)).promised).toBeLessThan(0.001);
  });

  test('a ranking that was fitted to the clicks is known by its luck in rare queries', async () => {
    const { log: own } = await generatedWorld(tool('make-world.mjs'), '--sessions 10000');
    const wrapped = wrapLog(own, 'world');
    const rows = await judgments(wrapped, { model: 'pbm' });
    const scores = `query,doc,score\n${rows.map(({ query, document, rating }) => `${query},${document},${rating}\n`).join('')}`;
    expect((await evaluate(wrapped, scores)).verdict).toMatch(/^No verdict.*learned from these very clicks/);
  });
});
