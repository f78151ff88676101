import { expect, it } from 'vitest';
import { loadTensorFlow } from '../../src/engine/tensorflow.ts';
import { ACTIVATIONS, layersOf, parameterCount } from '../../src/benches/rankers/network/architecture.ts';
import { createNetwork } from '../../src/benches/rankers/network/network.ts';
import { mean, range, sigmoid, sum } from '../../src/util/math.ts';
import { gaussian, seeded } from '../../src/util/random.ts';
import { expectClose, numericGradient } from './helpers.ts';

const FUNCTIONS = {
  elu: (z) => (z > 0 ? z : Math.expm1(z)),
  relu: (z) => Math.max(z, 0),
  selu: (z) => 1.050700987 * (z > 0 ? z : 1.673263242 * Math.expm1(z)),
  tanh: Math.tanh,
  sigmoid,
};

/** The network as its definition reads, in float64. */
function plainScore(architecture, parameters, features) {
  return layersOf(architecture, Float64Array.from(parameters)).reduce((input, { gain, shift, weights, bias }, l) => {
    let x = l ? input.map(FUNCTIONS[architecture.activation]) : input;
    if (architecture.layerNorm) {
      const centre = mean(x);
      const deviation = Math.sqrt(mean(x.map((value) => (value - centre) ** 2)) + 1e-5);
      x = x.map((value, i) => ((value - centre) / deviation) * gain[i] + shift[i]);
    }
    return [...bias].map((own, j) => own + sum(x.map((value, i) => value * weights[i * bias.length + j])));
  }, features)[0];
}

it.each([
  [[], 'elu', false],
  [[], 'elu', true],
  [[5, 4], 'elu', false],
  ...ACTIVATIONS.map((activation) => [[5, 4], activation, true]),
])(
  'hidden layers %j with %s (normalised: %s) match their definition and its derivative',
  async (hidden, activation, layerNorm) => {
    const architecture = { inputs: 4, hidden, activation, layerNorm };
    const random = seeded(3);
    const draw = (length) => range(length).map(() => Math.fround(0.7 * gaussian(random)));
    const [rows, factors, parameters] = [range(5).map(() => draw(4)), draw(5), draw(parameterCount(architecture))];
    const documents = [3, 0, 4];
    const network = await createNetwork(architecture, Float32Array.from(rows.flat()), 'wasm');
    const scores = new Float64Array(5);
    const gradient = await network.gradient(
      Float32Array.from(parameters),
      Int32Array.from(documents),
      scores,
      (slopes) => slopes.set(factors),
    );
    const value = (at) => sum(documents.map((doc) => factors[doc] * plainScore(architecture, at, rows[doc])));
    expectClose(
      documents.map((doc) => scores[doc]),
      documents.map((doc) => plainScore(architecture, parameters, rows[doc])),
      1e-4,
    );
    expectClose(gradient, numericGradient(value, parameters), 1e-3);
  },
);

it('scores more documents than one pass holds, and leaves no tensor behind', async () => {
  const architecture = { inputs: 3, hidden: [4], activation: 'elu', layerNorm: true };
  const random = seeded(1);
  const rows = range(5000).map(() => [random(), random(), random()]);
  const parameters = new Float32Array(parameterCount(architecture)).map(() => gaussian(random));
  const network = await createNetwork(architecture, Float32Array.from(rows.flat()), 'wasm');
  const [documents, scores] = [Int32Array.from(range(5000)), new Float64Array(5000)];
  await network.score(parameters, documents, scores);
  expect(scores[4999]).toBeCloseTo(plainScore(architecture, parameters, rows[4999]), 3);
  await network.gradient(parameters, documents, scores, (slopes) => slopes.fill(1));
  expect((await loadTensorFlow('wasm')).memory().numTensors).toBe(0);
});

it('starts each gradient afresh, as the losses add to it', async () => {
  const architecture = { inputs: 2, hidden: [], activation: 'elu', layerNorm: false };
  const network = await createNetwork(architecture, Float32Array.of(2, 3), 'wasm');
  const step = () =>
    network.gradient(new Float32Array(3), Int32Array.of(0), new Float64Array(1), (slopes) => slopes[0]++);
  await step();
  expectClose(await step(), [2, 3, 1]);
});
