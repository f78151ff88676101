import type { ReactNode } from 'react';
import { checkSettings } from '../../benches/click-models/settings.ts';
import { messageOf } from '../../util/errors.ts';
import { counted, formatPercent } from '../../util/text.ts';
import { Card } from '../kit/Card.tsx';
import { DataTable } from '../kit/DataTable.tsx';
import { setHashValues } from '../kit/hash-fields.ts';
import { ModelName } from './model-style.tsx';
import { lab, SETTINGS, type LabState } from './state/lab.ts';
import { closeSaved } from './state/loading.ts';
import { ParameterTable } from './views/ParameterTable.tsx';

export default function SavedCard({
  saved,
  hasLog,
}: {
  saved: NonNullable<LabState['saved']>;
  hasLog: boolean;
}): ReactNode {
  const { file, summary, knownShare } = saved;
  const applySettings = (): void => {
    try {
      setHashValues(SETTINGS, checkSettings(summary.settings));
    } catch (error) {
      lab.set({ error: messageOf(error) });
    }
  };
  const known =
    knownShare === undefined || !summary.pairs ? '' : ` They know ${formatPercent(knownShare)} of its pairs.`;
  const use = hasLog
    ? `They are scored on this log’s test sessions and marked “saved”, and can simulate on it.${known} A test share of 0 scores the whole log.`
    : 'Open a log to score them on it, or to simulate on it.';
  return (
    <Card
      title={`Saved: ${file.name}`}
      help={`${counted(summary.models.length, 'model')} fitted on ${summary.source} with seed ${summary.settings.seed}. ${use}`}
      actions={
        <>
          <button onClick={applySettings}>Use its settings</button>
          <button onClick={closeSaved}>Close it</button>
        </>
      }
    >
      <details open={!hasLog}>
        <summary>Its scores and parameters when it was saved</summary>
        <div className="stack">
          <DataTable
            label="Saved scores"
            rows={summary.models}
            sort={{ header: 'Log-likelihood', descending: true }}
            columns={[
              {
                header: 'Model',
                value: ({ model }) => model.label,
                render: ({ model }) => <ModelName model={model} />,
              },
              { header: 'Log-likelihood', value: ({ metrics }) => metrics.logLikelihood, digits: 4 },
              { header: 'Perplexity', value: ({ metrics }) => metrics.perplexity, digits: 4 },
              { header: 'Conditional perplexity', value: ({ metrics }) => metrics.conditionalPerplexity, digits: 4 },
              { header: 'Method', value: ({ training }) => training.method },
            ]}
          />
          <ParameterTable label="Saved parameters" results={summary.models} />
        </div>
      </details>
    </Card>
  );
}
