import katex from 'katex';
import { expect, test } from 'vitest';
import { whatIf } from '../../src/benches/click-models/workbench/what-if.ts';
import { buildLog } from '../../src/log/builder.ts';
import { CATALOGUE } from '../../src/models/catalogue/index.ts';
import { declarationOf, parseModel } from '../../src/models/parse.ts';
import { withParameters } from '../../src/models/tables.ts';
import { formulasOf } from '../../src/benches/click-models/teach/formulas.ts';
import { playgroundOf } from '../../src/benches/click-models/teach/playground.ts';
import { watchFit } from '../../src/benches/click-models/teach/watch.ts';
import { errorBySize, TRUE_MODELS, winnerMatrix } from '../../src/benches/click-models/teach/worlds.ts';
import { whole } from '../logs.ts';

const setup = { order: [0, 1, 2, 3, 4], clicked: [], values: new Map() };

test('sliders follow their result when the list is reordered, and a click changes the posterior', () => {
  const values = new Map([
    ['attraction.1', 0.8],
    ['examination.0', 0.5],
  ]);
  const { prediction } = playgroundOf({ model: 'pbm', order: [1, 0, 2, 3, 4], clicked: [0], values });
  expect(prediction.unconditional[0]).toBeCloseTo(0.4, 12);
  expect(prediction.posterior.slice(0, 2)).toEqual([expect.closeTo((0.5 * 0.2) / 0.6, 12), 1]);
});

test.each(CATALOGUE)('$label has a playground with sliders that matter, and formulas that parse', (declaration) => {
  const { knobs, prediction } = playgroundOf({ ...setup, model: declaration.id });
  expect(prediction.unconditional.every((chance) => chance > 0 && chance < 1)).toBe(true);
  const turned = playgroundOf({
    ...setup,
    model: declaration.id,
    values: new Map(knobs.map(({ key }) => [key, 0.01])),
  });
  expect(turned.prediction.unconditional[0] < prediction.unconditional[0]).toBe(declaration.id !== 'baseline');
  for (const { tex } of formulasOf(declaration))
    expect(katex.renderToString(tex, { strict: 'error' })).toContain('<math');
});

test("formulas are simplified by a model's constants", () => {
  expect(['cm', 'dcm', 'dbn'].map((id) => formulasOf(declarationOf(id))[1].tex)).toEqual([
    'c_k = 0',
    'c_k = λ_{k}',
    'c_k = (1 - s_{d})\\,γ',
  ]);
});

test.each(['classic', 'em', 'gradient'])('a watched fit by %s moves toward the truth', async (method) => {
  const { frames, truth } = await watchFit({ model: 'pbm', method, seed: 1 });
  expect(frames.at(-1).error).toBeLessThan(frames[0].error / 3);
  expect(frames.at(-1).logLikelihood).toBeCloseTo(truth.logLikelihood, 2);
});

const world = {
  model: 'dbn',
  sessions: 5000,
  queries: 5,
  shuffle: 0.5,
  positionBias: 0.8,
  continuation: 0.85,
  seed: 1,
};

test('with more sessions the true model’s error vanishes, and a click rate’s does not', async () => {
  const [dbn, dctr] = (await errorBySize(world)).map(({ points }) => points.map(({ y }) => y));
  expect(dbn.at(-1)).toBeLessThan(dbn[0] / 3);
  expect(dctr.at(-1)).toBeGreaterThan(3 * dbn.at(-1));
});

test('each model wins on its own clicks, or all but ties', async () => {
  const matrix = await winnerMatrix(world);
  TRUE_MODELS.forEach((id, index) => expect(Math.max(...matrix[index]) - matrix[index][index], id).toBeLessThan(0.002));
});

test("what-if reorders the query's most frequent list", () => {
  const log = buildLog([
    { query: 'q', documents: ['a', 'b'], clicks: [] },
    { query: 'q', documents: ['b', 'a'], clicks: [], count: 2 },
  ]);
  const pbm = withParameters(
    parseModel('pbm'),
    log.vocabulary,
    ({ name }, entry) => (name === 'attraction' ? [0.5, 0.25] : [1, 0.5])[entry],
  );
  const { results, clicks } = whatIf(log, whole(log), 0, [pbm], [1, 0]);
  expect(results.map(({ document }) => document)).toEqual(['b', 'a']);
  expect(clicks).toEqual([{ before: [0.25, 0.25], after: [0.5, 0.125] }]);
});
