import type { ReactNode } from 'react';
import { toCsv } from '../../formats/write/csv.ts';
import { CUTOFFS } from '../../benches/rankers/metrics.ts';
import { formatNumber } from '../../util/text.ts';
import { Swatch } from '../charts/Swatch.tsx';
import { Card } from '../kit/Card.tsx';
import { DataTable, type Column } from '../kit/DataTable.tsx';
import { download } from '../kit/download.ts';
import { useHashValues } from '../kit/hash-fields.ts';
import { SHOWN } from './choices.ts';
import type { Row } from './entries.ts';

const METRICS = [
  { id: 'ndcg@', label: 'nDCG@', help: 'Gain near the top, as a share of the best possible. Higher is better.' },
  { id: 'dcg@', label: 'DCG@', help: 'The gain of the grades, discounted by rank. Higher is better.' },
  { id: 'err@', label: 'ERR@', help: 'The expected reciprocal of the rank that satisfies a user. Higher is better.' },
  { id: 'precision@', label: 'Precision@', help: 'The share of the top that is relevant. Higher is better.' },
  { id: 'mrr', label: 'MRR', help: 'The reciprocal of the first relevant rank. Higher is better.' },
  { id: 'map', label: 'MAP', help: 'The mean precision at the relevant ranks. Higher is better.' },
  { id: 'arp', label: 'ARP', help: 'The average rank, weighted by grade. Lower is better.' },
  { id: 'opa', label: 'OPA', help: 'The share of pairs that are in the right order. Higher is better.' },
  {
    id: 'agreement',
    label: 'Likeness',
    help: 'The share of pairs ordered as by the logging ranker. An unrelated order has 0.5.',
  },
];

function csvOf(entries: readonly Row[]): string {
  const names = [...new Set(entries.flatMap(({ metrics }) => Object.keys(metrics)))];
  return toCsv(
    ['ranker', 'seeds', ...names.flatMap((name) => [name, `${name} sd`])],
    entries.map(({ name, seeds, metrics, spread }) => [
      name,
      seeds,
      ...names.flatMap((key) => [metrics[key], spread?.[key]]),
    ]),
  );
}

export function ComparisonTable({ entries, hasGrades }: { entries: Row[]; hasGrades: boolean }): ReactNode {
  const {
    values: { cutoff },
    set,
  } = useHashValues(SHOWN);
  const atCutoff = (text: string): string => text.replace('@', `@${cutoff}`);
  const columns: Column<Row>[] = [
    {
      header: 'Ranker',
      value: ({ name }) => name,
      render: ({ name, help, stroke }) => (
        <span className="cell-text" title={help}>
          {stroke && <Swatch {...stroke} />}
          {name}
        </span>
      ),
    },
    ...METRICS.map(({ id, label, help }): Column<Row> => ({
      ...{ header: atCutoff(label), help, digits: 3 },
      value: ({ metrics }) => metrics[atCutoff(id)],
      render: ({ metrics, spread }) => (
        <>
          {formatNumber(metrics[atCutoff(id)], 3)}
          {spread && <span className="muted small"> ±{formatNumber(spread[atCutoff(id)], 3)}</span>}
        </>
      ),
    })),
    { header: 'Seeds', value: ({ seeds }) => seeds, digits: 0 },
  ];
  const judge = hasGrades
    ? 'On the true grades of the test queries.'
    : 'On held-out clicks, which favour the order that was shown, and so any ranker that copies it. Without grades there is no ceiling.';
  const terms = [...METRICS.map(({ label, help }) => ({ name: atCutoff(label), help })), ...entries];
  return (
    <Card
      title="Ranker comparison"
      help={`${judge} Each figure is the mean ± the standard deviation over the seeds.`}
      actions={
        <>
          <label className="row small">
            Cut-off
            <select value={cutoff} onChange={({ target }) => set({ cutoff: target.value })}>
              {CUTOFFS.map((n) => (
                <option key={n}>{n}</option>
              ))}
            </select>
          </label>
          <button className="quiet" onClick={() => download('ranker-comparison.csv', csvOf(entries))}>
            CSV
          </button>
        </>
      }
    >
      <DataTable
        label="Ranker comparison"
        columns={columns}
        rows={entries}
        sort={{ header: atCutoff('nDCG@'), descending: true }}
      />
      <details>
        <summary className="small">What the metrics and rankers are</summary>
        <dl className="rank-terms small">
          {terms.map(({ name, help }, index) => (
            <div key={index}>
              <dt>{name}</dt>
              <dd className="muted">{help}</dd>
            </div>
          ))}
        </dl>
      </details>
    </Card>
  );
}
