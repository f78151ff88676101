// An epoch of BPR at the size of MovieLens 100K: sparse updates of typed arrays against stock TensorFlow.js.
import { loadTensorFlow } from '../../src/engine/tensorflow.ts';
import { sampleInteractions } from '../../src/benches/recommenders/data/sample.ts';
import { EBPR } from '../../src/benches/recommenders/ebpr/settings.ts';
import { ebprTask } from '../../src/benches/recommenders/ebpr/task.ts';
import { range } from '../../src/util/math.ts';
import { randomInteger, seeded } from '../../src/util/random.ts';

const [USERS, ITEMS, INTERACTIONS] = [943, 1682, 100_000];
const { factors, batch } = EBPR.defaults;
const random = seeded(1);
const draw = (length, below) => Int32Array.from({ length }, () => randomInteger(random, below));

/** The median CPU time of some calls, after one to warm up. */
function seconds(calls, work) {
  work();
  const times = range(calls).map(() => {
    const before = process.cpuUsage();
    work();
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1e6;
  });
  return times.sort((a, b) => a - b)[calls >> 1];
}

// Uniform draws are the worst case for sparse updates: a batch hardly ever uses a row twice.
const data = {
  ...sampleInteractions(USERS, ITEMS),
  user: draw(INTERACTIONS, USERS),
  item: draw(INTERACTIONS, ITEMS),
  rating: null,
  time: null,
};
const task = ebprTask(data, EBPR.defaults);
const learner = task.learner('bpr', random);
const batches = task.training.members.length / batch;
const ours = seconds(9, () => learner.epoch());
console.log(`typed arrays, sparse updates: ${ours.toFixed(3)} s per epoch of ${Math.round(batches)} batches`);

const WAYS = [
  { backend: 'cpu', name: 'gather', steps: 1, isStock: true, rows: (tf, table, ids) => tf.gather(table, ids) },
  // This back end has no gradient of gather.
  {
    backend: 'wasm',
    name: 'one-hot products',
    steps: 20,
    isStock: true,
    rows: (tf, table, ids) => tf.matMul(tf.cast(tf.oneHot(ids, table.shape[0]), 'float32'), table),
  },
  // No longer stock, but the best that its operations allow.
  {
    backend: 'wasm',
    name: 'gather with a custom gradient',
    steps: 100,
    rows: (tf, table, ids) =>
      tf.customGrad((own) => ({
        value: tf.gather(own, ids),
        gradFunc: (dy) => tf.scatterND(tf.tensor2d(ids, [batch, 1], 'int32'), dy, table.shape),
      }))(table),
  },
];
for (const { backend, name, steps, isStock, rows } of WAYS) {
  const tf = await loadTensorFlow(backend);
  const [users, items] = [USERS, ITEMS].map((count) => tf.variable(tf.randomNormal([count, factors], 0, 0.01)));
  const adam = tf.train.adam(EBPR.rates.adam);
  const loss = () => {
    const any = (table) => rows(tf, table, draw(batch, table.shape[0]));
    return tf.sum(tf.softplus(tf.neg(tf.sum(tf.mul(any(users), tf.sub(any(items), any(items))), 1))));
  };
  const theirs =
    (seconds(backend === 'cpu' ? 1 : 3, () => range(steps).forEach(() => adam.minimize(loss, false, [users, items]))) /
      steps) *
    batches;
  console.log(
    `TensorFlow.js ${backend}, ${name}: ${theirs.toFixed(1)} s per epoch (scaled up from batches), ` +
      `${(theirs / ours).toFixed(0)} times as long${isStock ? '; the target is 20' : ''}`,
  );
  if (isStock && theirs < 20 * ours) process.exitCode = 1;
}
