import type { LabelAgreement } from '../../evaluate/labels.ts';
import type { RankingMetrics } from '../../evaluate/grades.ts';
import type { Parameters } from '../../evaluate/parameters.ts';
import type { Score } from '../../evaluate/score.ts';
import type { Method } from '../../fit/options.ts';
import { writeTable, type TableFormat } from '../../formats/write/table.ts';
import { ranked, type ModelResult } from './result.ts';

/** A fitted model as scripts see it, in `clicklab fit --json` and in the library. Fields are only ever added. */
export interface ModelReport {
  model: string;
  label: string;
  method: Method;
  logLikelihood: number;
  perplexity: number;
  conditionalPerplexity: number;
  perplexityByRank: number[];
  clickPerplexity: number;
  skipPerplexity: number;
  calibration: Score['calibration'];
  perplexityByFrequency: Score['byFrequency'];
  iterations: number;
  converged: boolean;
  fitSeconds: number;
  parameterCount: number;
  parameters: Parameters;
  labels?: LabelAgreement;
  ranking?: RankingMetrics;
}

export function reportOf({ model, score, training, parameters, labels, ranking }: ModelResult): ModelReport {
  const { logLikelihood, perplexity, conditionalPerplexity, perplexityByRank, clickPerplexity, skipPerplexity } = score;
  const { method, iterations, converged, seconds: fitSeconds, parameterCount } = training;
  return {
    model: model.id,
    label: model.label,
    method,
    logLikelihood,
    perplexity,
    conditionalPerplexity,
    perplexityByRank,
    clickPerplexity,
    skipPerplexity,
    calibration: score.calibration,
    perplexityByFrequency: score.byFrequency,
    iterations,
    converged,
    fitSeconds,
    parameterCount,
    parameters,
    labels,
    ranking,
  };
}

export function writeComparison(format: TableFormat, results: readonly ModelResult[]): string {
  const header = [
    'Model',
    'Log-likelihood',
    'Perplexity',
    'Conditional perplexity',
    'Parameters',
    'Iterations',
    'Seconds',
    'Converged',
  ];
  const rows = ranked(results).map(({ model, score, training }) => [
    model.label,
    score.logLikelihood,
    score.perplexity,
    score.conditionalPerplexity,
    training.parameterCount,
    training.iterations,
    training.seconds,
    training.converged ? 'yes' : 'no',
  ]);
  return writeTable(format, header, rows);
}
