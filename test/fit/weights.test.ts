import { expect, test, vi } from 'vitest';
import { fitModel } from '../../src/fit/fit.ts';
import { withSettledWeights } from '../../src/fit/mixture.ts';
import { weightsOf } from '../../src/models/fitted.ts';
import { parseModel } from '../../src/models/parse.ts';
import { makeWorld } from '../../src/simulate/world.ts';
import { realSplit, whole } from '../logs.ts';
import { hasShared } from '../shared.ts';

const search = vi.hoisted(() => ({ isCutShort: false }));

// The search for the weights is the first run of EM in a fit.
vi.mock('../../src/fit/iterate.ts', async (original) => {
  const real = await original();
  const iterate = (stepper, start, schedule) => {
    const maxPasses = search.isCutShort ? 2 : schedule.maxPasses;
    search.isCutShort = false;
    return real.iterate(stepper, start, { ...schedule, maxPasses });
  };
  return { ...real, iterate };
});

test.each(['ranker', 'shared'])(
  'a mixture has not converged unless its weights have, with the %s prior',
  async (prior) => {
    const train = whole(makeWorld({ model: 'pbm+dbn', sessions: 1500, queries: 3, depth: 4 }).log);
    const converges = async () => (await fitModel(parseModel('pbm+dbn'), train, { prior })).training.converged;
    expect(await converges()).toBe(true);
    search.isCutShort = true;
    expect(await converges()).toBe(false);
  },
);

test('neither part of a mixture collapses where queries are rare', async () => {
  const train = whole(makeWorld({ model: 'dbn+pbm', sessions: 5000, queries: 150, depth: 6, seed: 2 }).log);
  const { fitted } = await fitModel(parseModel('dbn+pbm'), train, {}, { intervals: false });
  expect(Math.abs(weightsOf(fitted)[0] - 0.7)).toBeLessThan(0.1);
});

test.skipIf(!hasShared)('the weights of PBM and DBN settle on CLARA 2, which takes hundreds of passes', async () => {
  const { train } = await realSplit('clara2');
  expect((await withSettledWeights(parseModel('pbm+dbn'), train, 10)).converged).toBe(true);
});
