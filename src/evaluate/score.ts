import { predictor } from '../engine/predictor.ts';
import { IMPOSSIBLE } from '../engine/problem.ts';
import { blocksOf, changed, CHUNK, Frame } from '../kernels/frame.ts';
import type { Sessions } from '../log/click-log.ts';
import { LIMITS } from '../log/limits.ts';
import type { FittedModel } from '../models/fitted.ts';
import { predictsUnconditionally } from '../models/totals.ts';
import { range, sum } from '../util/math.ts';
import { blockDealer, metricsOf, totalOf, type Blocks, type Metrics } from './blocks.ts';

/** On totals, UBM's unconditional perplexities are NaN. */
export interface Score extends Metrics {
  hasClicks: boolean;
  /** Over the clicked results alone, and over the skipped ones; unconditional. */
  clickPerplexity: number;
  skipPerplexity: number;
  predictedClickRateByRank: number[];
  /** The mean chance that a rank is examined, relative to the first. */
  examinationByRank: number[];
  /** Results binned by their conditional click probability. */
  calibration: { predicted: number; observed: number; results: number }[];
  /** Test sessions binned by how often training saw their query. */
  byFrequency: { label: string; sessions: number; perplexity: number }[];
  blocks: Blocks;
}

const FREQUENCY_BINS = ['0', '1–3', '4–10', '11–30', '31–100', '101–1,000', 'over 1,000'];
const FREQUENCY_LIMITS = [0, 3, 10, 30, 100, 1000, Infinity];
const CALIBRATION_BINS = 14;

/** The sums of the kernel `tally`, in its order. */
const [RESULTS, PREDICTED, EXAMINED, LOGS] = range(4);

/** `trainFrequency` gives each query's sessions in training. Scores with one seed can be compared in pairs. */
export function scoreModel(fitted: FittedModel, test: Sessions, trainFrequency?: Float64Array, seed = 1): Score {
  const { rows, count, query } = test;
  const frequency = new Int32Array(rows);
  const frequencySessions = new Float64Array(FREQUENCY_BINS.length);
  for (let row = 0; row < rows; row++) {
    while ((trainFrequency?.[query[row]] ?? 0) > FREQUENCY_LIMITS[frequency[row]]) frequency[row]++;
    frequencySessions[frequency[row]] += count[row];
  }
  const { blocks, cells, bins } = tally(fitted, test, frequency, seed);
  const { depth } = blocks;
  const byRank = (field: number, groups = range(FREQUENCY_BINS.length), outcomes = [0, 1]): Float64Array =>
    new Float64Array(depth).map((_, k) =>
      sum(groups.flatMap((group) => outcomes.map((y) => cells[4 * (2 * (group * depth + k) + y) + field]))),
    );
  const perplexityOf = (y: number): number =>
    Math.exp(-sum(byRank(LOGS, undefined, [y])) / sum(byRank(RESULTS, undefined, [y])));

  const total = totalOf(blocks);
  const perResult = (field: number): number[] => Array.from(byRank(field), (value, k) => value / total.results[k]);
  const examinationByRank = perResult(EXAMINED);
  const top = examinationByRank.find(Number.isFinite)!;
  return {
    ...metricsOf(total),
    hasClicks: sum(byRank(RESULTS, undefined, [1])) > 0,
    clickPerplexity: perplexityOf(1),
    skipPerplexity: perplexityOf(0),
    predictedClickRateByRank: perResult(PREDICTED),
    examinationByRank: examinationByRank.map((value) => value / top),
    calibration: range(CALIBRATION_BINS).flatMap((bin) => {
      const [skips, ofSkips, clicks, ofClicks] = bins.subarray(4 * bin, 4 * bin + 4);
      const results = skips + clicks;
      return results ? [{ predicted: (ofSkips + ofClicks) / results, observed: clicks / results, results }] : [];
    }),
    byFrequency: FREQUENCY_BINS.flatMap((label, bin) => {
      const [results, logs] = [RESULTS, LOGS].map((field) => byRank(field, [bin]));
      const { perplexity } = metricsOf({ results, conditional: logs, unconditional: logs });
      return frequencySessions[bin] && trainFrequency ? [{ label, sessions: frequencySessions[bin], perplexity }] : [];
    }),
    blocks,
  };
}

/** Predicts every row, and adds it to its blocks and to the sums of the kernel `tally`. */
function tally(
  fitted: FittedModel,
  test: Sessions,
  groups: Int32Array,
  seed: number,
): { blocks: Blocks; cells: Float64Array; bins: Float64Array } {
  const { rows, start, count, rank, click } = test;
  let depth = 0;
  for (let row = 0; row < rows; row++) depth = Math.max(depth, 1 + rank[start[row + 1] - 1]);
  const predict = predictor(fitted, test);
  const isKnown = predictsUnconditionally(fitted.model, test.vocabulary);
  const { blocks, deal } = blockDealer(sum(count), depth, seed);
  const [cells, bins] = [new Float64Array(8 * FREQUENCY_BINS.length * depth), new Float64Array(4 * CALIBRATION_BINS)];
  const values = new Float64Array(3 * Math.min(rank.length, CHUNK + LIMITS.resultsPerList));
  const frame = new Frame();
  const edges = blocksOf(start, rows, CHUNK);
  const addToBlock = (block: number, copies: number, row: number, origin: number): void => {
    const { results, conditional, unconditional } = blocks;
    for (let i = start[row], end = start[row + 1], at = 3 * (i - origin); i < end; i++, at += 3) {
      const cell = block * depth + rank[i];
      results[cell] += copies;
      conditional[cell] += copies * values[at];
      unconditional[cell] += copies * values[at + 1];
    }
  };
  for (let part = 1; part < edges.length; part++) {
    const [from, to] = [edges[part - 1], edges[part]];
    for (let row = from, at = 0; row < to; row++) {
      const { conditional, unconditional, examination } = predict(row);
      for (let k = 0, length = start[row + 1] - start[row]; k < length; k++) {
        values[at++] = conditional[k];
        values[at++] = isKnown ? unconditional[k] : NaN;
        values[at++] = examination[k];
      }
    }
    const byRow = [start.subarray(from, to + 1), count.subarray(from, to), groups.subarray(from, to)];
    const byResult = [rank, click].map((column) => column.subarray(start[from], start[to]));
    const sums = [depth, changed(cells), CALIBRATION_BINS, changed(bins)];
    frame.run('tally', to - from, ...byRow, ...byResult, changed(values), ...sums, IMPOSSIBLE);
    let row = from;
    const add = (block: number, copies: number): void => addToBlock(block, copies, row, start[from]);
    for (; row < to; row++) deal(count[row], add);
  }
  return { blocks, cells, bins };
}
