import { expect, test } from 'vitest';
import { betaQuantile } from '../../src/evaluate/beta.ts';
import { coecOf } from '../../src/evaluate/coec.ts';
import { gainOver } from '../../src/evaluate/gain.ts';
import { gradeStatistics, rankingMetrics } from '../../src/evaluate/grades.ts';
import { healthOf } from '../../src/evaluate/health.ts';
import { labelAgreement, labelBaselines } from '../../src/evaluate/labels.ts';
import { auc, ndcg, spearman } from '../../src/evaluate/ranking.ts';
import { relevanceOf } from '../../src/evaluate/relevance.ts';
import { scoreModel } from '../../src/evaluate/score.ts';
import { parseModel } from '../../src/models/parse.ts';
import { withParameters } from '../../src/models/tables.ts';
import { logOf, split } from '../logs.ts';

const modelOf = (id, log, valueOf) => withParameters(parseModel(id), log.vocabulary, valueOf);

test('log-likelihood averages over results, and perplexity over ranks', () => {
  const log = logOf(['ab', '10'], ['a', '0']);
  const score = scoreModel(
    modelOf('rctr', log, (_, rank) => [0.25, 0.5][rank]),
    log,
    Float64Array.of(5),
  );
  expect(score.logLikelihood).toBeCloseTo(Math.log(0.25 * 0.75 * 0.5) / 3, 12);
  expect(score.perplexity).toBeCloseTo((1 / Math.sqrt(0.25 * 0.75) + 2) / 2, 12);
  expect(score.clickPerplexity).toBeCloseTo(4, 12);
  expect(score.skipPerplexity).toBeCloseTo(1 / Math.sqrt(0.75 * 0.5), 12);
  expect(score.calibration).toEqual([
    { predicted: 0.25, observed: 0.5, results: 2 },
    { predicted: 0.5, observed: 0, results: 1 },
  ]);
  expect(score.byFrequency).toEqual([{ label: '4–10', sessions: 2, perplexity: score.perplexity }]);
});

test('perplexity ignores the clicks above, and conditional perplexity knows them', () => {
  const log = logOf(['ab', '10']);
  // DCM's user clicks the first result half of the time, and then reads on half of the time.
  const score = scoreModel(
    modelOf('dcm', log, () => 0.5),
    log,
  );
  expect(score.perplexity).toBeCloseTo((2 + 1 / (1 - 0.75 * 0.5)) / 2, 12);
  expect(score.conditionalPerplexity).toBeCloseTo((2 + 1 / (1 - 0.5 * 0.5)) / 2, 12);
});

test.each(['pbm', 'ubm'])('the relevance of %s is the chance of a click at rank 1', (id) => {
  const log = logOf(['ab', '10']);
  const fitted = modelOf(id, log, ({ name }, entry) => (name === 'attraction' ? [0.8, 0.4][entry] : 0.5 / (entry + 1)));
  expect([...relevanceOf(fitted, log)]).toEqual([0.4, 0.2]);
});

test.each([400, 40_000, 4_000_000])("over %d sessions, a gain's interval is as wide as theory says", (sessions) => {
  const log = logOf(['a', '1', { count: 0.3 * sessions }], ['a', '0', { count: 0.7 * sessions }]);
  const [better, worse] = [0.3, 0.5].map((rate) =>
    scoreModel(
      modelOf('gctr', log, () => rate),
      log,
    ),
  );
  const { logLikelihood, perplexity } = gainOver(better.blocks, worse.blocks);
  const likelihood = 0.3 ** 0.3 * 0.7 ** 0.7;
  expect(logLikelihood.value).toBeCloseTo(likelihood / 0.5 - 1, 10);
  expect(perplexity.value).toBeCloseTo(2 - 1 / likelihood, 10);
  const width = 2 * 1.96 * (likelihood / 0.5) * Math.log(7 / 3) * Math.sqrt(0.21 / sessions);
  expect(Math.abs((logLikelihood.high - logLikelihood.low) / width - 1)).toBeLessThan(0.15);
});

