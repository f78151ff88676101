// Runs in the browser: one DBN pass with counts, fused and in stock operations, on the same adapter.
import { problemOf } from '../src/engine/problem.ts';
import { webgpuBackend } from '../src/engine/webgpu/backend.ts';
import { layoutFor } from '../src/fit/start.ts';
import { parseModel } from '../src/models/parse.ts';
import { makeWorld } from '../src/simulate/world.ts';

const [SESSIONS, RANKS] = [100_000, 10];

window.compare = async () => {
  const { log } = makeWorld({ sessions: SESSIONS, queries: SESSIONS / 20 });
  const layout = layoutFor(parseModel('dbn'), log, 1);
  const { tf, open } = await (await webgpuBackend()).tensors();
  const start = Float32Array.from({ length: layout.size }, (_, slot) => Math.sin(slot));
  start.set(layout.constants.map((value) => (value ? 1e4 : -1e4)));
  const logits = tf.tensor1d(start);

  const [attraction, satisfaction, continuation] = layout.segments.map(({ offset }) => offset);
  const slots = [attraction, satisfaction].map((offset) =>
    tf.tensor1d(
      log.pair.map((pair) => pair + offset),
      'int32',
    ),
  );
  const clicks = tf.unstack(tf.tensor2d(Float32Array.from(log.click), [SESSIONS, RANKS]), 1);
  // Both take the gathered logits of attraction and satisfaction, and the logit of continuation.
  const byRank = (values) => tf.unstack(tf.reshape(values, [SESSIONS, RANKS]), 1);
  const either = (y, ifClicked, ifSkipped) => tf.add(tf.mul(y, ifClicked), tf.mul(tf.sub(1, y), ifSkipped));
  const inLogSpace = (attractions, satisfactions, gamma) => {
    const logSigmoid = (x) => tf.neg(tf.softplus(tf.neg(x)));
    const [a, notA, notS] = [attractions, tf.neg(attractions), tf.neg(satisfactions)].map((x) => byRank(logSigmoid(x)));
    const goOn = logSigmoid(gamma);
    let [examined, total] = [tf.zeros([SESSIONS]), tf.scalar(0)];
    clicks.forEach((y, k) => {
      const click = tf.add(examined, a[k]);
      const skip = tf.log(tf.sub(1, tf.exp(click)));
      total = tf.add(total, tf.sum(either(y, click, skip)));
      examined = tf.add(goOn, either(y, notS[k], tf.sub(tf.add(examined, notA[k]), skip)));
    });
    return total;
  };
  const inProbabilities = (attractions, satisfactions, gamma) => {
    const [a, s] = [attractions, satisfactions].map((x) => byRank(tf.sigmoid(x)));
    const goOn = tf.sigmoid(gamma);
    let [examined, total] = [tf.ones([SESSIONS]), tf.scalar(0)];
    clicks.forEach((y, k) => {
      const click = tf.mul(examined, a[k]);
      const skip = tf.sub(1, click);
      total = tf.add(total, tf.sum(tf.log(either(y, click, skip))));
      examined = tf.mul(goOn, either(y, tf.sub(1, s[k]), tf.div(tf.sub(examined, click), skip)));
    });
    return total;
  };
  // The stock gradient of `gather` takes time in slots × results, so the baselines sum by pair with a scatter instead.
  const stock = (likelihood) => () => {
    const inputs = [...slots.map((some) => tf.gather(logits, some)), tf.slice(logits, continuation, 1)];
    const { value, grads } = tf.valueAndGrads(likelihood)(inputs);
    const sums = slots.map((some, table) => tf.scatterND(tf.reshape(some, [-1, 1]), grads[table], [layout.size]));
    return [value, tf.add(grads[2], tf.slice(tf.add(...sums), continuation, 1))];
  };
  const pass = open(problemOf(layout, log));
  const ways = {
    fused: () => {
      const counts = pass.run(logits);
      const [trials, successes] = [0, 1].map((column) => tf.slice(counts, [continuation, column], [1, 1]));
      const gradient = tf.sub(successes, tf.mul(trials, 1 / (1 + Math.exp(-start[continuation]))));
      return [tf.slice(counts, [layout.size, 0], [1, 1]), gradient];
    },
    'in log-space': stock(inLogSpace),
    'in probabilities': stock(inProbabilities),
  };
  const measured = {};
  for (const [name, way] of Object.entries(ways)) {
    for (let run = 0; run < 6; run++) {
      const began = performance.now();
      const outputs = tf.tidy(way);
      const [[logLikelihood], [gradient]] = await Promise.all(outputs.map((output) => output.data()));
      measured[name] = {
        logLikelihood,
        gradient,
        ms: Math.min(measured[name]?.ms ?? Infinity, performance.now() - began),
      };
      tf.dispose(outputs);
    }
  }
  return measured;
};
