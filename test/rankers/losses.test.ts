import { describe, expect, it } from 'vitest';
import { LOSSES } from '../../src/benches/rankers/algorithms/losses.ts';
import { pairDebias } from '../../src/benches/rankers/algorithms/pair-debias.ts';
import { pdgd, swapWeight } from '../../src/benches/rankers/algorithms/pdgd.ts';
import { regressionEm } from '../../src/benches/rankers/algorithms/regression-em.ts';
import { adagrad } from '../../src/benches/rankers/network/adagrad.ts';
import { sigmoid, sum } from '../../src/util/math.ts';
import { seeded } from '../../src/util/random.ts';
import { expectClose, gradientOf, listOf, numericGradient } from './helpers.ts';

const SCORES = [0.3, -1.2, 0.8, 0.1];
const WEIGHTS = [1, 1.5, 3, 7];
const CLICKS = [
  [0, 1, 0, 1],
  [1, 0, 0, 0],
];
const batch = (weights = WEIGHTS) => CLICKS.map((clicks) => listOf(clicks, weights));
const overClicks = (term) => sum(CLICKS.flatMap((clicks) => clicks.map((click, k) => term(click, k, clicks))));

describe('the softmax loss', () => {
  const value = (s) =>
    -overClicks((c, k) => c * WEIGHTS[k] * Math.log(Math.exp(s[k]) / sum(s.map(Math.exp)))) /
    overClicks((c, k) => c * WEIGHTS[k]);

  it('has the gradient (1/3, -2/3, 1/3) of a loss of ln 3 for equal scores and a click in the middle', () => {
    const gradient = gradientOf(LOSSES.softmax, [listOf([0, 1, 0])], [0, 0, 0]);
    expectClose(gradient, [1 / 3, -2 / 3, 1 / 3]);
    // For one click, dL/ds = e^-L - 1 at that click.
    expect(-Math.log(1 + gradient[1])).toBeCloseTo(Math.log(3), 12);
  });

  it('follows its formula', () => {
    expectClose(gradientOf(LOSSES.softmax, batch(), SCORES), numericGradient(value, SCORES));
  });

  it('ignores a constant added to the scores, and a factor on all weights', () => {
    const plain = gradientOf(LOSSES.softmax, batch(), SCORES);
    expectClose(
      gradientOf(
        LOSSES.softmax,
        batch(),
        SCORES.map((s) => s + 1000),
      ),
      plain,
    );
    expectClose(gradientOf(LOSSES.softmax, batch(WEIGHTS.map((w) => 9 * w)), SCORES), plain);
  });

  it('leaves out the places beyond a short list', () => {
    expectClose(gradientOf(LOSSES.softmax, [{ ...listOf([0, 1, 1]), length: 2 }], [0, 0, 5]), [0.5, -0.5, 0]);
  });
});

describe('the pairwise and sigmoid losses', () => {
  it('follow their formulas', () => {
    const pairwise = (s) =>
      overClicks((c, i, clicks) => c * WEIGHTS[i] * sum(clicks.map((other, j) => (1 - other) * sigmoid(s[j] - s[i])))) /
      2;
    const pointwise = (s) =>
      -overClicks(
        (c, k) => c * WEIGHTS[k] * Math.log(sigmoid(s[k])) + (1 - c * WEIGHTS[k]) * Math.log(sigmoid(-s[k])),
      ) / 2;
    expectClose(gradientOf(LOSSES.pairwise, batch(), SCORES), numericGradient(pairwise, SCORES));
    expectClose(gradientOf(LOSSES.sigmoid, batch(), SCORES), numericGradient(pointwise, SCORES));
  });

  it('pairwise has no gradient for a list with no clicks or with all clicks', () => {
    const lists = [listOf([0, 0, 0, 0], WEIGHTS), listOf([1, 1, 1, 1], WEIGHTS)];
    expect(gradientOf(LOSSES.pairwise, lists, SCORES)).toEqual([0, 0, 0, 0]);
  });
});

describe('RegressionEM', () => {
  /** With one entry and an EM step of 1, theta becomes P_exam and the gradient is g - P_rel. */
  const posteriors = (theta, click) => {
    const thetas = Float64Array.of(theta);
    const [slope] = gradientOf(regressionEm(1, thetas).loss, [listOf([click])], [0]);
    return [thetas[0], 0.5 - slope];
  };

  it('gives P_exam 0.8182 and P_rel 0.0909 for theta 0.9, g 0.5 and no click', () => {
    expectClose(posteriors(0.9, 0), [0.8182, 0.0909], 5e-5);
  });

  it('takes the click as the relevance when theta is 1', () => {
    expectClose([posteriors(1, 0)[1], posteriors(1, 1)[1]], [0, 1]);
  });
});

