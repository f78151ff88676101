import { expect, test } from 'vitest';
import { cpuBackend } from '../../src/engine/cpu/backend.ts';
import { fitModel } from '../../src/fit/fit.ts';
import { DEFAULT_SETTINGS } from '../../src/benches/click-models/settings.ts';
import { splitLog } from '../../src/log/split.ts';
import { parseModel } from '../../src/models/parse.ts';
import { makeWorld } from '../../src/simulate/world.ts';

const { train } = splitLog(makeWorld({ sessions: 600, queries: 10 }).log, DEFAULT_SETTINGS);

/** Released vectors are spoilt, so that a later use shows. */
async function fitReadingEvery(stepsPerRead, id, options) {
  const counts = { reads: 0, held: 0 };
  const stepper = (problem) => {
    const own = cpuBackend.stepper(problem);
    const counted =
      (name) =>
      (...args) => (counts.held++, own[name](...args));
    return {
      ...own,
      ...Object.fromEntries(['upload', 'step', 'extrapolate'].map((name) => [name, counted(name)])),
      stepsPerRead,
      reports: () => (counts.reads++, own.reports()),
      release: (...vectors) => vectors.forEach((vector) => (counts.held--, vector.fill(NaN))),
    };
  };
  const snapshots = [];
  const onSnapshot = ({ tables }, point) => snapshots.push([point, tables[0].values[0]]);
  const context = { backend: { ...cpuBackend, stepper }, intervals: false, onSnapshot };
  const { fitted, training } = await fitModel(
    parseModel(id),
    train,
    { prior: 'shared', priorStrength: 1, ...options },
    context,
  );
  return { ...counts, outcome: { tables: fitted.tables, snapshots, ...training, seconds: 0 } };
}

test.each([
  ['dbn', { method: 'classic', iterations: 25 }, 10],
  ['dbn', { method: 'em' }, 3],
  ['ubm', { method: 'em', iterations: 9 }, 3],
  ['dctr', { method: 'em' }, 3],
])('%s under %o gives the same fit with fewer read-backs', async (id, options, passesPerRead) => {
  const [plain, ahead] = [await fitReadingEvery(1, id, options), await fitReadingEvery(10, id, options)];
  expect(ahead.outcome).toEqual(plain.outcome);
  expect(ahead.reads).toBe(Math.ceil(plain.outcome.iterations / passesPerRead));
  expect([plain.held, ahead.held]).toEqual([0, 0]);
});
