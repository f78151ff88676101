import type { Summary } from '../../benches/recommenders/compare.ts';
import type { Round } from '../../benches/recommenders/loop.ts';
import { describeMetric } from '../../benches/recommenders/metrics.ts';
import type { Advice } from '../../benches/recommenders/recommend.ts';
import { labelOf } from '../../benches/recommenders/systems.ts';
import { formatNumber } from '../../util/text.ts';
import { columns } from '../terminal.ts';

export function comparisonText(summaries: Summary[]): string {
  const names = [...new Set(summaries.flatMap(({ metrics }) => Object.keys(metrics)))];
  const isSearch = summaries.some(({ isChosen }) => !isChosen);
  const rows = summaries.map(({ name, metrics, spread, members, validation, isChosen }) => [
    name,
    ...names.map((one) => formatNumber(metrics[one]) + (members.length > 1 ? ` ± ${formatNumber(spread[one])}` : '')),
    ...(isSearch ? [formatNumber(validation) + (isChosen ? ' chosen' : '')] : []),
  ]);
  const header = ['Model', ...names.map((name) => describeMetric(name).label), ...(isSearch ? ['Validation'] : [])];
  const baseline = ['Most popular first', ...names.map((name) => formatNumber(summaries[0].run.baseline[name]))];
  return columns([header, ...rows, isSearch ? [...baseline, ''] : baseline]);
}

export function adviceText({ recommendations, newItems }: Advice): string {
  const rows = recommendations.map(({ title, score, because }) => [
    title,
    formatNumber(score, 3),
    because.slice(0, 3).join('; '),
  ]);
  const list = columns([['Recommended', 'Score', 'Because the user chose'], ...rows]);
  if (!newItems) return list;
  return `${list}\n\n${columns([['New item', 'Score'], ...newItems.map(({ title, score }) => [title, formatNumber(score, 3)])])}`;
}

export function loopText(loops: { model: string; rounds: Round[] }[]): string {
  const rows = loops.flatMap(({ model, rounds }) =>
    rounds.map(({ round, ndcg, popularity, novelty, coverage }) => [
      labelOf(model),
      String(round),
      ...[ndcg, popularity, novelty, coverage].map((value) => formatNumber(value)),
    ]),
  );
  return columns([['Model', 'Round', 'NDCG', 'AvgPop', 'EFD', 'Coverage'], ...rows]);
}
