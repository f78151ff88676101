import { blocksOf, changed, Frame } from '../../kernels/frame.ts';
import { LIMITS } from '../../log/limits.ts';
import { ROLES } from '../../models/model.ts';
import type { BoundComponent } from '../layout.ts';
import { IMPOSSIBLE, type Problem } from '../problem.ts';
import { BLOCK, rowOrderOf, type RowOrder } from '../row-order.ts';

/**
 * Returns the weighted log-likelihood. Given `counts`, it adds trials and successes to them. Given `rowLogs`, it writes
 * each row's own log-likelihood there.
 */
export type ComponentPass = (
  p: Float64Array,
  weight: Float64Array,
  counts: Float64Array | null,
  rowLogs: Float64Array | null,
) => number;

const COUNTING = { exact: 0, classic: 1, 'last-click': 2, exposure: 3 };
/** Twice the limit leaves room for "next page" items. */
const LONGEST_ROW = 2 * LIMITS.resultsPerList;

/** Every chain that is fitted on the same sessions takes the same. */
const orders = new WeakMap<Uint8Array, RowOrder & { start: Int32Array }>();

function orderOf(problem: Problem): RowOrder {
  const { start, click } = problem;
  if (orders.get(click)?.start !== start) orders.set(click, { ...rowOrderOf(problem), start });
  return orders.get(click)!;
}

/** The pass of one component. Its rows go to the kernel block by block. */
export function componentPass(problem: Problem, { family, roles }: BoundComponent): ComponentPass {
  const { rows, start, click, counting } = problem;
  const order = family === 'chain' ? orderOf(problem) : undefined;
  const blocks = order?.blocks ?? blocksOf(start, rows, BLOCK);
  const bindings = ROLES[family].map((role) => roles[role]);
  const planes = [...new Set(bindings.map(({ entries }) => entries))];
  const planeOf = bindings.map(({ entries }) => planes.indexOf(entries));

  return (p, weight, counts, rowLogs) => {
    const frame = new Frame();
    const [pAt, countsAt] = [frame.hold(p), counts ? frame.hold(counts) : 0];
    const records = new Int32Array(
      bindings.flatMap(({ offset, mask }) => [pAt + 8 * offset, countsAt + 16 * offset, 0, mask]),
    );
    const rolesAt = frame.reserve(records.byteLength);
    const scratchAt = frame.reserve(32 * LONGEST_ROW);
    const passOver = (from: number, to: number): number => {
      const planesAt = planes.map((plane) =>
        frame.hold(plane.length === 1 ? plane : plane.subarray(start[from], start[to])),
      );
      planeOf.forEach((plane, role) => (records[4 * role + 2] = planesAt[plane]));
      return frame.run(
        `${family}Pass`,
        to - from,
        start.subarray(from, to + 1),
        weight.subarray(from, to),
        click.subarray(start[from], start[to]),
        frame.write(rolesAt, records),
        Number(counts !== null),
        rowLogs ? changed(rowLogs.subarray(from, to)) : 0,
        COUNTING[counting],
        ...(order ? [order.visits.subarray(from, to), scratchAt, Math.log(IMPOSSIBLE)] : []),
      );
    };
    let total = 0;
    for (let block = 1; block < blocks.length; block++)
      total += frame.within(() => passOver(blocks[block - 1], blocks[block]));
    if (counts) frame.read(countsAt, counts);
    return total;
  };
}
