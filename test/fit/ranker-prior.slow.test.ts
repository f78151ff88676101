import { describe, expect, test } from 'vitest';
import {
  examinationError,
  generatedWorld,
  orderQuality,
  ownWorld,
  relevanceCoverage,
  WORLDS,
} from '../../bench/truth.ts';
import { labelAgreement } from '../../src/evaluate/labels.ts';
import { parametersOf } from '../../src/evaluate/parameters.ts';
import { pearson } from '../../src/evaluate/ranking.ts';
import { pairEstimator, relevanceOf } from '../../src/evaluate/relevance.ts';
import { scoreModel } from '../../src/evaluate/score.ts';
import { fitModel } from '../../src/fit/fit.ts';
import { readLog } from '../../src/formats/read-log.ts';
import { writeLog } from '../../src/formats/write/log.ts';
import { chooseJudgingModel } from '../../src/benches/click-models/judgment-model.ts';
import { DEFAULT_SETTINGS } from '../../src/benches/click-models/settings.ts';
import { buildLog } from '../../src/log/builder.ts';
import { pairPlaces } from '../../src/log/places.ts';
import { select, take } from '../../src/log/selection.ts';
import { pairCounts } from '../../src/log/statistics.ts';
import { parseModel } from '../../src/models/parse.ts';
import { drawClicks } from '../../src/simulate/simulate.ts';
import { GOOD_RANKER } from '../../src/simulate/samples.ts';
import { makeWorld } from '../../src/simulate/world.ts';
import { mean, range } from '../../src/util/math.ts';
import { logOf, realLog, realSplit, sourceOf, split, whole } from '../logs.ts';
import { hasShared, NO_SHARED } from '../shared.ts';
import { tool } from '../../bench/workload.ts';

const fit = async (id, train, options) => (await fitModel(parseModel(id), train, options)).fitted;
const SHARED_MEAN = { prior: 'shared' };
const SPARSE = { ...GOOD_RANKER, sessions: 20_000, queries: 2000 };

describe('under a good ranker, with most pairs rare', () => {
  const world = ownWorld({ ...SPARSE, model: 'pbm' });
  const errorOf = async (options) =>
    examinationError(world, parametersOf(await fit('pbm', world.train, options)).examination);

  test.each(['em', 'gradient'])("%s finds PBM's examination, and with one shared mean it does not", async (method) => {
    expect(await errorOf({ method })).toBeLessThan(0.08);
    expect(await errorOf({ method, ...SHARED_MEAN })).toBeGreaterThan(0.15);
  });

  test('relevance orders the pairs better than the log and the click rate do, and its intervals cover', async () => {
    const fitted = await fit('pbm', world.train);
    const [ratings, { clicks, impressions }, { place }] = [
      relevanceOf(fitted, world.train),
      pairCounts(world.train),
      pairPlaces(world.train),
    ];
    const quality = orderQuality(world, (pair) => ratings[pair]);
    expect(quality).toBeGreaterThan(orderQuality(world, (pair) => -place[pair]) + 0.01);
    expect(quality).toBeGreaterThan(orderQuality(world, (pair) => clicks[pair] / impressions[pair]) + 0.01);
    expect(Math.abs(relevanceCoverage(world, fitted) - 0.9)).toBeLessThan(0.07);
  });

  test('the order of the file plays no part', async () => {
    const { log } = ownWorld({ ...SPARSE, model: 'pbm', sessions: 3000 });
    const reversed = take(log, select(log.count, Int32Array.from(range(log.rows)).reverse()));
    const [first, second] = [
      await fit('pbm', whole(log)),
      await fit('pbm', whole({ ...reversed, firstTestRow: log.rows })),
    ];
    expect(scoreModel(second, log).logLikelihood).toBeCloseTo(scoreModel(first, log).logLikelihood, 9);
  });
});

test('a ranker that is worse than chance is found out too, though the prior leans against it', async () => {
  const world = ownWorld({ ...SPARSE, model: 'pbm', skill: -0.7 });
  const errorOf = async (options) =>
    examinationError(world, parametersOf(await fit('pbm', world.train, options)).examination);
  expect(await errorOf({})).toBeLessThan(0.2);
  expect(await errorOf(SHARED_MEAN)).toBeGreaterThan(1);
});

// This simulator's attraction is far more skewed than the prior, which makes users seem up to 0.025 too patient.
test.each([0.7, 0.95])("DBN's continuation of %d comes back from a sparse log", async (continuation) => {
  const { train } = ownWorld({ ...SPARSE, model: 'dbn', continuation });
  expect(Math.abs(parametersOf(await fit('dbn', train)).continuation - continuation)).toBeLessThan(0.03);
});

