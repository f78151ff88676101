import { blocksOf, changed, Frame } from '../../kernels/frame.ts';
import { LIMITS } from '../../log/limits.ts';
import { ROLES } from '../../models/model.ts';
import { range, sum } from '../../util/math.ts';
import type { Binding, BoundComponent } from '../layout.ts';
import { IMPOSSIBLE, type Problem } from '../problem.ts';
import { BLOCK, rowOrderOf } from '../row-order.ts';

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
/** A block ends with a whole row. Twice the limit leaves room for "next page" items. */
const ROOM = BLOCK + 2 * LIMITS.resultsPerList;

/** The slots from..to - 1. */
type Span = [from: number, to: number];

/** A by-pair table, with the part of it that each block reads. */
interface Windows {
  table: Span;
  spans: Span[];
  longest: number;
}

/** Rows in query order read few pairs per block, so the kernel gets just those. Others would read all, again and again. */
function windowsOf({ layout, start }: Problem, { offset, entries, mask }: Binding, blocks: number[]): Windows[] {
  const segment = layout.segments.find((own) => own.offset === offset && own.table.by === 'pair');
  if (!segment || !mask || segment.size < BLOCK) return [];
  const frame = new Frame();
  const spans = range(blocks.length - 1).map((block): Span => {
    const own = entries.subarray(start[blocks[block]], start[blocks[block + 1]]);
    const ends = Int32Array.of(0, -1);
    if (own.length) frame.run('entryRange', own.length, own, changed(ends));
    return [offset + ends[0], offset + ends[1] + 1];
  });
  const lengths = spans.map(([from, to]) => to - from);
  const longest = lengths.reduce((most, length) => Math.max(most, length), 0);
  return sum(lengths) < 2 * segment.size ? [{ table: [offset, offset + segment.size], spans, longest }] : [];
}

/** The pass of one component. Its rows go to the kernel block by block. */
export function componentPass(problem: Problem, { family, roles }: BoundComponent): ComponentPass {
  const { rows, start, click, counting, layout } = problem;
  const order = family === 'chain' ? rowOrderOf(problem) : undefined;
  const blocks = order?.blocks ?? blocksOf(start, rows, BLOCK);
  const bindings = ROLES[family].map((role) => roles[role]);
  const planes = [...new Set(bindings.map(({ entries }) => entries))];
  const windows = [...new Map(bindings.map((binding) => [binding.offset, binding])).values()]
    .flatMap((binding) => windowsOf(problem, binding, blocks))
    .sort((a, b) => a.table[0] - b.table[0]);
  const edges = [0, ...windows.flatMap(({ table }) => table), layout.size];
  const resident = range(windows.length + 1).map((gap): Span => [edges[2 * gap], edges[2 * gap + 1]]);

  return (p, weight, counts, rowLogs) => {
    const frame = new Frame();
    const [startAt, weightAt, clickAt, rolesAt, rowLogsAt, visitsAt, scratchAt] = [4, 8, 1, 1, 8, 4, 16].map((bytes) =>
      frame.reserve(bytes * ROOM),
    );
    const planesAt = planes.map(() => frame.reserve(4 * ROOM));
    const roomFor = (slots: number): number[] => [frame.reserve(8 * slots), frame.reserve(16 * slots)];
    const windowsAt = windows.map(({ longest }) => roomFor(longest));
    const whole = roomFor(layout.size);
    /** `origin` has the addresses that slot 0 would have. */
    const load = ([from, to]: Span, origin: number[]): void => {
      frame.write(origin[0] + 8 * from, p.subarray(from, to));
      if (counts) frame.write(origin[1] + 16 * from, counts.subarray(2 * from, 2 * to));
    };
    const unload = ([from, to]: Span, origin: number[]): void => {
      if (counts) frame.read(origin[1] + 16 * from, counts.subarray(2 * from, 2 * to));
    };

    resident.forEach((span) => load(span, whole));
    let total = 0;
    for (let block = 0; block + 1 < blocks.length; block++) {
      const [from, to] = [blocks[block], blocks[block + 1]];
      const origins = windows.map(({ spans }, at) => [
        windowsAt[at][0] - 8 * spans[block][0],
        windowsAt[at][1] - 16 * spans[block][0],
      ]);
      windows.forEach(({ spans }, at) => load(spans[block], origins[at]));
      const entriesAt = planes.map((plane, at) =>
        frame.place(planesAt[at], plane.length === 1 ? plane : plane.subarray(start[from], start[to])),
      );
      const records = bindings.flatMap(({ offset, entries, mask }) => {
        const origin = origins[windows.findIndex(({ table }) => table[0] === offset)] ?? whole;
        return [origin[0] + 8 * offset, origin[1] + 16 * offset, entriesAt[planes.indexOf(entries)], mask];
      });
      total += frame.run(
        `${family}Pass`,
        to - from,
        frame.place(startAt, start.subarray(from, to + 1)),
        frame.place(weightAt, weight.subarray(from, to)),
        frame.place(clickAt, click.subarray(start[from], start[to])),
        frame.write(rolesAt, new Int32Array(records)),
        Number(counts !== null),
        rowLogs ? rowLogsAt : 0,
        COUNTING[counting],
        ...(order ? [frame.write(visitsAt, order.visits.subarray(from, to)), scratchAt, Math.log(IMPOSSIBLE)] : []),
      );
      windows.forEach(({ spans }, at) => unload(spans[block], origins[at]));
      if (rowLogs) frame.read(rowLogsAt, rowLogs.subarray(from, to));
    }
    resident.forEach((span) => unload(span, whole));
    return total;
  };
}
