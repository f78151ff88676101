import { useMemo, type ReactNode } from 'react';
import type { Evaluation } from '../../../benches/click-models/decisions/evaluation.ts';
import { CHANGE_COLUMNS, supportFacts } from '../../../benches/click-models/decisions/tables.ts';
import { withoutFlags } from '../../import/choices.ts';
import { Card } from '../../kit/Card.tsx';
import { DataTable } from '../../kit/DataTable.tsx';
import { FilePicker } from '../../kit/Files.tsx';
import { Form } from '../../kit/Form.tsx';
import { useHashValues } from '../../kit/hash-fields.ts';
import { useStore } from '../../kit/store.ts';
import { Checks } from '../Checks.tsx';
import { lab, type LoadedLog } from '../state/lab.ts';
import { openRanking } from '../state/loading.ts';
import { TESTING, useAnswer, type Question } from '../use-answer.tsx';
import { Warnings } from '../Warnings.tsx';
import { QueryTable } from './TextTable.tsx';

export default function EvaluateView({ log }: { log: LoadedLog }): ReactNode {
  const { ranking } = useStore(lab);
  const { values: testing, set } = useHashValues(TESTING);
  const question = useMemo(
    (): Question<Evaluation> | undefined =>
      ranking && ((workbench, settings) => workbench.evaluation(ranking, testing, settings)),
    [ranking, testing],
  );
  const [evaluation, status] = useAnswer(log, 'Testing the ranking', question);
  if (!ranking) {
    return (
      <div className="drop-zone">
        <strong>Drop a ranking to see whether it would get more clicks</strong>
        <FilePicker label="Choose a ranking" primary onFiles={openRanking} />
        <p className="muted small">
          A table with the columns query or search id, document, and rank or score; a TREC run, with its topics if it
          numbers its queries; or a ranker from the Rankers bench. It must not have been learned from this log’s clicks.
        </p>
      </div>
    );
  }
  return (
    <>
      <div className="row controls">
        <strong className="cell-text">{ranking.map(({ name }) => name).join(', ')}</strong>
        <FilePicker label="Choose another ranking" onFiles={openRanking} />
        <button onClick={() => openRanking(undefined)}>Remove</button>
      </div>
      <details
        className="controls"
        open={evaluation?.looksLearned || testing.independent || testing.results !== 'auto' || undefined}
      >
        <summary>How it is tested</summary>
        <Form fields={TESTING.fields} values={testing} onChange={set} />
      </details>
      {status}
      {evaluation && <Result evaluation={evaluation} />}
    </>
  );
}

function Result({ evaluation }: { evaluation: Evaluation }): ReactNode {
  const { verdict, change, checks, warnings, winners, losers, backtest, assumptions } = evaluation;
  const queries = (title: string, rows: Evaluation['winners']): ReactNode => (
    <Card title={title} help="Over the log’s period, with 95% intervals; the surest first.">
      {rows.length ? (
        <QueryTable label={title} columns={CHANGE_COLUMNS} rows={rows} />
      ) : (
        <p className="muted">No single query does so clearly.</p>
      )}
    </Card>
  );
  return (
    <>
      <p className="verdict" data-testid="evaluation">
        {withoutFlags(verdict)}
      </p>
      <Warnings of={warnings} beside={checks} />
      <Checks checks={checks} />
      <div className="grid">
        <Card title="What it rests on" help={assumptions}>
          <DataTable<[string, string]>
            label="Support"
            rows={supportFacts(evaluation)}
            columns={[
              { header: 'Support', value: ([name]) => name },
              { header: 'Value', value: ([, value]) => value, digits: 0, render: ([, value]) => value },
            ]}
          />
        </Card>
        <Card
          title="Backtest"
          help="The same method, tried on rankings whose clicks are known. If about 100% comes true, the size of the estimate can be trusted."
        >
          <p>{backtest.summary}</p>
        </Card>
        {change.value !== null && queries('Queries that win', winners)}
        {change.value !== null && queries('Queries that lose', losers)}
      </div>
    </>
  );
}