test("one query whose low results are always clicked leaves the others' ratings alone", async () => {
  const { log } = ownWorld({ ...SPARSE, model: 'pbm' });
  const lines = [...writeLog(log, 'tsv', 'log').chunks].join('');
  const [documents, verticals, clicks] = [range(10).map(String), range(10).fill(false), range(10).fill(1)].map((list) =>
    JSON.stringify(list),
  );
  const robot = `0\trobot\t0\t0\t${documents}\t${verticals}\t${clicks}\n`.repeat(40);
  const ratingsOf = async (text) => {
    const train = whole((await readLog({ files: [sourceOf(text)] })).log);
    return relevanceOf(await fit('pbm', train), train).subarray(0, log.vocabulary.pairs);
  };
  expect(pearson(await ratingsOf(lines), await ratingsOf(lines + robot))).toBeGreaterThan(0.95);
});

test.each(['pbm', 'ubm'])('%s rates alike if the lists start at rank 6', async (id) => {
  const { train } = ownWorld({ ...SPARSE, model: 'pbm' });
  const shifted = { ...train, rank: train.rank.map((k) => k + 5), vocabulary: { ...train.vocabulary, depth: 15 } };
  const [usual, found] = [relevanceOf(await fit(id, train), train), relevanceOf(await fit(id, shifted), shifted)];
  expect(mean(found.map((value, pair) => Math.abs(value - usual[pair])))).toBeLessThan(0.03);
});

test('if only the top two results swap, the prior tells no lower ranks apart', async () => {
  const { log, truth } = makeWorld({ ...SPARSE, model: 'pbm', shuffle: 0 });
  for (let row = 0; row < log.rows; row += 2) log.pair.subarray(log.start[row], log.start[row] + 2).reverse();
  drawClicks(truth, log, 1);
  const { fitted, training } = await fitModel(parseModel('pbm'), whole(log));
  const { examination } = parametersOf(fitted);
  expect([fitted.tables[0].ranker.places, training.converged]).toEqual([[0, Math.LN2], true]);
  expect(examination[1]).toBeCloseTo(2 ** -0.8, 1);
  expect(examination[9]).toBeLessThan(10 ** -0.8);
});

test('leaps reach the end in a few dozen steps, even if results hardly move', async () => {
  const world = ownWorld({ ...SPARSE, model: 'pbm', shuffle: 0.04 });
  const { fitted, training } = await fitModel(parseModel('pbm'), world.train);
  expect([training.converged, training.iterations < 60]).toEqual([true, true]);
  expect(examinationError(world, parametersOf(fitted).examination)).toBeLessThan(0.12);
});

test('where nothing moves, the prior ignores the rank, and examination is the click rate', async () => {
  const { train } = ownWorld({ ...SPARSE, model: 'pbm', shuffle: 0, queries: 5000 });
  const fitted = await fit('pbm', train);
  expect(fitted.tables[0].ranker.byPlace.slice(1)).toEqual([0, 0]);
  // The truth at rank 10 is 0.16, which this log cannot show.
  expect(parametersOf(fitted).examination[9]).toBeLessThan(0.1);
});

test('a new pair takes after its document under other queries, its query, and its rank', async () => {
  const sessions = (query, documents, clicks, count) => ({ query, documents, clicks, count });
  const known = range(40).flatMap((q) => [
    ...[
      ['loved', 'dull'],
      ['dull', 'loved'],
    ].flatMap((documents) => [
      sessions(
        `q${q}`,
        documents,
        documents.map((name) => Number(name === 'loved')),
        6,
      ),
      sessions(`q${q}`, documents, [0, 0], 4),
    ]),
  ]);
  const busy = [
    sessions('busy', ['x', 'y'], [1, 1], 30),
    sessions('busy', ['y', 'x'], [1, 1], 30),
    sessions('idle', ['v', 'w'], [0, 0], 60),
  ];
  const held = [
    sessions('new', ['loved'], [0], 1),
    sessions('new', ['dull'], [0], 1),
    sessions('busy', ['n1'], [0], 1),
    sessions('idle', ['n2'], [0], 1),
  ];
  const log = buildLog([...known, ...busy, ...held]);
  const data = split({ ...log, firstTestRow: log.rows - held.length });
  const { values } = (await fit('pbm', data.train)).tables[0];
  const [loved, dull, ofBusy, ofIdle] = range(4).map((row) => values[log.pair[log.start[log.rows - 4 + row]]]);
  expect(loved).toBeGreaterThan(5 * dull);
  expect(ofBusy).toBeGreaterThan(1.5 * ofIdle);

  const { train, test: unseen } = split(ownWorld({ ...SPARSE, model: 'pbm' }).log);
  const [{ impressions }, { place }] = [pairPlaces(train), pairPlaces(unseen)];
  const learned = (await fit('pbm', train)).tables[0].values;
  const meanAt = (rank) =>
    mean(learned.filter((_, pair) => !impressions[pair] && Math.abs(place[pair] - Math.log(rank)) < 1e-6));
  expect(meanAt(1)).toBeGreaterThan(2 * meanAt(10));
});

