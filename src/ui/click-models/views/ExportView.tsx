import type { ReactNode } from 'react';
import { warningsIn } from '../../../evaluate/health.ts';
import { writeParameters, writePropensities } from '../../../formats/write/parameters.ts';
import { TABLE_FORMATS, type TableFormat } from '../../../formats/write/table.ts';
import { reportOf, writeComparison } from '../../../benches/click-models/report.ts';
import { isPairwise } from '../../../models/model.ts';
import { Card } from '../../kit/Card.tsx';
import { download, fileNameOf } from '../../kit/download.ts';
import { useHashValues } from '../../kit/hash-fields.ts';
import { useStore } from '../../kit/store.ts';
import { NoModelYet, useFitted, useModelChoice } from '../ModelChoice.tsx';
import { ask, lab, nameOf, SETTINGS, type FittedEntry, type LoadedLog } from '../state/lab.ts';
import { useFileTask } from '../use-file-task.tsx';
import { Warnings } from '../Warnings.tsx';
import { ReportCard, TrainingCard } from './HandOnCards.tsx';

export default function ExportView({ log }: { log: LoadedLog }): ReactNode {
  const fitted = useFitted();
  const settings = useHashValues(SETTINGS).values;
  const [entry, menu] = useModelChoice('export-model', 'Model', fitted);
  const [start, status] = useFileTask();
  const { split } = useStore(lab);
  if (!entry || !split) return <NoModelYet />;
  const warnings = warningsIn(split.health);
  const results = fitted.map(({ result }) => result);
  const { label } = entry.model;
  const save = (entries: FittedEntry[], name: string): void =>
    start(
      ask((workbench) =>
        workbench.savedFile(
          entries.map(({ key }) => key),
          nameOf(log.source),
          settings,
          fileNameOf(name, 'clicklab.jsonl'),
        ),
      ),
    );
  return (
    <>
      <Warnings of={warnings} />
      {status}
      <div className="grid">
        <ReportCard log={log} />
        <TrainingCard log={log} shown={warnings} />
        <Card
          title="The whole experiment"
          help="The saved file holds the settings, seed, scores and fitted parameters, with the queries and document ids but no sessions. Drop it on this page later to score another log or to simulate on it."
        >
          <div className="row">
            <button onClick={() => save(fitted, 'experiment')}>Save the experiment</button>
          </div>
          <fieldset>
            <legend>The comparison table</legend>
            <div className="row">
              {Object.entries(TABLE_FORMATS).map(([format, name]) => (
                <button
                  key={format}
                  onClick={() => download(`comparison.${format}`, writeComparison(format as TableFormat, results))}
                >
                  Comparison as {name}
                </button>
              ))}
            </div>
          </fieldset>
          <fieldset>
            <legend>All scores, and the parameters that are not by pair</legend>
            <div className="row">
              <button
                onClick={() =>
                  download(
                    'metrics.json',
                    JSON.stringify({ settings, warnings, models: results.map(reportOf) }, null, 2),
                  )
                }
              >
                Metrics and parameters as JSON
              </button>
              <button onClick={() => download('parameters.csv', writeParameters(results.map(reportOf)))}>
                Parameters as CSV
              </button>
            </div>
          </fieldset>
        </Card>
        <Card title="One model" help="Pair tables come with 90% intervals.">
          <div className="fields">{menu}</div>
          <div className="row">
            <button onClick={() => save([entry], label)}>Save this model</button>
            {(['csv', 'json'] as const).map((format) => (
              <button
                key={format}
                disabled={!entry.model.tables.some(({ by }) => isPairwise(by))}
                onClick={() =>
                  start(
                    ask((workbench) =>
                      workbench.pairTablesFile(entry.key, format, fileNameOf(`${label} pairs`, format)),
                    ),
                  )
                }
              >
                Pair tables as {format.toUpperCase()}
              </button>
            ))}
          </div>
        </Card>
        <Card
          title="Position bias"
          help="The measured examination by rank with its 95% interval, and its inverse: the weights for unbiased learning to rank. A rank that is not identified has empty cells."
        >
          <div className="row">
            <button onClick={() => download('propensities.csv', writePropensities(split.bias))}>
              Propensities as CSV
            </button>
          </div>
        </Card>
      </div>
      <p className="muted small">
        Each chart has its own buttons for SVG, PNG and CSV. Judgment lists are under “Judgments”, and simulated logs
        under “Simulate”.
      </p>
    </>
  );
}
