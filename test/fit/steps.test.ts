import { expect, test } from 'vitest';
import { cpuBackend } from '../../src/engine/cpu/backend.ts';
import { cpuPass } from '../../src/engine/cpu/pass.ts';
import { flatten } from '../../src/engine/layout.ts';
import { problemOf } from '../../src/engine/problem.ts';
import { fitModel } from '../../src/fit/fit.ts';
import { iterate } from '../../src/fit/iterate.ts';
import { LAPLACE } from '../../src/fit/priors.ts';
import { layoutFor, startingVector } from '../../src/fit/start.ts';
import { buildLog } from '../../src/log/builder.ts';
import { parseModel } from '../../src/models/parse.ts';
import { withParameters } from '../../src/models/tables.ts';
import { makeWorld } from '../../src/simulate/world.ts';
import { range } from '../../src/util/math.ts';
import { seeded } from '../../src/util/random.ts';
import { logOf, whole } from '../logs.ts';

const train = whole(makeWorld({ sessions: 2000, queries: 5, depth: 6 }).log);

async function likelihoodAfter(maxPasses, accelerate, tamper = (stepper) => stepper) {
  const layout = layoutFor(parseModel('dbn'), train, 1);
  const problem = problemOf(layout, train);
  const schedule = { priors: layout.segments.map(() => LAPLACE), results: problem.results, tolerance: 0 };
  const start = startingVector(layout, true);
  const stepper = tamper(cpuBackend.stepper(problem), start.slice());
  const { vector } = await iterate(stepper, start, { ...schedule, maxPasses, accelerate });
  return { vector: [...vector], logLikelihood: cpuPass(problem)(vector, null) };
}

test('with leaps, EM is nearer to its end after 30 passes than without after 60', async () => {
  const { vector: end } = await likelihoodAfter(1500, false);
  const distance = ({ vector }) => Math.hypot(...vector.map((value, slot) => value - end[slot]));
  expect(distance(await likelihoodAfter(30, true))).toBeLessThan(distance(await likelihoodAfter(60, false)));
});

test('a leap that does harm is taken back', async () => {
  const backToStart = (stepper, start) => ({ ...stepper, extrapolate: () => stepper.upload(start.slice()) });
  // Of 14 passes, 4 go to such leaps.
  const [harmed, plain] = [await likelihoodAfter(14, true, backToStart), await likelihoodAfter(10, false)];
  expect(harmed.vector).toEqual(plain.vector);
});

test('classic gives attraction a trial for each impression, looked at or not', async () => {
  const { fitted } = await fitModel(parseModel('pbm'), whole(logOf(['a', '0'])), { method: 'classic', iterations: 1 });
  // From 0.5, a skipped result attracted with the chance 0.25 / 0.75; the prior adds one success in two trials.
  expect(fitted.tables[0].values[0]).toBeCloseTo((1 / 3 + 1) / (1 + 2), 12);
});

test('counted by exposure, a coin’s trials are the chance that the others succeed', () => {
  const log = logOf(['ab', '10', { vertical: [1, 0] }]);
  const chances = { attraction: 0.5, examination: 0.8, exploration: 0.25 };
  const fitted = withParameters(parseModel('eb-ubm'), log.vocabulary, ({ name }) => chances[name]);
  const { layout, vector } = flatten(fitted, log);
  const counts = new Float64Array(2 * layout.size);
  cpuPass(problemOf(layout, log, 'exposure'))(vector, counts);
  const countsOf = (table, entry) => [...counts.subarray(2 * (layout.segments[table].offset + entry)).slice(0, 2)];
  expect([countsOf(0, 0), countsOf(0, 1), countsOf(1, 2), countsOf(2, 0)]).toEqual([
    [0.8, 1],
    [0.8 * 0.25, 0],
    [0.5 * 0.25, 0],
    [0.5 * 0.8, 0],
  ]);
});

test.each([
  ['alike', () => 0.3, (strength) => strength >= 22],
  ['far apart', (query) => (query % 2 ? 0.97 : 0.03), (strength) => strength === 1],
])('the strength of one shared mean suits pairs that are %s', async (_, rateOf, suits) => {
  const random = seeded(1);
  const sessions = range(3000).map((at) => ({
    query: `q${at % 300}`,
    documents: ['a'],
    clicks: [Number(random() < rateOf(at % 300))],
  }));
  const { fitted } = await fitModel(parseModel('dctr'), whole(buildLog(sessions)));
  expect(fitted.tables[0].prior.strength).toSatisfy(suits);
});

test('gradient descent returns its best epoch, five before the one that it stops at', async () => {
  const epochs = [];
  const onSnapshot = ({ tables }) => epochs.push([...tables[0].values]);
  const options = { method: 'gradient', prior: 'shared', learningRate: 0.3 };
  const { fitted } = await fitModel(parseModel('pbm'), train, options, { onSnapshot });
  expect([...fitted.tables[0].values]).toEqual(epochs.at(-6));
  expect(epochs.at(-6)).not.toEqual(epochs.at(-1));
});
