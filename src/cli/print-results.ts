import type { PositionBias } from '../evaluate/bias/bias.ts';
import { CHECKS, checksSummary } from '../evaluate/checks/check.ts';
import type { LabelAgreement, LabelBaseline } from '../evaluate/labels.ts';
import { ROBOT_COLUMNS, type TextColumn } from '../benches/click-models/decisions/tables.ts';
import type { ModelResult } from '../benches/click-models/result.ts';
import { ranked } from '../benches/click-models/result.ts';
import { range } from '../util/math.ts';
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

/** Empty without rows. A cell with several lines takes several rows. */
export function tableText<Row>(title: string, shown: TextColumn<Row>[], rows: readonly Row[]): string {
  const lines = rows.flatMap((row) => {
    const cells = shown.map(({ text }) => text(row).split('\n'));
    return range(Math.max(...cells.map(({ length }) => length))).map((line) => cells.map((cell) => cell[line] ?? ''));
  });
  return rows.length ? `${title}\n${columns([shown.map(({ header }) => header), ...lines])}` : '';
}

/** A line for each check. What one found has been told as a warning. */
export function checksText({ checks, robots = [] }: Pick<PositionBias, 'checks'> & Partial<PositionBias>): string {
  const lines = checks.map(({ id, status, text }) => [CHECKS[id], status, status === 'unknown' ? text : '']);
  const named = tableText('Robots', ROBOT_COLUMNS, robots.slice(0, 20));
  return `Can this log be believed? ${checksSummary(checks)}\n${columns(lines)}${named ? `\n\n${named}` : ''}`;
}