describe('PairDebias', () => {
  const options = { emStep: 0.05, biasNorm: 1 };

  it('moves to tp = (1, 0.975) and tm = (1, 1.05) after four clicks on top and one below', () => {
    const [tp, tm] = [Float64Array.of(1, 1), Float64Array.of(1, 1)];
    const lists = [...Array(4).fill(listOf([1, 0])), listOf([0, 1])];
    expectClose(gradientOf(pairDebias(options, tp, tm).loss, lists, [0, 0]), [-1.5, 1.5]);
    expectClose([...tp, ...tm], [1, 0.975, 1, 1.05]);
  });

  it('keeps both biases of rank 1 at 1, and survives batches without a pair there', () => {
    const [tp, tm] = [new Float64Array(4).fill(1), new Float64Array(4).fill(1)];
    const { loss } = pairDebias(options, tp, tm);
    const random = seeded(1);
    for (let step = 0; step < 200; step++) gradientOf(loss, [listOf(SCORES.map(() => Number(random() < 0.4)))], SCORES);
    expect([tp[0], tm[0]]).toEqual([1, 1]);
    expect([...tp, ...tm].every((bias) => bias > 0 && bias < Infinity)).toBe(true);
  });

  it('divides each pair by the biases from before the step', () => {
    const { loss } = pairDebias(options, Float64Array.of(1, 0.5), Float64Array.of(1, 2));
    expectClose(gradientOf(loss, [listOf([0, 1]), listOf([1, 0])], [0, 0]), [1 - 0.25, -1 + 0.25]);
  });

  it('learns each bias from losses divided by the other', () => {
    const [tp, tm] = [Float64Array.of(1, 0.5), Float64Array.of(1, 4)];
    gradientOf(pairDebias({ emStep: 1, biasNorm: 0 }, tp, tm).loss, [listOf([0, 1]), listOf([1, 0])], [0, 0]);
    // Both pairs have the same loss L: the clicks get L / 4 and L, and the skips L / 0.5 and L.
    expectClose([...tp, ...tm], [1, 4, 1, 0.5]);
  });
});

describe('PDGD', () => {
  const rho = (e, upper, lower) => swapWeight(e, [...e.map((_, t) => sum(e.slice(t))), 0], upper, lower);
  const swapped = (e, i, j) => e.with(i, e[j]).with(j, e[i]);
  const chanceOf = (e) => e.reduce((chance, own, k) => (chance * own) / sum(e.slice(k)), 1);

  it('has rho 1/2 for equal scores, and 1/6 for swapping the ends of e = (3, 2, 1)', () => {
    expectClose([rho([1, 1, 1, 1], 0, 2), rho([3, 2, 1], 0, 2)], [1 / 2, 1 / 6]);
  });

  it('has rho(R) + rho(R*) = 1 for every pair', () => {
    const e = [0.2, 3, 1e-3, 1, 0.7];
    for (let j = 1; j < e.length; j++) {
      for (let i = 0; i < j; i++) expect(rho(e, i, j) + rho(swapped(e, i, j), i, j)).toBeCloseTo(1, 10);
    }
  });

  it('pairs a click with the skips above it and the next, counting unshown candidates in rho', () => {
    const scores = [...SCORES, 2, -0.5];
    const e = scores.map((score) => Math.exp(2 * score));
    const weight = (k) => chanceOf(swapped(e, 1, k)) / (chanceOf(e) + chanceOf(swapped(e, 1, k)));
    const value = (s) => -sum([0, 2].map((k) => weight(k) * sigmoid(s[1] - s[k])));
    const { loss } = pdgd(2, Int32Array.of(0, 6), 4);
    expectClose(gradientOf(loss, [listOf([0, 1, 0, 0])], scores), numericGradient(value, scores));
  });
});

it('Adagrad adds the penalty, clips the length, and keeps its sums between steps', () => {
  const parameters = Float64Array.of(2, 0);
  const update = adagrad(parameters, { learningRate: 0.1, clip: 5, l2: 0.5 });
  update(Float64Array.of(5, 8)); // (6, 8), clipped to (3, 4)
  update(Float64Array.of(-0.95, 3.05)); // (0, 3)
  expectClose(parameters, [1.9, -0.1 - (0.1 * 3) / 5]);
});
