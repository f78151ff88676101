import { predictor } from '../engine/predictor.ts';
import { IMPOSSIBLE } from '../engine/problem.ts';
import type { Sessions } from '../log/click-log.ts';
import type { FittedModel } from '../models/fitted.ts';
import { predictsUnconditionally } from '../models/totals.ts';
import { largest, range, sum } from '../util/math.ts';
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

/** `trainFrequency` gives each query's sessions in training. Scores with one seed can be compared in pairs. */
export function scoreModel(fitted: FittedModel, test: Sessions, trainFrequency?: Float64Array, seed = 1): Score {
  const { rows, start, count, rank, click, query } = test;
  const depth = 1 + largest(rank);
  const predict = predictor(fitted, test);
  const isUnknown = !predictsUnconditionally(fitted.model, test.vocabulary);
  const { blocks, deal } = blockDealer(sum(count), depth, seed);
  const [predicted, examined, logConditional, logUnconditional] = range(4).map(() => new Float64Array(depth));
  const [binResults, binPredicted, binClicks] = range(3).map(() => new Float64Array(CALIBRATION_BINS));
  const [outcomeResults, outcomeLogs] = range(2).map(() => new Float64Array(2));
  const [frequencyResults, frequencyLogs] = range(2).map(() => new Float64Array(FREQUENCY_BINS.length * depth));
  const frequencySessions = new Float64Array(FREQUENCY_BINS.length);

  let [from, length] = [0, 0];
  const addToBlock = (block: number, copies: number): void => {
    for (let k = 0; k < length; k++) {
      const cell = block * depth + rank[from + k];
      blocks.results[cell] += copies;
      blocks.conditional[cell] += copies * logConditional[k];
      blocks.unconditional[cell] += copies * logUnconditional[k];
    }
  };
  for (let row = 0; row < rows; row++) {
    const { conditional, unconditional, examination } = predict(row);
    const w = count[row];
    let frequency = 0;
    while ((trainFrequency?.[query[row]] ?? 0) > FREQUENCY_LIMITS[frequency]) frequency++;
    frequencySessions[frequency] += w;
    from = start[row];
    length = start[row + 1] - from;
    for (let k = 0, i = from; k < length; k++, i++) {
      const y = click[i];
      logConditional[k] = Math.log(Math.max(IMPOSSIBLE, y ? conditional[k] : 1 - conditional[k]));
      logUnconditional[k] =
        unconditional[k] === conditional[k]
          ? logConditional[k]
          : Math.log(Math.max(IMPOSSIBLE, y ? unconditional[k] : 1 - unconditional[k]));
      if (isUnknown) logUnconditional[k] = NaN;
      predicted[rank[i]] += w * unconditional[k];
      examined[rank[i]] += w * examination[k];
      outcomeResults[y] += w;
      outcomeLogs[y] += w * logUnconditional[k];
      frequencyResults[frequency * depth + rank[i]] += w;
      frequencyLogs[frequency * depth + rank[i]] += w * logUnconditional[k];
      // Most predictions are small, so the bins are narrower there.
      const bin = Math.min(CALIBRATION_BINS - 1, Math.floor(Math.sqrt(conditional[k]) * CALIBRATION_BINS));
      binResults[bin] += w;
      binPredicted[bin] += w * conditional[k];
      binClicks[bin] += w * y;
    }
    deal(w, addToBlock);
  }

  const total = totalOf(blocks);
  const perResult = (sums: Float64Array): number[] => Array.from(sums, (value, k) => value / total.results[k]);
  const examinationByRank = perResult(examined);
  const top = examinationByRank.find(Number.isFinite)!;
  return {
    ...metricsOf(total),
    hasClicks: outcomeResults[1] > 0,
    clickPerplexity: Math.exp(-outcomeLogs[1] / outcomeResults[1]),
    skipPerplexity: Math.exp(-outcomeLogs[0] / outcomeResults[0]),
    predictedClickRateByRank: perResult(predicted),
    examinationByRank: examinationByRank.map((value) => value / top),
    calibration: range(CALIBRATION_BINS)
      .filter((bin) => binResults[bin] > 0)
      .map((bin) => ({
        predicted: binPredicted[bin] / binResults[bin],
        observed: binClicks[bin] / binResults[bin],
        results: binResults[bin],
      })),
    byFrequency: FREQUENCY_BINS.flatMap((label, bin) => {
      const [results, logs] = [frequencyResults, frequencyLogs].map((sums) =>
        sums.subarray(bin * depth, (bin + 1) * depth),
      );
      const { perplexity } = metricsOf({ results, conditional: logs, unconditional: logs });
      return frequencySessions[bin] && trainFrequency ? [{ label, sessions: frequencySessions[bin], perplexity }] : [];
    }),
    blocks,
  };
}
