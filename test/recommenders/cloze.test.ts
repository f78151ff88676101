import { describe, expect, test } from 'vitest';
import { loadTensorFlow } from '../../src/engine/tensorflow.ts';
import { addCell, CROSS_ENTROPY, Factorisation, SQUARED_ERROR } from '../../src/recommenders/cloze/factorisation.ts';
import { maskedBatch, Transformer } from '../../src/recommenders/cloze/learner.ts';
import { clozeLoss, logitsOf } from '../../src/recommenders/cloze/network.ts';
import { clozeScorer, tensorsOf } from '../../src/recommenders/cloze/scorer.ts';
import { targetsByPopularity, targetsByTruth } from '../../src/recommenders/cloze/targets.ts';
import { clozeCases, clozeTask } from '../../src/recommenders/cloze/task.ts';
import { buildWorld, drawChoice } from '../../src/recommenders/cloze/world.ts';
import { sampleInteractions } from '../../src/recommenders/data/sample.ts';
import { packed, tally } from '../../src/recommenders/lists.ts';
import { Optimiser } from '../../src/recommenders/optimiser.ts';
import { fixedScorer } from '../../src/recommenders/scorers.ts';
import { train } from '../../src/recommenders/train.ts';
import { mean, range, sigmoid, sum } from '../../src/util/math.ts';
import { gaussian, seeded } from '../../src/util/random.ts';
import { expectGradient, job, lists, small, table } from './helpers.ts';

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

describe('the semi-synthetic world', () => {
  test.each([
    ['squared error', SQUARED_ERROR],
    ['cross-entropy', CROSS_ENTROPY],
  ])('the gradient of the factorisation’s %s matches finite differences', async (_, objective) => {
    const tables = [2, 3, 2].map((rows, index) => new Optimiser('adam', 1).table(rows, 3, 0.9, seeded(index)));
    const live = new Factorisation(3, ...tables.map(({ values }) => values));
    const cells = [
      { user: 0, item: 2, step: 1, value: 1 },
      { user: 1, item: 2, step: 0, value: 0 },
    ];
    const lossOf = (cell) => {
      addCell(tables, live, cell, objective, 0.5);
      return objective.loss(live.across(cell.user, cell.step)(cell.item), cell.value);
    };
    await expectGradient(tables, () => mean(cells.map(lossOf)));
  });

  test('a user takes the most relevant item that is both shown and relevant, if its logit is not negative', () => {
    const [logits, shown] = [
      [1, 2, -1, 0.5],
      [0.5, 0.3, 1, 0.8],
    ];
    const p = logits.map((logit, item) => sigmoid(logit) * shown[item]);
    const expected = [(1 - p[1]) * p[0], p[1], 0, (1 - p[1]) * (1 - p[0]) * p[3]];
    const random = seeded(1);
    const draws = range(40_000).map(() =>
      drawChoice(
        4,
        (item) => logits[item],
        (item) => shown[item],
        random,
      ),
    );
    tally(
      draws.filter((item) => item >= 0),
      4,
    ).forEach((count, item) => expect(count / 40_000).toBeCloseTo(expected[item], 1.8));
  });

  const { settings } = job('itps', { world: 'semi-synthetic', window: 10, worldEpochs: 40, worldFactors: 30 });
  const source = sampleInteractions(300, 80);

  test('more bias raises exposure to a higher power, and fewer users get their most relevant item', () => {
    const worlds = [1, 4].map((bias) => buildWorld(source, { ...settings, bias, minPerItem: 1, minPerUser: 1 }));
    const [mild, severe] = worlds.map(({ data, truth }) => ({
      best: mean(
        [...data.user].map((user, row) => Number(truth.mostRelevant(user, data.time[row]) === data.item[row])),
      ),
      exposure: truth.exposure(0, data.itemIds.indexOf(worlds[1].data.itemIds[0]), 3),
    }));
    expect(severe.exposure).toBeCloseTo(mild.exposure ** 4, 9);
    expect(severe.best).toBeLessThan(0.7 * mild.best);
  });

  test.each(['ips', 'oracle'])('%s trains in it, and is tested in all three ways', async (model) => {
    const { run, notes } = await train(source, job(model, { ...settings, factors: 8, epochs: 2, evaluateEvery: 1 }));
    expect(run.curve[1].loss).toBeLessThan(run.curve[0].loss);
    expect(Object.keys(run.metrics)).toEqual(
      expect.arrayContaining(['ndcg@5', 'standard-ndcg@10', 'popularity-ndcg@10']),
    );
    expect(notes[0]).toMatch(/simulated/);
  });
});

describe('evaluation', () => {
  const histories = packed(range(300).map((user) => [user, 300 + (user % 5), 305 + (user % 3)]));
  const cases = (...args) => clozeCases(histories, 308, ...args);

  test('the test input ends with the validation item', () => {
    expect(lists(cases('test', 'standard', 1).known)[7]).toEqual([7, 302]);
    expect(lists(cases('validation', 'standard', 1).known)[7]).toEqual([7]);
  });

  test('popularity-sampled negatives favour popular items, and are never the user’s own', () => {
    const popular = (evaluation) => {
      const all = lists(cases('test', evaluation, 1).candidates);
      all.forEach((items, user) => expect(new Set([...items, ...lists(histories)[user]]).size).toBe(103));
      return mean(all.map((items) => items.slice(0, 100).filter((item) => item >= 300).length));
    };
    expect(popular('standard')).toBeCloseTo((100 * 6) / 305, 0);
    expect(popular('popularity')).toBeGreaterThan(5.9);
  });

  test('the unbiased targets are the most relevant items at the last two steps', () => {
    const truth = { steps: 20, mostRelevant: (_, step) => step };
    const targets = ['validation', 'test'].map((purpose) =>
      lists(cases(purpose, 'unbiased', 1, truth).candidates)[0].at(-1),
    );
    expect(targets).toEqual([18, 19]);
  });

  test('on real data the unbiased evaluation divides a hit by its popularity at the held-out place', async () => {
    const data = table([...'abz', ...'cdz', ...'efy'].map((item, row) => [`u${Math.floor(row / 3)}`, item]));
    const { settings } = job('ips', { evaluation: 'unbiased', minPerUser: 1, minPerItem: 1 });
    const { metrics } = await clozeTask(data, settings).report(fixedScorer(range(8)));
    expect(metrics['recall@10']).toBeCloseTo((9 / 2 + 9 / 2 + 9) / 3, 9);
  });
});

test('BERT4Rec beats ranking by popularity on the sample, against uniform negatives too', async () => {
  const { metrics, baseline } = (await train(sampleInteractions(), job('bert4rec', { epochs: 10, factors: 16 }))).run;
  expect(metrics['ndcg@10']).toBeGreaterThan(2 * baseline['ndcg@10']);
  expect(metrics['standard-ndcg@10']).toBeGreaterThan(1.3 * baseline['standard-ndcg@10']);
});

test('heads that do not divide the factors are refused', async () => {
  await expect(train(small, job('bert4rec', { heads: 3 }))).rejects.toThrow(/multiple of the attention heads/);
});
