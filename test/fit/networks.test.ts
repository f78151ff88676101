import { expect, test } from 'vitest';
import { predictor } from '../../src/engine/predictor.ts';
import { fitModel } from '../../src/fit/fit.ts';
import { LogBuilder } from '../../src/log/builder.ts';
import { parseModel } from '../../src/models/parse.ts';

/** The largest error of a network's click rate, on lists of one result that are clicked at exactly the given rates. */
async function errorOf(id, cases, options) {
  const builder = new LogBuilder();
  builder.featureNames = ['x', 'y'];
  cases.forEach(({ rate, ...more }, at) => {
    for (const click of [1, 0]) {
      const count = Math.round(100 * (click ? rate : 1 - rate));
      builder.add({ query: 'q', documents: [`d${at}`], clicks: [click], count, features: [0, 0], ...more });
    }
  });
  const log = builder.finish();
  const { fitted } = await fitModel(parseModel(id), log, {
    iterations: 20,
    learningRate: 0.03,
    dropout: 0,
    ...options,
  });
  const predict = predictor(fitted, log);
  return Math.max(...cases.map(({ rate }, at) => Math.abs(predict(2 * at).conditional[0] - rate)));
}

// Clicked where just one of two features is high: no sum of the two tells that.
const EITHER = [
  { features: [0, 0], rate: 0.1 },
  { features: [0, 1], rate: 0.9 },
  { features: [1, 0], rate: 0.9 },
  { features: [1, 1], rate: 0.1 },
];

test.each([
  ['dctr:deep', { hiddenLayers: '16' }],
  ['dctr:cross', { hiddenLayers: '' }],
])('%s learns how two features interact', async (id, options) => {
  expect(await errorOf(id, EITHER, options)).toBeLessThan(0.1);
});

test('the two-tower model learns that a vertical result is looked at more at the same rank', async () => {
  const cases = [
    { vertical: [0], rate: 0.2 },
    { vertical: [1], rate: 0.7 },
  ];
  expect(await errorOf('two-tower', cases, { hiddenLayers: '16' })).toBeLessThan(0.1);
});
