import type { Tensor, Tensor2D } from '@tensorflow/tfjs';
import { sum } from '../../util/math.ts';
import { formatBytes } from '../../util/text.ts';
import type { TensorPass } from '../engine.ts';
import { CERTAIN, slotOf } from '../layout.ts';
import type { Problem } from '../problem.ts';
import { rowOrderOf } from '../row-order.ts';
import type { Device } from './device.ts';
import { LOGS_PROGRAM } from './log-space.ts';
import { AFTER_CLICK, planesOf, type Planes } from './planes.ts';
import { finalSums, partialSums, sumUp, type Level } from './reduction.ts';
import { passShader } from './shader.ts';

const PAIR_BYTES = 8;
/** Bounds the scratch memory, and how long one dispatch keeps the GPU from the display. */
const SHARD_BYTES = 128 * 2 ** 20;

/** Consecutive rows that fit the device's limits. */
interface Shard {
  inputs: Record<'visits' | 'start' | 'rowData' | 'keys', Tensor>;
  rows: number;
  results: number;
  levels: Level[];
  /** The slot of each partial sum that the levels leave. */
  slots: Int32Array;
}

/** Puts a problem on the device, where it stays until the pass is disposed of. */
export function gpuPass(device: Device, problem: Problem): TensorPass {
  const { tf } = device;
  const { size } = problem.layout;
  const planes = planesOf(problem);
  const code = passShader(problem, planes);
  const limit = device.maxBytes / PAIR_BYTES;
  if (size + 1 > limit) {
    throw new Error(`The parameters do not fit the GPU's limit of ${formatBytes(device.maxBytes)} for one buffer.`);
  }
  const { groups, offsets } = tf.tidy(() => {
    // The shards of a group leave few enough partial sums to be added up in one buffer and one dispatch.
    const planned: Shard[][] = [[]];
    const partialsOf = (shards: Shard[]): number => sum(shards.map(({ slots }) => slots.length));
    for (const [from, to] of shardRanges(device, problem, planes)) {
      const shard = shardOf(device, problem, planes, from, to);
      const isFull = partialsOf([...planned.at(-1)!, shard]) > Math.min(limit, device.maxThreads);
      if (isFull && planned[0].length) planned.push([]);
      planned.at(-1)!.push(shard);
    }
    return {
      groups: planned.map((shards) => {
        const all = new Int32Array(partialsOf(shards));
        shards.reduce((at, { slots }) => (all.set(slots, at), at + slots.length), 0);
        return {
          shards: shards.map(({ inputs, rows, results, levels }) => ({ inputs, rows, results, levels })),
          last: finalSums(device, all, size + 1),
        };
      }),
      offsets: tf.tensor1d([...planes.coins.map(({ binding }) => binding.offset), planes.mixtureOffset], 'int32'),
    };
  });
  const sweep = (logs: Tensor, { inputs, rows, results, levels }: Omit<Shard, 'slots'>): Tensor =>
    tf.tidy(() => {
      const outputPairs = planes.resultPlanes * results + planes.rowPlanes * rows;
      const counts = device.run({
        code,
        inputs: { logs, offsets, ...inputs },
        threads: rows,
        stride: results,
        outputPairs,
      });
      return levels.reduce((values, level) => sumUp(device, values, level), counts);
    });
  return {
    run: (logits) =>
      tf.tidy(() => {
        const logs = device.run({
          code: LOGS_PROGRAM,
          inputs: { logits },
          scalars: ['logits'],
          threads: size,
          outputPairs: size,
        });
        const totals = groups.map(({ shards, last }) =>
          tf.tidy(() => sumUp(device, tf.concat(shards.map((shard) => sweep(logs, shard))), last)),
        );
        return tf.reshape(
          totals.reduce((a, b) => tf.add(a, b)),
          [size + 1, 2],
        ) as Tensor2D;
      }),
    dispose: () => tf.dispose({ groups, offsets }),
  };
}

function* shardRanges(device: Device, { rows, start }: Problem, planes: Planes): Generator<[number, number]> {
  const perResult = Math.max(PAIR_BYTES * planes.resultPlanes, 4 * (1 + planes.entries.length));
  const budget = Math.min(device.maxBytes, SHARD_BYTES);
  const fits = (from: number, to: number): boolean =>
    to - from <= device.maxThreads &&
    perResult * (start[to] - start[from]) + PAIR_BYTES * planes.rowPlanes * (to - from) <= budget;
  for (let from = 0, to = 1; from < rows; from = to++) {
    while (to < rows && fits(from, to + 1)) to++;
    yield [from, to];
  }
}

function shardOf(device: Device, problem: Problem, planes: Planes, from: number, to: number): Shard {
  const { tf } = device;
  const [first, end] = [problem.start[from], problem.start[to]];
  const [rows, results] = [to - from, end - first];
  const keys = new Int32Array((1 + planes.entries.length) * results);
  [problem.click, ...planes.entries].forEach((plane, index) => keys.set(plane.subarray(first, end), index * results));
  const rowData = new Float32Array(2 * rows).map((_, i) => (i & 1 ? problem.intent : problem.weight)[from + (i >> 1)]);

  // The slot that each pair written by the pass belongs to. The log-likelihood takes the slot after the last.
  const slots = new Int32Array(planes.resultPlanes * results + planes.rowPlanes * rows).fill(-1);
  const fillRows = (plane: number, slot: number): void => {
    const at = planes.resultPlanes * results + plane * rows;
    slots.fill(slot, at, at + rows);
  };
  fillRows(0, problem.layout.size);
  for (let coin = 0; coin < planes.mixtureCoins; coin++) fillRows(1 + coin, planes.mixtureOffset + coin);
  for (const { role, binding, counted, countPlane } of planes.coins) {
    if (counted === 'row') fillRows(countPlane, binding.offset);
    const needsClick = AFTER_CLICK.includes(role);
    for (let i = first; i < end && counted === 'result'; i++) {
      const slot = slotOf(binding, i);
      if (slot !== CERTAIN && (!needsClick || problem.click[i])) slots[countPlane * results + i - first] = slot;
    }
  }
  const start = problem.start.subarray(from, to + 1).map((result) => result - first);
  const { blocks, visits } = rowOrderOf({ rows, start, click: problem.click.subarray(first, end) });
  for (let block = 1; block < blocks.length; block++) {
    for (let place = blocks[block - 1]; place < blocks[block]; place++) visits[place] += blocks[block - 1];
  }
  const inputs = {
    visits: tf.tensor1d(visits, 'int32'),
    start: tf.tensor1d(start, 'int32'),
    rowData: tf.tensor1d(rowData),
    keys: tf.tensor1d(keys, 'int32'),
  };
  return { inputs, rows, results, ...partialSums(device, slots, problem.layout.size + 1) };
}