test("a rating's own share is its trials over those and the prior's", async () => {
  const log = logOf(['a', '1', { count: 30 }], ['a', '0', { count: 60 }], ['b', '0', { count: 10 }]);
  for (const [id, options] of [
    ['cm', {}],
    ['cm', SHARED_MEAN],
    ['dctr', {}],
  ]) {
    const estimate = pairEstimator(await fit(id, log, { ...options, priorStrength: 10 }), log);
    expect(
      [0, 1].map((pair) => estimate(pair).relevance.ownShare),
      id,
    ).toEqual([expect.closeTo(0.9, 5), expect.closeTo(0.5, 5)]);
  }
});

test("under classic, DBN's relevance has the variance of a product of independent coins", async () => {
  const { train } = ownWorld({ sessions: 300 });
  const estimate = pairEstimator(await fit('dbn', train, { method: 'classic' }), train);
  const { attraction: a, satisfaction: s, relevance } = estimate(0);
  const meanSquare = (a.variance + a.mean ** 2) * (s.variance + s.mean ** 2);
  expect(relevance.variance).toBeCloseTo(meanSquare - relevance.mean ** 2, 12);
});

test('the click-rate baselines and the classic method keep one mean', async () => {
  const { train } = ownWorld({ sessions: 300 });
  const hasPrior = async (id, options) => Boolean((await fit(id, train, options)).tables[0].ranker);
  expect([await hasPrior('dctr'), await hasPrior('pbm', { method: 'classic' }), await hasPrior('cm')]).toEqual([
    false,
    false,
    true,
  ]);
});

const judgedBy = async (train) => (await chooseJudgingModel(train, DEFAULT_SETTINGS)).id;

describe('on independently generated logs', () => {
  const worldOf = (options) => generatedWorld(tool('make-world.mjs'), `${options} --seed 11`);

  // The bars are an independent prototype's means over three seeds, less 0.005, or 0.01 where seeds differ most.
  test.each([
    ['web', 0.9],
    ['shop', 0.915],
    ['sparse', 0.932],
    ['steady', 0.914],
    ['blind', 0.815],
  ])('the %s world gives its examination, an nDCG of %d, and intervals that cover', async (name, bar) => {
    const world = await worldOf(WORLDS[name]);
    expect(await judgedBy(world.train)).toBe('pbm');
    const fitted = await fit('pbm', world.train);
    const ratings = relevanceOf(fitted, world.train);
    expect(examinationError(world, parametersOf(fitted).examination)).toBeLessThan(0.08);
    expect(orderQuality(world, (pair) => ratings[pair])).toBeGreaterThan(bar);
    expect(Math.abs(relevanceCoverage(world, fitted) - 0.9)).toBeLessThan(0.04);
  });

  test('the DBN world is judged by DBN, and gives its continuation', async () => {
    const world = await worldOf('--model dbn');
    expect(await judgedBy(world.train)).toBe('dbn');
    const fitted = await fit('dbn', world.train);
    expect(Math.abs(parametersOf(fitted).continuation - world.continuation)).toBeLessThan(0.01);
    expect(relevanceCoverage(world, fitted)).toBeGreaterThan(0.86);
  });
});

describe.skipIf(!hasShared)(hasShared ? 'on real logs' : NO_SHARED, () => {
  test.each([
    ['clara2.train', 'clara2.labels', 0.9],
    ['trec', 'trec.labels', 0.72],
  ])('the default judgments of %s agree with %s', async (name, labels, bar) => {
    const train = whole(await realLog(name, labels));
    const id = await judgedBy(train);
    // Satisfaction collapses on both.
    expect(id).not.toBe('dbn');
    const ratings = relevanceOf(await fit(id, train), train);
    expect(labelAgreement((pair) => ratings[pair], train)['ndcg@10']).toBeGreaterThan(bar);
  });

  test.each([
    ['clara2', ['pbm', 'ubm', 'dbn']],
    ['yandex', ['pbm', 'ubm', 'dbn', 'pbm+dbn', 'pbm+dbn:shared']],
  ])('held-out clicks of %s are predicted better than with one shared mean', async (name, ids) => {
    const data = await realSplit(name);
    for (const id of ids) {
      const scoreOf = async (options) => scoreModel(await fit(id, data.train, options), data.test).logLikelihood;
      expect(await scoreOf({}), id).toBeGreaterThan(await scoreOf(SHARED_MEAN));
    }
  });
});
