import { describe, expect, test } from 'vitest';
import { predictor } from '../../src/engine/predictor.ts';
import { scoreModel } from '../../src/evaluate/score.ts';
import { checkSettings, modelsOf } from '../../src/benches/click-models/settings.ts';
import { buildLog } from '../../src/log/builder.ts';
import { parseModel } from '../../src/models/parse.ts';
import { withParameters } from '../../src/models/tables.ts';
import { passOver } from '../engine/cases.ts';

const [a, s, gamma] = [[0.6, 0.3, 0.2], [0.7, 0.4, 0.5], 0.9];
const modelWith = (id, log, tables, options = {}) =>
  withParameters(parseModel(id, options), log.vocabulary, ({ name }, entry) => tables[name][entry]);
const session = { query: 'q', documents: ['x', 'y', 'z'], clicks: [0, 1, 0] };

describe('the chance of skip, click, skip, worked out by hand', () => {
  const start = (1 - a[0]) * a[1];
  test.each([
    ['baseline', {}, 1 / 8],
    ['gctr', { attraction: [0.2] }, 0.8 * 0.2 * 0.8],
    ['rctr', { examination: [0.5, 0.4, 0.1] }, 0.5 * 0.4 * 0.9],
    ['dctr', {}, start * 0.8],
    ['pbm', { examination: [1, 0.5, 0.25] }, start * 0.5 * (1 - 0.25 * 0.2)],
    ['ubm', { examination: [1, 0.5, 0.9, 0.1, 0.2, 0.8] }, start * 0.5 * (1 - 0.8 * 0.2)],
    ['cm', {}, start],
    ['dcm', { continuation: [0.1, 0.6, 0.1] }, start * (0.4 + 0.6 * 0.8)],
    ['sdbn', {}, start * (0.4 + 0.6 * 0.8)],
    ['dbn', { continuation: [gamma] }, start * gamma * (1 - 0.6 * gamma * 0.2)],
    ['ccm', { tau1: [0.9], tau2: [0.6], tau3: [0.1] }, start * 0.9 * (1 - (0.7 * 0.6 + 0.3 * 0.1) * 0.2)],
  ])('%s', (id, tables, chance) => {
    const log = buildLog([session]);
    expect(
      Math.exp(passOver(modelWith(id, log, { attraction: a, satisfaction: s, ...tables }), log).logLikelihood),
    ).toBeCloseTo(chance, 12);
  });
});

describe('the same clicks where the second result is vertical', () => {
  const start = (1 - a[0]) * a[1];
  const examination = [1, 0.5, 0.9, 0.1, 0.2, 0.8];
  // A table by layout has an ordinary and a vertical entry side by side.
  test.each([
    ['eb-ubm', { examination, exploration: [0.9, 0.25, 0.9] }, start * 0.5 * (1 - 0.25 * 0.8 * 0.2)],
    ['ubm-ia:no-intent', { examination: examination.flatMap((own) => [own, 0.7]) }, start * 0.7 * (1 - 0.8 * 0.2)],
    ['dbn-ia:no-intent', { continuation: [0.5, 0.9] }, start * 0.9 * (1 - 0.6 * 0.5 * 0.2)],
  ])('%s', (id, tables, chance) => {
    const log = buildLog([{ ...session, vertical: [0, 1, 0] }]);
    const fitted = modelWith(id, log, { attraction: a, satisfaction: s, ...tables });
    expect(Math.exp(passOver(fitted, log).logLikelihood)).toBeCloseTo(chance, 12);
  });
});

test('CM gives a second click the probability 1e-8, and is fitted down to the first', () => {
  const log = buildLog([{ ...session, clicks: [1, 0, 1] }]);
  const fitted = modelWith('cm', log, { attraction: a });
  expect(scoreModel(fitted, log).logLikelihood).toBeCloseTo(Math.log(0.6 * 1e-8) / 3, 12);
  const { counts, layout } = passOver(fitted, log);
  expect([...counts.subarray(2 * layout.segments[0].offset)]).toEqual([1, 1, 0, 0, 0, 0]);
});

test('the next-page link is fitted like a document, and left out of the metrics', () => {
  const log = buildLog([
    { ...session, clicks: [0, 0, 1] },
    { query: 'other', documents: ['v', 'w'], clicks: [0, 0] },
  ]);
  const tables = { attraction: [...a, 0.5, 0.5, 0.25, 0.125], satisfaction: [...s, 0.5, 0.5, 0.1, 0.1] };
  const first = 0.4 * 0.7 * 0.25 * 0.9 * 0.2;
  const [perQuery, shared] = ['sdbn-p', 'sdbn-p-q'].map((id) => modelWith(id, log, tables, { pageSize: 2 }));
  expect(Math.exp(passOver(perQuery, log).logLikelihood)).toBeCloseTo(first * 0.25 * (1 - 0.125), 12);
  expect(Math.exp(passOver(shared, log).logLikelihood)).toBeCloseTo(first * 0.25 * (1 - 0.25), 12);
  expect(predictor(perQuery, log)(0).conditional[2]).toBeCloseTo(0.9 * 0.2, 12);
  expect(scoreModel(perQuery, log).logLikelihood).toBeCloseTo(Math.log(0.4 * 0.7 * 0.18 * 0.25) / 5, 12);
});

test('intent and layout can be switched off apart', () => {
  const shape = (id) => parseModel(id).tables.map(({ name, layout }) => `${name}${layout ? ' by layout' : ''}`);
  expect(shape('dcm-ia')).toEqual([
    'attraction.web',
    'continuation.web by layout',
    'attraction.vertical',
    'continuation.vertical by layout',
  ]);
  expect(shape('dcm-ia:no-intent')).toEqual(['attraction', 'continuation by layout']);
  expect(shape('dcm-ia:no-layout')).toEqual([
    'attraction.web',
    'continuation.web',
    'attraction.vertical',
    'continuation.vertical',
  ]);
});

test.each([
  [{ models: 'pbm,dnb' }, '"dnb" is no model'],
  [{ models: '__proto__' }, '"__proto__" is no model'],
  [{ models: '' }, 'at least one model'],
  [{ models: 'dbn:gamma=0.9' }, 'Its parameters are: attraction, satisfaction, continuation'],
  [{ models: 'dbn:continuation=1.5' }, 'from 0 to 1, not "1.5"'],
  [{ models: 'dbn:continuation=0' }, 'would rule out clicks'],
  [{ models: 'dbn:continuation=last-click' }, 'only examination'],
  [{ models: 'sdbn-p+pbm' }, 'cannot be mixed'],
  [{ models: 'pbm', fixed: 'dbn.continuation=0.9' }, 'belongs to none of the chosen models'],
  [{ fixed: 'continuation' }, 'written like dbn.continuation=0.9'],
  [{ testShare: 2 }, 'testShare must be a number from 0 to 0.95, not "2"'],
  [{ iteration: 3 }, '"iteration" is no setting'],
])('the settings %j are refused by name', (settings, message) => {
  expect(() => modelsOf(checkSettings(settings))).toThrow(message);
});
