import type { LabelAgreement, LabelBaseline } from '../evaluate/labels.ts';
import type { ModelResult } from '../lab/result.ts';
import { ranked } from '../lab/result.ts';
import { formatCount, formatNumber, formatSeconds } from '../util/text.ts';
import { columns } from './terminal.ts';

export function comparisonText(results: readonly ModelResult[], baselines: readonly LabelBaseline[]): string {
  const hasLabels = results.some(({ labels }) => labels);
  const agreement = (labels?: LabelAgreement): string[] => [
    formatNumber(labels?.['ndcg@10']),
    formatNumber(labels?.spearman),
  ];
  const header = ['model', 'log-likelihood', 'perplexity', 'conditional', 'parameters', 'iterations', 'time'];
  return columns([
    [...header, ...(hasLabels ? ['nDCG@10', 'Spearman'] : [])],
    ...ranked(results).map(({ model, score, training, labels }) => [
      model.label,
      ...[score.logLikelihood, score.perplexity, score.conditionalPerplexity].map((figure) => formatNumber(figure, 5)),
      formatCount(training.parameterCount),
      `${training.iterations}${training.converged ? '' : ' (not converged)'}`,
      formatSeconds(training.seconds),
      ...(hasLabels ? agreement(labels) : []),
    ]),
    ...(hasLabels ? baselines : []).map(({ label, labels }) => [
      label,
      ...header.slice(1).fill(''),
      ...agreement(labels),
    ]),
  ]);
}