test.each([0.05, 0.5, 0.95])('Beta quantiles at %d match the closed forms', (share) => {
  expect(betaQuantile(share, 0.3, 1)).toBeCloseTo(share ** (1 / 0.3), 5);
  expect(betaQuantile(share, 1, 500)).toBeCloseTo(1 - (1 - share) ** (1 / 500), 7);
  expect(betaQuantile(share, 0.5, 0.5)).toBeCloseTo(Math.sin((Math.PI * share) / 2) ** 2, 5);
  expect(betaQuantile(share, 1e7, 1e7)).toBeCloseTo(0.5 + (1.6449 * Math.sign(share - 0.5) * 0.5) / Math.sqrt(2e7), 6);
});

test('ranking measures match hand calculations, with ties averaged', () => {
  const ideal = 3 + 1 / Math.log2(3);
  expect(ndcg([3, 2, 1], [0, 2, 1], 10)).toBeCloseTo((3 / Math.log2(3) + 1 / 2) / ideal, 12);
  expect(ndcg([1, 1, 0], [0, 2, 1], 1)).toBeCloseTo(0.5, 12);
  expect(auc([0.9, 0.5, 0.5, 0.1], [true, true, false, false])).toBe(3.5 / 4);
  expect(spearman([1, 2, 3, 40], [1, 3, 2, 4])).toBeCloseTo(1 - (6 * 2) / (4 * 15), 12);
  const graded = logOf(['abc', '000', { grades: [0, 2, NaN] }]);
  expect(labelAgreement((pair) => -pair, graded)).toMatchObject({
    pairs: 2,
    'ndcg@10': expect.closeTo(1 / Math.log2(3), 12),
    auc: 0,
    pearson: -1,
  });
});

test('EBU statistics count down to the last click', () => {
  const grades = [2, 0, 2];
  expect(
    gradeStatistics(logOf(['abc', '101', { grades }], ['abc', '010', { grades }], ['abc', '000', { grades }])),
  ).toEqual([
    { grade: 0, examined: 2, click: 0.5, leave: 1 },
    { grade: 2, examined: 3, click: 2 / 3, leave: 0.5 },
  ]);
});

test('a model by grade measures a ranking', () => {
  const log = logOf(['ab', '00', { grades: [1, 2] }]);
  const fitted = modelOf(
    'sdbn:grade',
    log,
    ({ name }, entry) => ({ attraction: [0, 0, 0.5, 0.8], satisfaction: [0, 0, 0.4, 0.9] })[name][entry],
  );
  const { expectedUtility, expectedReciprocalRank } = rankingMetrics(fitted, log);
  expect(expectedUtility).toBeCloseTo(0.5 * 1 + 0.8 * 0.8 * 2, 12);
  expect(expectedReciprocalRank).toBeCloseTo(0.2 + (0.8 * 0.8 * 0.9) / 2, 12);
});

test('COEC divides clicks by those expected at the ranks shown', () => {
  // The click rates are 2/3 at rank 1 and 1/3 at rank 2.
  const [a, b] = coecOf(logOf(['ab', '10'], ['ab', '11'], ['ba', '00']));
  expect(a).toBeCloseTo(2 / (5 / 3), 12);
  expect(b).toBeCloseTo(1 / (4 / 3), 12);
});

test('the baselines for labels are the logged order, the click rate and a tie', () => {
  const grades = [0, 1];
  const baselines = labelBaselines(logOf(['ab', '01', { grades }], ['ab', '00', { grades }]));
  const second = 1 / Math.log2(3);
  expect(baselines.map(({ baseline, labels }) => [baseline, labels['ndcg@10']])).toEqual([
    ['logged-order', expect.closeTo(second, 12)],
    ['click-rate', 1],
    ['all-tied', expect.closeTo((1 + second) / 2, 12)],
  ]);
});

test('the health check tells sparsity, new pairs, and what position bias lacks', () => {
  const health = healthOf(split(logOf(['ab', '10', { count: 12 }], ['ac', '00', { count: 3 }]), { split: 'order' }));
  expect(health.map(({ text }) => text)).toEqual([
    expect.stringContaining('0% of the 2 pairs in training were shown fewer than 10 times'),
    expect.stringContaining('50.0% of the test results are pairs that training never saw'),
    expect.stringContaining('cannot be identified at rank 2'),
    expect.stringContaining('change rank too seldom'),
    expect.stringContaining('fewer than 5 clicks at rank 2'),
  ]);
});
