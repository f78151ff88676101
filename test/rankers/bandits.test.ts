import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bandit, clickShares } from '../../src/benches/rankers/algorithms/bandits.ts';
import { drawDirections } from '../../src/benches/rankers/algorithms/directions.ts';
import { LEARNERS } from '../../src/benches/rankers/algorithms/index.ts';
import { dot } from '../../src/util/matrix.ts';
import { NO_TEAM, teamDraft } from '../../src/benches/rankers/algorithms/team-draft.ts';
import { sampleDataset } from '../../src/benches/rankers/data/sample.ts';
import { createNetwork } from '../../src/benches/rankers/network/network.ts';
import { mean, range } from '../../src/util/math.ts';
import { seeded, shuffle } from '../../src/util/random.ts';
import { datasetOf, expectClose, run, trafficOf } from './helpers.ts';

const linear = (inputs) => ({ inputs, hidden: [], activation: 'elu', layerNorm: false });

describe('team draft', () => {
  it('has no duplicates, teams within one of each other in size, and each pick the best left to its team', () => {
    const sizes = [fc.integer({ min: 2, max: 5 }), fc.integer({ min: 1, max: 12 }), fc.nat()];
    const property = fc.property(...sizes, (count, documents, seed) => {
      const random = seeded(seed);
      const length = Math.min(documents, 10);
      const rankings = range(count).map(() => Int32Array.from(shuffle(range(documents), random).slice(0, length)));
      const [merged, teams] = [new Int32Array(length), new Int32Array(length)];
      teamDraft(rankings, length, merged, teams, random);
      expect(new Set(merged).size).toBe(length);
      const picks = range(count).map((team) => teams.filter((own) => own === team).length);
      expect(Math.max(...picks) - Math.min(...picks)).toBeLessThanOrEqual(1);
      merged.forEach((doc, k) => {
        expect(rankings[Math.max(0, teams[k])].find((one) => !merged.subarray(0, k).includes(one))).toBe(doc);
      });
    });
    fc.assert(property, { seed: 1 });
  });

  it('gives the common prefix to no team, and the next pick to either equally often', () => {
    const [merged, teams, random] = [new Int32Array(3), new Int32Array(3), seeded(1)];
    const firsts = range(4000).map(() => {
      teamDraft([Int32Array.of(5, 1, 2), Int32Array.of(5, 2, 1)], 3, merged, teams, random);
      return teams.join();
    });
    expect(new Set(firsts)).toEqual(new Set([`${NO_TEAM},0,1`, `${NO_TEAM},1,0`]));
    expect(firsts.filter((one) => one.endsWith('0')).length / 4000).toBeCloseTo(0.5, 1);
  });
});

describe('the dueling bandits', () => {
  const data = datasetOf([[0, 4]]);

  it('give no credit for identical rankings, and all of it to the only ranker whose pick is clicked', () => {
    const traffic = trafficOf(data, { noise: 0 }, 'deterministic');
    const [wrong, right] = [Float64Array.of(1, 0), Float64Array.of(0, 1)];
    expect(clickShares(traffic, [wrong, wrong])).toEqual([0, 0]);
    expectClose(clickShares(traffic, [wrong, right]), [0, 1]);
  });

  it.each([
    ['by its share of the clicks', { credit: 'share' }],
    ['on a win', { credit: 'win' }],
    ['without interleaving', { interleaving: false }],
  ])('move towards a better candidate %s, and never towards an equal one', async (_, given) => {
    const moves = new Set();
    for (const seed of range(8)) {
      const traffic = trafficOf(data, { noise: 0, exploration: 1, learningRate: 0.01, ...given }, 'deterministic');
      traffic.random = seeded(seed);
      const [u] = drawDirections(linear(2), 1, [], seeded(seed));
      const network = await createNetwork(linear(2), data.features.slice(), 'wasm');
      const parameters = new Float32Array(3);
      await bandit({ settings: traffic.world.settings, traffic, network, parameters }, 1).step();
      // The ranker starts with the relevant document last; the candidate has it first if it scores it higher.
      expect(dot(parameters, u)).toBeCloseTo(u[1] > u[0] ? 0.01 * dot(u, u) : 0, 6);
      moves.add(u[1] > u[0]);
    }
    expect(moves.size).toBe(2);
  });

  /** A learner that starts at 0 among 12 weights. Its step returns the directions that it tried. */
  async function watched(id, grades, given) {
    const wide = datasetOf([grades], (_, doc) => 11 * doc);
    const traffic = trafficOf(wide, { noise: 0, bias: 0, exploration: 1, learningRate: 1, ...given }, 'deterministic');
    const [network, parameters] = [await createNetwork(linear(12), wide.features, 'wasm'), new Float32Array(13)];
    const tried = [];
    const score = (ranker, ...rest) => {
      if (ranker !== parameters) tried.push(ranker.subarray(0, 12).map((weight, i) => weight - parameters[i]));
      return network.score(ranker, ...rest);
    };
    const learner = LEARNERS[id]({
      settings: traffic.world.settings,
      traffic,
      network: { ...network, score },
      parameters,
    });
    return { weights: parameters.subarray(0, 12), step: () => learner.step().then(() => tried.splice(0)) };
  }
  const swaps = (direction) => direction[11] > direction[0];

  it.each([
    ['win', 0],
    ['share', 0.5],
  ])('with the credit "%s" move %f of the way to a candidate that gets half the clicks', async (credit, part) => {
    const { weights, step } = await watched('dbgd', [4, 4], { credit });
    // Until it has tried the other order, it stays at 0.
    let direction;
    do [direction] = await step();
    while (!swaps(direction));
    expectClose(
      weights,
      direction.map((weight) => part * weight),
      1e-6,
    );
  });

  it.each(['mgd', 'nsgd'])('%s moves to the mean of the winners, and only NSGD then avoids the losers', async (id) => {
    const { weights, step } = await watched(id, [0, 4], { interleaving: false, candidates: 6 });
    const first = await step();
    const winners = first.filter(swaps);
    expect([first.length, winners.length > 1, winners.length < 6]).toEqual([6, true, true]);
    expectClose(
      weights,
      range(12).map((i) => mean(winners.map((winner) => winner[i]))),
      1e-6,
    );
    const next = await step();
    const isAvoided = (old) => next.every((direction) => Math.abs(dot(old, direction)) < 1e-5);
    expect(first.map(isAvoided)).toEqual(first.map((old) => id === 'nsgd' && !swaps(old)));
  });

  it('make MGD with one candidate the same as DBGD, and NSGD different from MGD', async () => {
    const sample = sampleDataset();
    const parametersOf = async (id, candidates) =>
      (await run(sample, id, { steps: 30, batch: 32, keep: 'last', candidates })).ranker.parameters;
    expect(await parametersOf('mgd', 1)).toEqual(await parametersOf('dbgd', 4));
    expect(await parametersOf('nsgd', 4)).not.toEqual(await parametersOf('mgd', 4));
  });

  it('draw directions of length 1 per array, orthogonal to all the losers where there is room', () => {
    const random = seeded(1);
    const losers = drawDirections(linear(6), 4, [], random);
    for (const direction of drawDirections(linear(6), 4, losers, random)) {
      const weights = direction.subarray(0, 6);
      expectClose([dot(weights, weights), Math.abs(direction[6])], [1, 1], 1e-5);
      expectClose(
        losers.map((loser) => dot(weights, loser)),
        [0, 0, 0, 0],
        1e-5,
      );
    }
  });
});
