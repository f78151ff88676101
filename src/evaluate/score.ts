import type { Sessions } from '../log/click-log.ts';
import type { FittedModel } from '../models/fitted.ts';
import { sumBy } from '../util/arrays.ts';
import { range, sum } from '../util/math.ts';
import { metricsOf, totalOf, type Blocks, type Metrics } from './blocks.ts';
import { CALIBRATION_BINS, EXAMINED, LOGS, PREDICTED, RESULTS, tally } from './tally.ts';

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

function binsOf(query: Int32Array, trainFrequency: Float64Array): Int32Array {
  const bins = new Int32Array(query.length);
  for (let row = 0; row < bins.length; row++)
    while (trainFrequency[query[row]] > FREQUENCY_LIMITS[bins[row]]) bins[row]++;
  return bins;
}

/** `trainFrequency` gives each query's sessions in training. Scores with one seed can be compared in pairs. */
export function scoreModel(fitted: FittedModel, test: Sessions, trainFrequency?: Float64Array, seed = 1): Score {
  const frequency = binsOf(test.query, trainFrequency ?? new Float64Array(test.vocabulary.queries));
  const frequencySessions = sumBy(frequency, test.count, FREQUENCY_BINS.length);
  const { blocks, cells, bins } = tally(fitted, test, { groups: FREQUENCY_BINS.length, group: frequency }, seed);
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
