import type { Tensor } from '@tensorflow/tfjs';
import { groupBy } from '../../util/arrays.ts';
import type { Device } from './device.ts';

const FAN_IN = 64;

const SUM_PROGRAM = /* wgsl */ `
fn main(group: i32) {
  if (group >= uniforms.threads) { return; }
  var sum = vec2(0.0);
  let end = bounds[group + 1];
  for (var member = bounds[group]; member < end; member++) { sum += values[members[member]]; }
  result[group] = sum;
}`;

/** One level of a tree of sums. The order of addition is fixed, so results repeat, as they would not with atomics. */
export type Level = Record<'bounds' | 'members', Tensor>;

function levelOf({ tf }: Device, bounds: Int32Array, members: Int32Array): Level {
  return { bounds: tf.tensor1d(bounds, 'int32'), members: tf.tensor1d(members, 'int32') };
}

/** Plans levels that leave at most FAN_IN partial sums per slot. Values whose slot is negative are left out. */
export function partialSums(device: Device, slots: Int32Array, size: number): { levels: Level[]; slots: Int32Array } {
  const levels: Level[] = [];
  for (let widest = Infinity; widest > FAN_IN * FAN_IN;) {
    const { start, members } = groupBy(slots, size);
    const bounds = new Int32Array(members.length + 1);
    slots = new Int32Array(members.length);
    let groups = 0;
    widest = 0;
    for (let slot = 0; slot < size; slot++) {
      widest = Math.max(widest, start[slot + 1] - start[slot]);
      for (let member = start[slot]; member < start[slot + 1]; member += FAN_IN) {
        bounds[groups] = member;
        slots[groups++] = slot;
      }
    }
    bounds[groups] = members.length;
    slots = slots.slice(0, groups);
    levels.push(levelOf(device, bounds.slice(0, groups + 1), members));
  }
  return { levels, slots };
}

/** The level that gives one sum for each slot. */
export function finalSums(device: Device, slots: Int32Array, size: number): Level {
  const { start, members } = groupBy(slots, size);
  return levelOf(device, start, members);
}

export function sumUp(device: Device, values: Tensor, level: Level): Tensor {
  const threads = level.bounds.size - 1;
  return device.run({ code: SUM_PROGRAM, inputs: { values, ...level }, threads, outputPairs: threads });
}
