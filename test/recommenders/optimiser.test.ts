import { expect, test } from 'vitest';
import { loadTensorFlow } from '../../src/engine/tensorflow.ts';
import { Optimiser } from '../../src/benches/recommenders/optimiser.ts';
import { gaussian, seeded } from '../../src/util/random.ts';

const tf = await loadTensorFlow('cpu');
const { adam, momentum, rmsprop, adagrad } = tf.train;
const OWN = { momentum: 0.6, smoothing: 0.9 };

test.each([
  ['adam', {}, () => adam(0.01, 0.9, 0.999, 1e-8)],
  ['momentum', {}, () => momentum(0.01, 0.9)],
  ['rmsprop', {}, () => rmsprop(0.01, 0.99, 0, 1e-16)],
  ['adagrad', {}, () => adagrad(0.01, 1e-16)],
  ['adam', OWN, () => adam(0.01, 0.6, 0.9, 1e-8)],
  ['momentum', OWN, () => momentum(0.01, 0.6)],
  ['rmsprop', OWN, () => rmsprop(0.01, 0.9, 0.6, 1e-16)],
  ['adagrad', OWN, () => adagrad(0.01, 1e-16)],
])('sparse %s with the options %j follows the dense optimiser of TensorFlow.js', (id, options, create) => {
  const random = seeded(1);
  const optimiser = new Optimiser(id, 0.01, options);
  const table = optimiser.table(5, 2, 1, random);
  const variable = tf.variable(tf.tensor(table.values.slice()));
  const dense = create();
  for (let step = 0; step < 120; step++) {
    const gradient = new Float32Array(10);
    for (let row = 0; row < 5; row++) {
      if (random() > 0.5 ** row) continue;
      // The gradient depends on the value, so a row that is read late shows.
      for (let k = table.use(row); k < 2 * row + 2; k++) {
        const noise = gaussian(random);
        table.gradient[k] = table.values[k] + noise;
        gradient[k] = variable.dataSync()[k] + noise;
      }
    }
    optimiser.step();
    dense.applyGradients({ [variable.name]: tf.tensor(gradient) });
  }
  [...table.settled()].forEach((value, k) => expect(value).toBeCloseTo(variable.dataSync()[k], 4));
});

test('the L2 penalty shrinks the rows of a batch and no others', () => {
  const optimiser = new Optimiser('momentum', 0.1, { l2: 0.5 });
  const table = optimiser.table(2, 1, 0, seeded(1));
  table.values.set([2, 2]);
  table.use(0);
  optimiser.step();
  expect([...table.settled()]).toEqual([expect.closeTo(2 - 0.1 * 0.5 * 2), 2]);
});

test('a new learning rate applies only to later steps', () => {
  const optimiser = new Optimiser('momentum', 1);
  const table = optimiser.table(1, 1, 0, seeded(1));
  table.gradient[table.use(0)] = 1;
  optimiser.step();
  optimiser.setRate(0.1);
  optimiser.step();
  expect(table.settled()[0]).toBeCloseTo(-1 - 0.1 * 0.9, 6);
});

test('Adam refuses options under which an idle row would run away', () => {
  expect(() => new Optimiser('adam', 1, { momentum: 0.9, smoothing: 0.8 })).toThrow(/square root of the smoothing/);
});
