import type { ReactNode } from 'react';
import { toCsv } from '../../formats/write/csv.ts';
import { headlineOf, type Summary } from '../../benches/recommenders/compare.ts';
import type { Metrics } from '../../benches/recommenders/evaluation.ts';
import { describeMetric } from '../../benches/recommenders/metrics.ts';
import { protocolOf } from '../../benches/recommenders/runs.ts';
import { MODELS } from '../../benches/recommenders/systems.ts';
import { formatNumber } from '../../util/text.ts';
import { REFERENCE } from '../charts/series.ts';
import { Swatch } from '../charts/Swatch.tsx';
import { Card } from '../kit/Card.tsx';
import { DataTable, type Column } from '../kit/DataTable.tsx';
import { download } from '../kit/download.ts';
import { strokeOf } from './link.ts';

interface Row {
  name: string;
  metrics: Metrics;
  summary?: Summary;
}

const TITLE = 'Recommender comparison';

export function ResultsTable({ summaries }: { summaries: Summary[] }): ReactNode {
  const [{ run }] = summaries;
  const names = [...new Set(summaries.flatMap(({ metrics }) => Object.keys(metrics)))];
  const isSearch = summaries.some(({ isChosen }) => !isChosen);
  const isRepeated = summaries.some(({ members }) => members.length > 1);
  const rows: Row[] = summaries.map((summary) => ({ name: summary.name, metrics: summary.metrics, summary }));
  if (summaries.every((one) => protocolOf(one.run) === protocolOf(run))) {
    rows.push({ name: 'Most popular first', metrics: run.baseline });
  }
  const validation: Column<Row> = {
    header: 'Validation NDCG',
    help: 'What the search chooses by.',
    digits: 3,
    value: ({ summary }) => summary?.validation,
    render: ({ summary }) => `${summary?.isChosen ? 'chosen: ' : ''}${formatNumber(summary?.validation, 3)}`,
  };
  const columns: Column<Row>[] = [
    {
      header: 'Model',
      value: ({ name }) => name,
      render: ({ name, summary }) => (
        <span className="cell-text">
          <Swatch {...(summary ? strokeOf(summary.run.model) : REFERENCE)} />
          {name}
        </span>
      ),
    },
    ...(isSearch ? [validation] : []),
    ...names.map((name): Column<Row> => {
      const { label, help } = describeMetric(name);
      const digits = run.metrics[name] < 0.02 ? 4 : 3;
      const render = ({ metrics, summary }: Row): string =>
        formatNumber(metrics[name], digits) +
        (summary && summary.members.length > 1 ? ` ± ${formatNumber(summary.spread[name], digits)}` : '');
      return { header: label, help, digits, value: ({ metrics }) => metrics[name], render };
    }),
  ];
  const csv = (): string =>
    toCsv(
      columns.map(({ header }) => header),
      rows.map((row) => columns.map((column) => column.value(row))),
    );
  const terms = [
    ...MODELS.filter(({ id }) => summaries.some((one) => one.run.model === id)).map(({ label, about }) => [
      label,
      about,
    ]),
    ...names.map(describeMetric).map(({ label, help }) => [label, help]),
  ];
  const headline = describeMetric(headlineOf(run)).label;
  return (
    <Card
      title={TITLE}
      help={
        `Tested on held-out items, where ${headline} has a standard error of about ${formatNumber(run.standardError, 3)}.` +
        (isRepeated ? ' ± is the standard deviation over the repeats.' : '')
      }
      actions={
        <button className="quiet" onClick={() => download('recommender-comparison.csv', csv())}>
          CSV
        </button>
      }
    >
      <DataTable
        label={TITLE}
        columns={columns}
        rows={rows}
        sort={{ header: isSearch ? validation.header : headline, descending: true }}
      />
      <details>
        <summary>What the models and metrics mean</summary>
        <dl className="rec-terms small">
          {terms.map(([term, meaning]) => (
            <div key={term}>
              <dt>{term}</dt>
              <dd className="muted">{meaning}</dd>
            </div>
          ))}
        </dl>
      </details>
    </Card>
  );
}
