import { describe, expect, test } from 'vitest';
import { loadTensorFlow } from '../../src/engine/tensorflow.ts';
import { maskedBatch, Transformer } from '../../src/benches/recommenders/cloze/learner.ts';
import { clozeLoss, logitsOf } from '../../src/benches/recommenders/cloze/network.ts';
import { clozeScorer, tensorsOf } from '../../src/benches/recommenders/cloze/scorer.ts';
import { targetsByPopularity } from '../../src/benches/recommenders/cloze/targets.ts';
import { packed } from '../../src/benches/recommenders/lists.ts';
import { Optimiser } from '../../src/benches/recommenders/optimiser.ts';
import { mean, range, sum } from '../../src/util/math.ts';
import { gaussian, seeded } from '../../src/util/random.ts';
import { expectGradient, job } from './helpers.ts';

const tf = await loadTensorFlow('wasm');

describe('the transformer', () => {
  const { settings } = job('bert4rec', { factors: 4, window: 4, blocks: 2, heads: 2, dropout: 0 });
  // Five items, so the mask is token 6.
  const batch = {
    tokens: Int32Array.of(0, 2, 6, 4, 6, 1, 1, 6),
    asked: Int32Array.of(2, 4, 7),
    targets: Int32Array.of(2, 0, 4),
    weights: Float32Array.of(1, 2.5, 0.5),
  };
  const create = (more = {}) => {
    const random = seeded(1);
    const transformer = new Transformer(tf, 5, { ...settings, ...more }, new Optimiser('adam', 1), random);
    for (const { values } of Object.values(transformer.tables))
      values.forEach((_, k) => (values[k] += 0.4 * gaussian(random)));
    return transformer;
  };

  /** The same model in plain loops, for one window. */
  function plainLogits(w, tokens) {
    const dot = (a, b) => sum(a.map((value, k) => value * b[k]));
    const affine = (name, x) =>
      [...w[`${name}.shift`]].map(
        (shift, to, { length }) =>
          shift +
          dot(
            x,
            x.map((_, from) => w[`${name}.matrix`][from * length + to]),
          ),
      );
    const norm = (name, x) => {
      const sd = Math.sqrt(mean(x.map((value) => (value - mean(x)) ** 2)));
      return x.map((value, k) => (w[`${name}.gain`][k] * (value - mean(x))) / (sd + 1e-6) + w[`${name}.shift`][k]);
    };
    const gelu = (x) => 0.5 * x * (1 + Math.tanh(Math.sqrt(2 / Math.PI) * (x + 0.044715 * x ** 3)));
    const add = (a, b) => a.map((value, k) => value + b[k]);
    let h = tokens.map((token, t) => range(4).map((k) => w.tokens[4 * token + k] + w.positions[4 * t + k]));
    for (const b of [0, 1]) {
      const [q, k, v] = ['query', 'key', 'value'].map((name) =>
        h.map((x) => affine(`${b}.${name}`, norm(`${b}.norm1`, x))),
      );
      h = h.map((x, t) => {
        const mixed = [0, 2].flatMap((head) => {
          const part = (vector) => vector.slice(head, head + 2);
          const odds = tokens.map((token, s) => (token ? Math.exp(dot(part(q[t]), part(k[s])) / Math.SQRT2) : 0));
          return [head, head + 1].map(
            (at) =>
              dot(
                odds,
                v.map((row) => row[at]),
              ) / sum(odds),
          );
        });
        const y = add(x, affine(`${b}.join`, mixed));
        return add(y, affine(`${b}.shrink`, affine(`${b}.expand`, norm(`${b}.norm2`, y)).map(gelu)));
      });
    }
    return h.map((x) => affine('output', x));
  }

  test('its logits are those of the formulas written as plain loops', () => {
    const weights = create().weights();
    const logits = logitsOf(tf, tensorsOf(tf, weights, batch.tokens, settings), batch, settings).arraySync();
    const plain = [...plainLogits(weights, [0, 2, 6, 4]), ...plainLogits(weights, [6, 1, 1, 6])];
    expect(logits).toEqual([2, 4, 7].map((place) => plain[place].map((logit) => expect.closeTo(logit, 4))));
  });

  test('it scores the latest items of a history, padded on the left and followed by a mask', async () => {
    const weights = create().weights();
    const expected = [plainLogits(weights, [0, 0, 4, 6])[3], plainLogits(weights, [3, 4, 5, 6])[3]];
    const scores = [];
    await clozeScorer(weights, settings)(Int32Array.of(0, 1), packed([[3], [0, 1, 2, 3, 4]]), (_, of) =>
      scores.push(range(5).map(of)),
    );
    expect(scores).toEqual(expected.map((row) => row.map((logit) => expect.closeTo(logit, 4))));
  });

  test.each([0, 0.1])('its gradient matches finite differences with a dropout of %f', async (dropout) => {
    const transformer = create({ dropout });
    const loss = () => transformer.addBatch(batch, seeded(7));
    await expectGradient(Object.values(transformer.tables), loss, { step: 2e-3, tolerance: 5e-3, stride: 7 });
  });

  test('a batch leaves no tensor behind', async () => {
    const [transformer, before] = [create({ dropout: 0.2 }), tf.memory().numTensors];
    await transformer.addBatch(batch, seeded(1));
    expect(tf.memory().numTensors).toBe(before);
  });

  test('with zero logits and unit weights the loss is the logarithm of the number of outputs', () => {
    const loss = clozeLoss(tf, tf.zeros([3, 5]), batch.targets, Float32Array.of(1, 1, 1));
    expect(loss.dataSync()[0]).toBeCloseTo(Math.log(5), 5);
  });

  test('masking hides items at the mask rate, and never padding', () => {
    const windows = packed(range(500).map(() => [4, 2]));
    const targets = targetsByPopularity('bert4rec', windows, 5, 0);
    const {
      tokens,
      asked,
      targets: hidden,
    } = maskedBatch(Int32Array.from(range(500)), windows, targets, 5, settings, seeded(1));
    expect(Math.abs(asked.length / 1000 - settings.maskRate)).toBeLessThan(0.04);
    expect([...hidden]).toEqual([...asked].map((place) => [-1, -1, 4, 2][place % 4]));
    expect([...tokens]).toEqual(range(2000).map((place) => (asked.includes(place) ? 6 : [0, 0, 5, 3][place % 4])));
  });
});
