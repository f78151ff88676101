import { describe, expect, test } from 'vitest';
import { loadTensorFlow } from '../../src/engine/tensorflow.ts';
import { clozeLoss } from '../../src/benches/recommenders/cloze/network.ts';
import { targetsByPopularity, targetsByTruth } from '../../src/benches/recommenders/cloze/targets.ts';
import { packed } from '../../src/benches/recommenders/lists.ts';
import { range, sum } from '../../src/util/math.ts';

const tf = await loadTensorFlow('wasm');

describe('weights', () => {
  const windows = packed([[0, 1, 0], [1, 0], [2]]);
  const steps = Int32Array.of(0, 2, 3, 1, 2, 3);
  const truth = {
    steps: 4,
    exposure: (user, item, step) => 0.1 + 0.2 * step + 0.05 * item + 0.01 * user,
    relevance: (_, item, step) => 0.5 + 0.1 * item + 0.01 * step,
    mostRelevant: () => 2,
  };
  const real = (model, skew) => [...targetsByPopularity(model, windows, 3, skew).weight];
  const known = (model, clip, world = truth) => [...targetsByTruth(model, windows, steps, world, clip).weight];
  const close = (values) => values.map((value) => expect.closeTo(value, 9));

  test('on real data IPS divides by popularity, and ITPS by popularity at the place in the window', () => {
    expect(real('ips', 1)).toEqual(close([2, 3, 2, 3, 2, 6]));
    expect(real('itps', 1)).toEqual(close([6, 3, 3, 3, 3, 6]));
  });

  test('a skew of 0 or a clip of 1 makes IPS and ITPS equal BERT4Rec', () => {
    for (const model of ['ips', 'itps']) {
      expect(real(model, 0)).toEqual(real('bert4rec', 0.5));
      expect(known(model, 1)).toEqual(known('bert4rec', 0.2));
    }
  });

  test('ITPS reads the exposure at the true step, clipped, and IPS its mean over the steps', () => {
    expect(known('itps', 0.2).slice(0, 2)).toEqual(close([1 / 0.2, 1 / 0.55]));
    expect(known('ips', 0.2).slice(0, 2)).toEqual(close([1 / 0.4, 1 / 0.45]));
  });

  test('exposure that is constant in time makes ITPS equal IPS', () => {
    const constant = { ...truth, exposure: (user, item) => truth.exposure(user, item, 1) };
    expect(known('itps', 0.2, constant)).toEqual(close(known('ips', 0.2, constant)));
  });

  test('the Oracle predicts the most relevant item, weighted by its relevance, and needs a world', () => {
    const { item, weight } = targetsByTruth('oracle', windows, steps, truth, 0.2);
    expect([item[1], weight[1]]).toEqual(close([2, 0.72]));
    expect(() => real('oracle', 0)).toThrow(/semi-synthetic/);
  });

  test('over all draws of exposure, the summed ITPS loss is the loss under full exposure, and that of IPS is not', () => {
    const choices = [2, 0, 1, 0];
    const logits = [
      [1, 0, -1],
      [0.5, 2, 0],
      [0, 0, 1],
      [3, 1, 0],
    ];
    const summed = (model, shown) => {
      const items = packed([shown.map((step) => choices[step])]);
      const { item, weight } = targetsByTruth(model, items, Int32Array.from(shown), truth, 0);
      const loss = clozeLoss(tf, tf.tensor(shown.map((step) => logits[step])), item, Float32Array.from(weight));
      return shown.length * loss.dataSync()[0];
    };
    const expected = (model) =>
      sum(
        range(16)
          .slice(1)
          .map((draw) => {
            const chances = choices.map((item, step) => truth.exposure(0, item, step));
            const chance = chances.reduce((product, own, step) => product * ((draw >> step) & 1 ? own : 1 - own), 1);
            return (
              chance *
              summed(
                model,
                range(4).filter((step) => (draw >> step) & 1),
              )
            );
          }),
      );
    const full = summed('bert4rec', range(4));
    expect(expected('itps')).toBeCloseTo(full, 4);
    expect(Math.abs(expected('ips') - full)).toBeGreaterThan(0.5);
  });
});
