import type { Prediction } from '../engine/predict.ts';
import { predictor } from '../engine/predictor.ts';
import { IMPOSSIBLE } from '../engine/problem.ts';
import { blocksOf, CHUNK, Frame } from '../kernels/frame.ts';
import type { Sessions } from '../log/click-log.ts';
import { LIMITS } from '../log/limits.ts';
import type { FittedModel } from '../models/fitted.ts';
import { predictsUnconditionally } from '../models/totals.ts';
import { range, sum } from '../util/math.ts';
import { BlockDealer, type Blocks } from './blocks.ts';

export const CALIBRATION_BINS = 14;
/** The sums of a cell, in their order. */
export const [RESULTS, PREDICTED, EXAMINED, LOGS] = range(4);

/** `cells` and `bins` are as the kernel `tally` describes them. */
export interface Tally {
  blocks: Blocks;
  cells: Float64Array;
  bins: Float64Array;
}

/** Predicts every row, and adds it to its blocks and to the sums of its group. */
export function tally(
  fitted: FittedModel,
  test: Sessions,
  { groups, group }: { groups: number; group: Int32Array },
  seed: number,
): Tally {
  const { rows, start, count, rank, click } = test;
  const depth = depthOf(start, rank);
  const predict = predictor(fitted, test);
  const unknown = predictsUnconditionally(fitted.model, test.vocabulary) ? 0 : NaN;
  const dealer = new BlockDealer(sum(count), depth, seed);
  const { blocks } = dealer;
  const [cells, bins] = [new Float64Array(8 * groups * depth), new Float64Array(4 * CALIBRATION_BINS)];
  const sums = [cells, bins, blocks.results, blocks.conditional, blocks.unconditional];
  const values = new Float64Array(3 * Math.min(rank.length, CHUNK + LIMITS.resultsPerList));
  const frame = new Frame();
  const valuesAt = frame.reserve(values.byteLength);
  const sumsAt = sums.map(({ byteLength }) => frame.zeros(byteLength));
  const [cellsAt, binsAt, ...blocksAt] = sumsAt;
  blocksOf(start, rows, CHUNK).reduce((from, to) => {
    const [starts, weights] = [start.subarray(from, to + 1), count.subarray(from, to)];
    const [ranks, clicks] = [rank, click].map((column) => column.subarray(start[from], start[to]));
    frame.write(valuesAt, predictAll(predict, start, from, to, unknown, values));
    const byRow = [starts, weights, group.subarray(from, to)];
    frame.run(
      'tally',
      to - from,
      ...byRow,
      ranks,
      clicks,
      valuesAt,
      depth,
      cellsAt,
      CALIBRATION_BINS,
      binsAt,
      IMPOSSIBLE,
    );
    dealer.deal(weights, (dealt) =>
      frame.run('addToBlocks', dealt.length / 3, dealt, starts, ranks, valuesAt, depth, ...blocksAt),
    );
    return to;
  });
  sums.forEach((array, at) => frame.read(sumsAt[at], array));
  return { blocks, cells, bins };
}

function depthOf(start: Int32Array, rank: Uint16Array): number {
  let deepest = 0;
  for (let row = 1; row < start.length; row++) if (rank[start[row] - 1] > deepest) deepest = rank[start[row] - 1];
  return deepest + 1;
}

/** Writes three predictions for each result of some rows. `unknown` is added to the unconditional one. */
function predictAll(
  predict: (row: number) => Prediction,
  start: Int32Array,
  from: number,
  to: number,
  unknown: number,
  values: Float64Array,
): Float64Array {
  for (let row = from, at = 0; row < to; row++) {
    const { conditional, unconditional, examination } = predict(row);
    for (let k = 0, length = start[row + 1] - start[row]; k < length; k++) {
      values[at++] = conditional[k];
      values[at++] = unconditional[k] + unknown;
      values[at++] = examination[k];
    }
  }
  return values;
}
