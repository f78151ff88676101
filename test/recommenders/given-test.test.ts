import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { FILE_DEFAULTS, usedByName } from '../../src/benches/recommenders/data/options.ts';
import { readInteractions } from '../../src/benches/recommenders/data/read.ts';
import { fingerprintOf } from '../../src/benches/recommenders/data/interactions.ts';
import { feedbackLoop } from '../../src/benches/recommenders/loop.ts';
import { fixedScorer, scorerOf } from '../../src/benches/recommenders/scorers.ts';
import { taskFor, train } from '../../src/benches/recommenders/train.ts';
import { blobSource } from '../../src/formats/bytes/source.ts';
import { range, sum } from '../../src/util/math.ts';
import { hasShared, NO_SHARED, shared } from '../shared.ts';
import { job, lists } from './helpers.ts';

/** Each file is [name, content, use]. */
const read = (...files) =>
  readInteractions(
    files.map(([name, content, use]) => ({ ...blobSource(new Blob([content]), name), use })),
    FILE_DEFAULTS,
  );

const TRAINING = [
  'train.csv',
  [
    'user,item,rating',
    ...range(20).flatMap((user) => range(6).map((step) => `u${user},i${(user + step) % 20},5`)),
    'sad,i0,1',
  ].join('\n'),
];
// u0 was trained on i0 to i5. u1 likes nothing here, sad nothing in training, and training has no stranger and no new.
const TEST = [
  'random.csv',
  'user,item,rating\nu0,new,4\nu0,i9,3\nu0,i1,5\nu0,i8,1\nu1,i9,2\nu1,i8,2\nsad,i1,5\nsad,i2,1\nstranger,i1,5\nstranger,i2,1',
  'test',
];
const SMALL = { minPerUser: 1, minPerItem: 1, factors: 4, epochs: 2 };

describe.each(['bpr', 'hybrid-indicator', 'bert4rec'])('%s with a test file', (model) => {
  test('ranks each user’s rated test items, as worked out by hand', async () => {
    const task = taskFor((await read(TRAINING, TEST)).data, job(model, SMALL));
    const { metrics } = await task.report(
      fixedScorer(task.catalogue.itemIds.map((id) => ({ i1: 4, i9: 3, new: 2, i8: 1 })[id] ?? 9)),
    );
    expect(metrics).toMatchObject({ 'ndcg@5': expect.closeTo(1.5 / (1 + 1 / Math.log2(3)), 12), auc: 3 / 4 });
    expect(metrics['unseen-ndcg@5']).toBeCloseTo(1 / Math.log2(3), 12);
    const guessing = (0.5 * (1 + 1 / Math.log2(3) + 0.5 + 1 / Math.log2(5))) / (1 + 1 / Math.log2(3));
    expect(task.notes.join(' ')).toMatch(
      new RegExp(`1 of its 4 users.*NDCG@5 of ${guessing.toFixed(3)}.*Ratings of 4 and up`),
    );
    expect(task.warnings).toEqual([expect.stringMatching(/user and item of 1 of the \d test rows/)]);
  });

  test('holds out nothing but validation data, and learns nothing from the test ratings', async () => {
    const { data } = await read(TRAINING, TEST);
    const { training, validation } = taskFor(data, job(model, SMALL));
    expect(training.members.length + sum(validation?.isHeldOut ?? [])).toBe(120);
    const other = (await read(TRAINING, TEST.with(1, TEST[1].replace('i9,3', 'i9,5')))).data;
    expect((await train(other, job(model, SMALL))).weights).toEqual((await train(data, job(model, SMALL))).weights);
    expect(fingerprintOf(other)).not.toBe(fingerprintOf(data));
  });
});

test('test rows without ratings are ranked against random items that the user never met', async () => {
  const { data } = await read(TRAINING, ['test.csv', 'user,item\nu0,i9', 'test']);
  const task = taskFor(data, job('bpr', { negatives: 100 }));
  expect(
    lists(task.test.candidates)[0]
      .map((item) => task.catalogue.itemIds[item])
      .sort(),
  ).toEqual(
    range(14)
      .map((item) => `i${item + 6}`)
      .sort(),
  );
});

test('ties fall at random, whatever the order of the test file', async () => {
  const rows = range(300)
    .map((user) => `${user},a,5\n${user},b,1`)
    .join('\n');
  const { data } = await read(
    [
      'a.csv',
      range(300)
        .map((user) => `${user},c,5\n${user},a,1`)
        .join('\n'),
    ],
    ['b.csv', rows, 'test'],
  );
  const { metrics } = await taskFor(data, job('bpr', { cutoff: 1 })).report(fixedScorer([0, 0, 0]));
  expect(metrics['ndcg@1']).toBeCloseTo(0.5, 0.8);
});

test('the feedback loop is tested on the test file, with propensities too', async () => {
  const { data } = await read(TRAINING, TEST, [
    'p.csv',
    ['item,propensity', ...range(20).map((item) => `i${item},0.5`)].join('\n'),
    'propensities',
  ]);
  expect(await feedbackLoop(data, job('ubpr', SMALL), 2)).toHaveLength(2);
});

test('a test file that is all in the training data is refused', async () => {
  const { data } = await read(TRAINING, TEST.slice(0, 2), TEST);
  expect(() => taskFor(data, job('bpr'))).toThrow(/every row of random.csv, so it tests nothing/);
});

