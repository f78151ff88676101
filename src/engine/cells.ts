import { ROLES } from '../models/model.ts';
import { groupBy, withRoom } from '../util/arrays.ts';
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

const CELLS_PER_BLOCK = 1 << 13;
const TABLE_BITS = 15;
const ROW_LENGTH = 16;
const WEIGHT_CLASSES = 256;

/**
 * In a position model the results are independent once their slots are known, so equal ones merge into a weighted
 * cell. Cells of equal weight then form new rows, and the pass needs one logarithm per row. Rows come in query
 * order, so merging within a block that fits the processor's cache finds nearly all there is to merge.
 */
export function mergeCells<Problem extends Rows>(problem: Problem): Problem {
  const [component] = problem.components;
  const [a, t, e] = ROLES.position.map((role) => component.roles[role]);
  const total = problem.click.length;
  const merged = [a, t, e].map(({ entries, mask }) => (mask ? new Int32Array(total) : entries));
  const click = new Uint8Array(total);
  let start = new Int32Array(1024);
  let weight = new Float64Array(1024);
  let [rows, length] = [0, 0];

  const table = new Int16Array(1 << TABLE_BITS).fill(-1);
  const cellKeys = new Int32Array(3 * CELLS_PER_BLOCK);
  const cellWeight = new Float64Array(CELLS_PER_BLOCK);
  const cellClass = new Int32Array(CELLS_PER_BLOCK);
  let cells = 0;

  const flush = (): void => {
    for (let cell = 0; cell < cells; cell++) {
      cellClass[cell] = 2 * Math.min(WEIGHT_CLASSES - 1, Math.floor(cellWeight[cell])) + (cellKeys[3 * cell + 2] & 1);
    }
    const { members } = groupBy(cellClass.subarray(0, cells), 2 * WEIGHT_CLASSES);
    start = withRoom(start, rows + cells + 1);
    weight = withRoom(weight, rows + cells);
    for (let place = 0; place < cells; place++) {
      const cell = members[place];
      if (!rows || weight[rows - 1] !== cellWeight[cell] || length - start[rows - 1] === ROW_LENGTH) {
        start[rows] = length;
        weight[rows++] = cellWeight[cell];
      }
      merged[0][length & a.mask] = cellKeys[3 * cell];
      merged[1][length & t.mask] = cellKeys[3 * cell + 1];
      merged[2][length & e.mask] = cellKeys[3 * cell + 2] >> 1;
      click[length++] = cellKeys[3 * cell + 2] & 1;
    }
    start[rows] = length;
    table.fill(-1);
    cells = 0;
  };

  for (let row = 0; row < problem.rows; row++) {
    for (let i = problem.start[row], end = problem.start[row + 1]; i < end; i++) {
      const first = a.entries[i & a.mask];
      const second = t.entries[i & t.mask];
      const third = (e.entries[i & e.mask] << 1) | problem.click[i];
      let slot =
        (Math.imul(first, 0x9e3779b1) ^ Math.imul(second, 0x85ebca6b) ^ Math.imul(third, 0xc2b2ae35)) >>>
        (32 - TABLE_BITS);
      let cell = table[slot];
      while (
        cell >= 0 &&
        (cellKeys[3 * cell] !== first || cellKeys[3 * cell + 1] !== second || cellKeys[3 * cell + 2] !== third)
      ) {
        cell = table[(slot = (slot + 1) & (table.length - 1))];
      }
      if (cell < 0) {
        cell = table[slot] = cells++;
        cellKeys[3 * cell] = first;
        cellKeys[3 * cell + 1] = second;
        cellKeys[3 * cell + 2] = third;
        cellWeight[cell] = 0;
      }
      cellWeight[cell] += problem.weight[row];
      if (cells === CELLS_PER_BLOCK) flush();
    }
  }
  flush();

  const bindings = ROLES.position.map((role, index) => [
    role,
    { ...component.roles[role], entries: merged[index].subarray(0, length) },
  ]);
  return {
    ...problem,
    components: [{ ...component, roles: { ...component.roles, ...Object.fromEntries(bindings) } }],
    rows,
    start: start.subarray(0, rows + 1),
    weight: weight.subarray(0, rows),
    intent: new Float32Array(rows),
    click: click.subarray(0, length),
  };
}
