import { LIMITS } from '../../log/limits.ts';
import { ROLES } from '../../models/model.ts';
import type { BoundComponent } from '../layout.ts';
import { IMPOSSIBLE, type Problem } from '../problem.ts';
import compiled from './assembly/chain.ts?assembly';
import { BLOCK, type RowOrder } from '../row-order.ts';

interface Kernel {
  memory: WebAssembly.Memory;
  heapBase(): number;
  pass(...args: number[]): number;
}

const COUNTING = { exact: 0, exposure: 0, classic: 1, 'last-click': 2 };
/** A block ends with a whole row. Twice the limit leaves room for "next page" items. */
const ROOM = BLOCK + 2 * LIMITS.resultsPerList;
const PAGE = 1 << 16;

let kernel: Kernel | undefined;

/**
 * A pass of the chain family, with the contract of `positionPass`. The kernel is WebAssembly, which is about twice as
 * fast here as JavaScript. Rows are copied to it block by block, so its memory never holds a second copy of the log.
 */
export function chainPass(
  { start, click, counting, components }: Problem,
  { roles }: BoundComponent,
  p: Float64Array,
  weight: Float64Array,
  counts: Float64Array | null,
  rowLogs: Float64Array | null,
  { blocks, visits }: RowOrder,
): number {
  kernel ??= new WebAssembly.Instance(new WebAssembly.Module(compiled)).exports as unknown as Kernel;
  const bindings = ROLES.chain.map((role) => roles[role]);
  const planes = [...new Set(bindings.map(({ entries }) => entries))];

  let free = kernel.heapBase();
  const reserve = (bytes: number): number => {
    const address = 16 * Math.ceil(free / 16);
    free = address + bytes;
    return address;
  };
  const [visitsAt, startAt, weightAt, clickAt, bindingsAt, rowLogsAt, scratchAt, ...planesAt] = [
    4,
    4,
    8,
    1,
    1,
    8,
    8,
    ...planes.map(() => 4),
  ].map((bytes) => reserve(bytes * ROOM));
  const [pAt, countsAt] = [reserve(p.byteLength), reserve(counts?.byteLength ?? 0)];
  const { memory } = kernel;
  if (free > memory.buffer.byteLength) memory.grow(Math.ceil((free - memory.buffer.byteLength) / PAGE));
  const [bytes, integers, reals] = [
    new Uint8Array(memory.buffer),
    new Int32Array(memory.buffer),
    new Float64Array(memory.buffer),
  ];

  integers.set(
    bindings.flatMap(({ offset, entries, mask }) => [offset, planesAt[planes.indexOf(entries)], mask]),
    bindingsAt / 4,
  );
  reals.set(p, pAt / 8);
  if (counts && components.length > 1) reals.set(counts, countsAt / 8);
  else if (counts) bytes.fill(0, countsAt, countsAt + counts.byteLength);
  let total = 0;
  for (let block = 1; block < blocks.length; block++) {
    const [from, to] = [blocks[block - 1], blocks[block]];
    integers.set(visits.subarray(from, to), visitsAt / 4);
    integers.set(start.subarray(from, to + 1), startAt / 4);
    reals.set(weight.subarray(from, to), weightAt / 8);
    bytes.set(click.subarray(start[from], start[to]), clickAt);
    planes.forEach((plane, index) =>
      integers.set(plane.length === 1 ? plane : plane.subarray(start[from], start[to]), planesAt[index] / 4),
    );
    total += kernel.pass(
      to - from,
      visitsAt,
      startAt,
      weightAt,
      clickAt,
      bindingsAt,
      pAt,
      counts ? countsAt : 0,
      rowLogs ? rowLogsAt : 0,
      scratchAt,
      COUNTING[counting],
      Math.log(IMPOSSIBLE),
    );
    rowLogs?.set(reals.subarray(rowLogsAt / 8, rowLogsAt / 8 + to - from), from);
  }
  counts?.set(reals.subarray(countsAt / 8, countsAt / 8 + counts.length));
  return total;
}
