import type { ReactNode } from 'react';
import type { LabelAgreement, LabelBaseline } from '../../../evaluate/labels.ts';
import { counted, formatBytes } from '../../../util/text.ts';
import { Card } from '../../kit/Card.tsx';
import { DataTable, type Column } from '../../kit/DataTable.tsx';
import type { FittedEntry } from '../state/lab.ts';
import { MODEL_COLUMN } from './ComparisonTable.tsx';

const DETAILS: Column<FittedEntry>[] = [
  MODEL_COLUMN,
  { header: 'Click perplexity', value: ({ result }) => result.score.clickPerplexity, digits: 3 },
  { header: 'Skip perplexity', value: ({ result }) => result.score.skipPerplexity, digits: 4 },
  { header: 'Parameters', value: ({ result }) => result.training.parameterCount, digits: 0 },
  {
    header: 'Memory',
    value: ({ result }) => result.training.parameterCount,
    digits: 0,
    render: ({ result }) => formatBytes(8 * result.training.parameterCount),
  },
];

interface Judged {
  label: string;
  labels: LabelAgreement;
  /** None for a baseline. */
  entry?: FittedEntry;
}

const LABELS: Column<Judged>[] = [
  {
    header: 'Model',
    value: ({ label }) => label,
    render: ({ label, entry }) => (entry ? MODEL_COLUMN.render(entry) : <em>{label}</em>),
  },
  { header: 'nDCG@10', value: ({ labels }) => labels['ndcg@10'], digits: 3 },
  { header: 'AUC', value: ({ labels }) => labels.auc, digits: 3 },
  { header: 'Pearson', value: ({ labels }) => labels.pearson, digits: 3 },
  { header: 'Spearman', value: ({ labels }) => labels.spearman, digits: 3 },
];

export function DetailTables({ fitted, baselines }: { fitted: FittedEntry[]; baselines: LabelBaseline[] }): ReactNode {
  const judged = fitted.flatMap((entry): Judged[] =>
    entry.result.labels ? [{ label: entry.model.label, labels: entry.result.labels, entry }] : [],
  );
  const labels = judged[0]?.labels;
  return (
    <div className="grid">
      <Card
        title="Clicks, skips and size"
        help="Perplexity over the clicked results alone and over the skipped ones; lower is better. Memory is that of the learned parameters."
      >
        <DataTable label="Clicks, skips and size" columns={DETAILS} rows={fitted} />
      </Card>
      {labels && (
        <Card
          title="Agreement with the grades"
          help={`How well each model’s relevance orders the ${counted(labels.pairs, 'graded pair')} seen in training; higher is better. nDCG judges the order within queries, AUC whether grades from ${labels.aucThreshold} up come first, and the last two are correlations. The rows in italics need no model: clicks have added something only where a model beats the logged order.`}
        >
          <DataTable
            label="Agreement with the grades"
            columns={LABELS}
            rows={[...judged, ...baselines]}
            sort={{ header: 'nDCG@10', descending: true }}
          />
        </Card>
      )}
    </div>
  );
}
