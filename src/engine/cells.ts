import { Frame } from '../kernels/frame.ts';
import { ROLES } from '../models/model.ts';
import { withRoom } from '../util/arrays.ts';
import type { BoundComponent } from './layout.ts';

/** The part of a problem that merging changes. */
export interface Rows {
  components: BoundComponent[];
  rows: number;
  start: Int32Array;
  weight: Float64Array;
  intent: Float32Array;
  click: Uint8Array;
}

/**
 * In a position model the results are independent once their slots are known, so equal ones merge into a weighted
 * cell. Cells of equal weight then form new rows, and the pass needs one logarithm per row. Rows come in query
 * order, so merging within a block that fits the processor's cache finds nearly all there is to merge.
 *
 * The blocks have `results` results in all, and fewer than 32,000 each.
 */
export function mergeCells(blocks: Iterable<Rows>, results: number): Rows {
  // Only the part that is written takes memory.
  const merged = ROLES.position.map(() => new Int32Array(results));
  const click = new Uint8Array(results);
  let start = new Int32Array(1024);
  let weight = new Float64Array(1024);
  let rows = 0;
  let component!: BoundComponent;

  for (const block of blocks) {
    [component] = block.components;
    const bindings = ROLES.position.map((role) => component.roles[role]);
    const room = Math.max(block.rows, block.click.length) + 1;
    const frame = new Frame();
    const startAt = frame.write(frame.reserve(4 * room), block.start);
    const weightAt = frame.write(frame.reserve(8 * room), block.weight);
    const clickAt = frame.hold(block.click);
    const planes = bindings.map(({ entries, mask }) => [frame.hold(entries), mask]);
    const scratch = frame.reserve(2 ** 18 + 28 * (room + 1));
    const from = start[rows];
    const added = frame.run('mergeCells', block.rows, startAt, weightAt, clickAt, ...planes.flat(), scratch, from);

    start = withRoom(start, rows + added + 1);
    weight = withRoom(weight, rows + added);
    frame.read(weightAt, weight.subarray(rows, rows + added));
    frame.read(startAt, start.subarray(rows, rows + added + 1));
    rows += added;
    frame.read(clickAt, click.subarray(from, start[rows]));
    planes.forEach(([at, mask], role) => mask && frame.read(at, merged[role].subarray(from, start[rows])));
  }

  const roles = { ...component.roles };
  ROLES.position.forEach((role, index) => {
    if (roles[role].mask) roles[role] = { ...roles[role], entries: merged[index].subarray(0, start[rows]) };
  });
  return {
    components: [{ ...component, roles }],
    rows,
    start: start.subarray(0, rows + 1),
    weight: weight.subarray(0, rows),
    intent: new Float32Array(rows),
    click: click.subarray(0, start[rows]),
  };
}
