// Every learner improves on the sample, so learning alone does not show that a name or a setting reaches its own code.
import { describe, expect, it } from 'vitest';
import { dla } from '../../src/benches/rankers/algorithms/dla.ts';
import { LEARNERS } from '../../src/benches/rankers/algorithms/index.ts';
import { hasClick } from '../../src/benches/rankers/impression.ts';
import { loggingScores } from '../../src/benches/rankers/logging-ranker.ts';
import { DEFAULTS } from '../../src/benches/rankers/settings.ts';
import { range } from '../../src/util/math.ts';
import { datasetOf, expectClose, gradientOf, listOf, run, trafficOf } from './helpers.ts';

/** One step on a network that gives these scores. Returns the gradient of the scores. */
async function stepOn(traffic, id, fixed) {
  const slopes = new Float64Array(fixed.length);
  const score = async (_, documents, scores) => documents.forEach((doc) => (scores[doc] = fixed[doc]));
  const gradient = async (parameters, documents, scores, loss) => {
    await score(parameters, documents, scores);
    loss(slopes);
    return parameters.slice();
  };
  const training = { settings: traffic.world.settings, traffic, network: { score, gradient } };
  await LEARNERS[id]({ ...training, parameters: new Float32Array(1) }).step();
  return slopes;
}

describe('one step on a logged list with a gap in its ranks', () => {
  // The second result is clicked, at rank 3, and the last lies below the depth. e^score is 3, 1, 1 and 5.
  const data = { ...datasetOf([[0, 1, 0, 0]]), logged: { rank: [0, 2, 3, 9], click: [0, 1, 0, 0], count: [1] } };
  const pairwise = [3 / 16, -7 / 16, 1 / 4];
  // The chances of the swapped lists, beside the shown one's, are 7/16 and 1/2.
  const [above, below] = [(7 / 16) * (3 / 16), (1 / 2) * (1 / 4)];

  it.each([
    ['naive', 'softmax', [0.6, -0.8, 0.2]],
    ['naive', 'pairwise', pairwise],
    ['naive', 'sigmoid', [0.75, -0.5, 0.5]],
    ['ipw', 'pairwise', pairwise.map((slope) => 5 * slope)],
    ['ipw', 'sigmoid', [0.75, 0.5 - 5, 0.5]],
    ['dla', 'pairwise', pairwise],
    ['regression-em', 'softmax', [0.75 - 3 / 13, -0.5, 0.5 - 1 / 11].map((slope) => slope / 3)],
    ['pair-debias', 'softmax', [0.75, -1.25, 0.5]],
    ['pdgd', 'softmax', [above, -above - below, below]],
  ])('of %s, with the loss set to %s, has the gradient worked out by hand', async (id, loss, expected) => {
    const traffic = trafficOf(data, { loss, batch: 1, depth: 4, propensities: 'fitted', maxWeight: 100 });
    traffic.world.fittedExamination = [1, 0.5, 0.2, 0.1];
    expectClose(await stepOn(traffic, id, [3, 1, 1, 5].map(Math.log)), [...expected, 0]);
  });

  it.each([
    ['softmax', 9],
    ['sigmoid', 3],
  ])('of DLA with %s ratios weighs the click by its logged rank, %i times', (dlaRatio, weight) => {
    const list = { ...listOf([0, 1]), ranks: Int32Array.of(0, 2) };
    const { loss } = dla({ ...DEFAULTS, loss: 'sigmoid', dlaRatio }, Float64Array.of(Math.log(3), 0, -Math.log(3)));
    expectClose(gradientOf(loss, [list], [0, 0]), [0.5, 0.5 - weight]);
  });
});

it.each([
  ['naive', 'softmax', false],
  ['naive', 'sigmoid', true],
  ['dla', 'sigmoid', true],
  ['regression-em', 'softmax', true],
])('%s with the %s loss learns from lists without a click: %s', async (id, loss, keeps) => {
  const traffic = trafficOf(datasetOf([[0, 2]]), { loss });
  await stepOn(traffic, id, [0, 0]);
  expect(traffic.batch.every(hasClick)).toBe(!keeps);
});

describe('training', () => {
  it.each([
    ['naive', 0],
    ['pdgd', 1],
    ['ceiling', 1],
  ])('of %s answers a higher grade below the logging ranker’s lists with a change of sign %i', async (id, sign) => {
    const leadWith = async (grade) => {
      const { scores } = await run(datasetOf([[0, 2, grade]]), id, { depth: 2, steps: 200, batch: 32, keep: 'last' });
      return scores[2] - scores[1];
    };
    expect(Math.sign((await leadWith(4)) - (await leadWith(0)))).toBe(sign);
  });

  it('of the ceiling learns the gains of the grades, 3 and 15, and not the click chances', async () => {
    const { scores } = await run(datasetOf([[2, 4]]), 'ceiling', { steps: 200, batch: 4, keep: 'last' });
    expect(Math.exp(scores[0] - scores[1])).toBeCloseTo(3 / 15, 3);
  });

  // The validation query wants the opposite of the others, and the ranker of seed 1 starts on its side.
  const split = {
    ...datasetOf(
      [
        [4, 0],
        [0, 4],
        [4, 0],
      ],
      (_, doc) => doc % 2,
    ),
    parts: { train: [0], valid: [1], test: [2] },
  };

  it('draws training queries only', () => {
    const traffic = trafficOf(split);
    expect(new Set(range(50).map(() => traffic.impression().query))).toEqual(new Set([0]));
  });

  it('scores the ranker that was best on the validation queries, however it does on the test', async () => {
    const outcomeOf = async (keep) => {
      const { curve, metrics } = await run(split, 'naive', { steps: 200, batch: 16, keep });
      return [curve[0].ndcg, curve.at(-1).ndcg, metrics['ndcg@10']];
    };
    const wrong = 1 / Math.log2(3);
    expectClose(await outcomeOf('best'), [1, wrong, wrong]);
    expectClose(await outcomeOf('last'), [1, wrong, 1]);
  });

  it('takes the user and the layers that are set', async () => {
    const settings = { steps: 1, user: 'cascade', ranker: 'deep', hidden: '3' };
    const { truePropensities, ranker } = await run(datasetOf([[2, 4]]), 'naive', settings);
    expectClose(truePropensities, [1, 0.72], 0.01);
    expect(ranker.parameters.length).toBe(2 * 3 + 3 + 3 + 1);
  });
});

it('the logging ranker of an SVMlight file learns from its share of the queries, and at least one', () => {
  // Each document has a feature of its own, so only the queries that the SVM saw get scores.
  const data = { ...datasetOf(Array(20).fill([0, 1])), format: 'svmlight' };
  const learned = (loggingShare) => {
    const scores = loggingScores(data, data.features, { ...DEFAULTS, loggingShare }, 1);
    return range(20).filter((query) => scores[2 * query + 1] > scores[2 * query]).length;
  };
  expect([0.01, 0.25].map(learned)).toEqual([1, 5]);
});