test('two files of interactions are pooled with a warning', async () => {
  expect((await read(TRAINING, TEST.slice(0, 2))).warnings).toEqual([
    expect.stringMatching(/train.csv and random.csv are pooled.*--test/),
  ]);
});

test('a dropped file is for what its name says', () => {
  expect(['u1.test', 'random.txt', 'latest.csv', 'user.txt', 'propensities.ascii'].map(usedByName)).toEqual([
    'test',
    'test',
    'training',
    'training',
    'propensities',
  ]);
});

describe('matrices', () => {
  const RATINGS = ['train.ascii', '0 4 0 0 2\r\n5 0 0 0 0\r\n'];
  const CHANCES = ['propensities.ascii', '1e-1 2e-1 .3 .4 .5\n.6 .7 .8 .9 1\n'];

  test('have a row for each user and a column for each item, numbered from 0', async () => {
    const { data } = await read(RATINGS, CHANCES, [
      'item_features.ascii',
      '1 0 0 0 0\n0 1 0 0 1\n0 0 0 0 0\n0 0 0 0 0\n0 0 1 0 0',
    ]);
    const rows = Array.from(data.user, (user, row) => [
      data.userIds[user],
      data.itemIds[data.item[row]],
      data.rating[row],
      data.propensity[row],
    ]);
    expect(rows).toEqual([
      ['0', '1', 4, Math.fround(0.2)],
      ['0', '4', 2, 0.5],
      ['1', '0', 5, Math.fround(0.6)],
    ]);
    expect(lists(data.itemFeatures).map((own) => own.map((at) => data.itemFeatures.names[at]))).toEqual([
      ['column 1', 'column 4'],
      ['column 2'],
      ['column 0'],
    ]);
  });

  test('give the same propensities as a table', async () => {
    const { data } = await read(RATINGS, ['p.csv', 'item,user,propensity\n0,1,0.6\n1,0,0.2\n4,0,0.5', 'propensities']);
    expect(data.propensity).toEqual((await read(RATINGS, CHANCES)).data.propensity);
  });

  test.each([
    [[RATINGS.with(1, '0 4 0 0 2\n5 0 0 0')], /Line 2 of the matrix has 4 values/],
    [[RATINGS.with(1, '0 4 0 0 2\n5 0 x 0 0')], /line 2 of the matrix, "x" is no number/],
    [[RATINGS, CHANCES.with(1, '.1 .2 .3 .4 .5')], /1 users by 5 items, and the one before had 2/],
    [[RATINGS, CHANCES.with(1, CHANCES[1].replace('.6', '0'))], /1 interaction, such as user "1" with item "0"/],
    [[RATINGS, ['other.csv', 'user,item,rating\nx,1,5', 'test']], /shares no user/],
    [[['wide.txt', '1 2 3 4 5\n2 3 4 5 6']], /columns cannot be told/],
    [[TEST], /no training data/],
  ])('a faulty set of files is refused (%#)', async (files, message) => {
    await expect(read(...files)).rejects.toThrow(message);
  });
});

describe.skipIf(!hasShared)(`Coat${hasShared ? '' : ` (${NO_SHARED})`}`, () => {
  const coat = (name, use = undefined) => [name, readFileSync(shared(`data/recommenders/coat/${name}`)), use];

  test('its lists and its matrices are the same data', async () => {
    const rowsOf = ({ userIds, itemIds }, { user, item, rating }) =>
      Array.from(user, (own, row) => `${userIds[own]} ${itemIds[item[row]]} ${rating[row]}`).sort();
    const [listed, matrices] = [
      (await read(coat('user.txt'), coat('random.txt', 'test'))).data,
      (await read(coat('train.ascii'), coat('test.ascii', 'test'))).data,
    ];
    expect(rowsOf(matrices, matrices)).toEqual(rowsOf(listed, listed));
    expect(rowsOf(matrices, matrices.test)).toEqual(rowsOf(listed, listed.test));
    expect([listed.user.length, listed.test.user.length]).toEqual([6960, 4640]);
  });

  // The outside scorer had models that were trained under the leave-one-out split.
  test.each([
    ['bpr', 0.518],
    ['ubpr', 0.507],
    ['ebpr', 0.477],
  ])('%s is near an outside scorer’s NDCG@5 of %f, and better with all the training data', async (model, expected) => {
    const { data } = await read(coat('user.txt'), coat('random.txt', 'test'));
    const own = job(model, { threshold: 4 });
    const { weights, catalogue } = await train({ ...data, test: undefined }, own);
    const task = taskFor(data, own);
    const places = task.catalogue.itemIds.map((id) => catalogue.itemIds.indexOf(id));
    const { metrics } = await task.report((users, known, visit) =>
      scorerOf(model, own.settings, weights)(users, known, (index, scoreOf) =>
        visit(index, (item) => (places[item] < 0 ? -1e9 : scoreOf(places[item]))),
      ),
    );
    expect(Math.abs(metrics['ndcg@5'] - expected)).toBeLessThan(0.015);
    const { run } = await train(data, own);
    expect(run.metrics['ndcg@5']).toBeGreaterThan(expected);
    expect(Math.abs(run.baseline['ndcg@5'] - 0.452)).toBeLessThan(0.015);
  });
});
