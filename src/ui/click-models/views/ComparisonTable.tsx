import type { ReactNode } from 'react';
import { CATALOGUE } from '../../../models/catalogue/index.ts';
import { formatSeconds } from '../../../util/text.ts';
import { DataTable, type Column } from '../../kit/DataTable.tsx';
import { ModelName } from '../model-style.tsx';
import type { Entry } from '../state/lab.ts';

function statusOf({ status, result, curve }: Entry): string {
  if (result) return result.training.converged ? 'Yes' : 'No';
  return status === 'fitting'
    ? `Fitting, step ${curve.at(-1)?.iteration ?? 0}`
    : `${status[0].toUpperCase()}${status.slice(1)}`;
}

export const MODEL_COLUMN = {
  header: 'Model',
  value: ({ model }: Pick<Entry, 'model'>): string => model.label,
  render({ model }: Pick<Entry, 'model'>): ReactNode {
    const known = CATALOGUE.find(({ id }) => id === model.id);
    return (
      <span title={known && `${known.name}. ${known.story}`}>
        <ModelName model={model} />
      </span>
    );
  },
};

const COLUMNS: Column<Entry>[] = [
  MODEL_COLUMN,
  { header: 'Log-likelihood', value: ({ result }) => result?.score.logLikelihood, digits: 5, help: 'Higher is better' },
  { header: 'Perplexity', value: ({ result }) => result?.score.perplexity, digits: 5, help: 'Lower is better' },
  {
    header: 'Conditional perplexity',
    value: ({ result }) => result?.score.conditionalPerplexity,
    digits: 5,
    help: 'Lower is better',
  },
  { header: 'Iterations', value: ({ result }) => result?.training.iterations, digits: 0 },
  {
    header: 'Time',
    value: ({ result }) => result?.training.seconds,
    digits: 2,
    render: ({ result, tensorsLeft }) => (
      <span data-backend={result?.training.backend} data-tensors-left={tensorsLeft}>
        {result ? formatSeconds(result.training.seconds) : '–'}
      </span>
    ),
  },
  { header: 'Converged', value: statusOf, help: 'Whether the fit had stopped improving' },
];

export function ComparisonTable({ entries }: { entries: Entry[] }): ReactNode {
  return (
    <DataTable
      label="Model comparison"
      columns={COLUMNS}
      rows={entries}
      sort={{ header: 'Log-likelihood', descending: true }}
    />
  );
}
