import type { ReactNode } from 'react';
import { FIX_COLUMNS, UNATTRACTIVE_COLUMNS } from '../../../benches/click-models/decisions/tables.ts';
import { Card } from '../../kit/Card.tsx';
import { Checks } from '../Checks.tsx';
import type { LoadedLog } from '../state/lab.ts';
import { askFixes, useAnswer } from '../use-answer.tsx';
import { Warnings } from '../Warnings.tsx';
import { CsvButton, QueryTable } from './TextTable.tsx';

export default function FixesView({ log }: { log: LoadedLog }): ReactNode {
  const [fixes, status] = useAnswer(log, 'Trying better orders', askFixes);
  if (!fixes) return status;
  const { summary, queries, unattractive, check, checks, warnings } = fixes;
  return (
    <>
      <p className="verdict" data-testid="fixes">
        {summary}
      </p>
      <Warnings of={warnings} beside={checks} />
      <Checks checks={checks} />
      {queries.length > 0 && (
        <Card
          title="Queries to reorder"
          help="The clicks that a better order would have added over the log’s period. “7 → 1” moves a result from its usual rank 7 to the top."
          actions={<CsvButton name="fixes.csv" columns={FIX_COLUMNS} rows={queries} />}
        >
          <QueryTable label="Queries to reorder" columns={FIX_COLUMNS} rows={queries} />
        </Card>
      )}
      {check && <p className="muted small">{check.summary}</p>}
      <Card
        title="Queries where nothing attracts"
        help="These get under a quarter of the average clicks, so no order will help. They need other results, unless the list itself answers them."
      >
        {unattractive.length ? (
          <QueryTable label="Queries where nothing attracts" columns={UNATTRACTIVE_COLUMNS} rows={unattractive} />
        ) : (
          <p className="muted">No query with enough sessions to tell does so badly.</p>
        )}
      </Card>
    </>
  );
}
