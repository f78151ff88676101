// Runs in the browser: one DBN pass with counts, fused and in stock operations, on the same adapter.
import { problemOf } from '../src/engine/problem.ts';
import { webgpuBackend } from '../src/engine/webgpu/backend.ts';
import { differentiable } from '../src/fit/gradient.ts';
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
  const stock = (x) => {
    // The gradient of `gather` takes time in slots × results, which never ends at this size. So the baseline is
    // spared it: it differentiates by the gathered logits, and leaves their sums by pair undone.
    const [a, s] = x.slice(0, 2).map((gathered) => tf.unstack(tf.sigmoid(tf.reshape(gathered, [SESSIONS, RANKS])), 1));
    const gamma = tf.sigmoid(x[2]);
    let [examined, total] = [tf.ones([SESSIONS]), tf.scalar(0)];
    clicks.forEach((y, k) => {
      const click = tf.mul(examined, a[k]);
      const skip = tf.sub(1, click);
      total = tf.add(total, tf.sum(tf.log(tf.add(tf.mul(y, click), tf.mul(tf.sub(1, y), skip)))));
      examined = tf.mul(
        gamma,
        tf.add(tf.mul(y, tf.sub(1, s[k])), tf.mul(tf.sub(1, y), tf.div(tf.sub(examined, click), skip))),
      );
    });
    return total;
  };
  const fused = differentiable(tf, open(problemOf(layout, log)));
  const ways = {
    fused: () => {
      const { value, grad } = tf.valueAndGrad(fused)(logits);
      return [value, tf.slice(grad, continuation, 1)];
    },
    stock: () => {
      const { value, grads } = tf.valueAndGrads((...x) => stock(x))([
        ...slots.map((some) => tf.gather(logits, some)),
        tf.slice(logits, continuation, 1),
      ]);
      // Summed by pair, as counts are, with the scatter that the back end has.
      const sums = slots.map((some, table) => tf.scatterND(tf.reshape(some, [-1, 1]), grads[table], [layout.size]));
      return [value, tf.add(grads[2], tf.mul(0, tf.slice(tf.add(...sums), 0, 1)))];
    },
  };
  const measured = {};
  for (const [name, way] of Object.entries(ways)) {
    for (let run = 0; run < 4; run++) {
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
