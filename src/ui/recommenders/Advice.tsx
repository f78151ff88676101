import { useCallback, type ReactNode } from 'react';
import type { Recommendation } from '../../benches/recommenders/recommend.ts';
import type { TrainedModel } from '../../benches/recommenders/train.ts';
import { toCsv } from '../../formats/write/csv.ts';
import { counted } from '../../util/text.ts';
import { Card } from '../kit/Card.tsx';
import { DataTable, type Column } from '../kit/DataTable.tsx';
import { download } from '../kit/download.ts';
import { Notice } from '../kit/Notice.tsx';
import { Progress } from '../kit/Progress.tsx';
import { useAsync } from '../kit/use-async.ts';
import { inWorker } from './work.ts';

const SHOWN_REASONS = 3;
const SHOWN_HISTORY = 30;

function reasonsText({ because }: Recommendation): string {
  const more = because.length > SHOWN_REASONS ? ` and ${because.length - SHOWN_REASONS} more` : '';
  return because.length ? because.slice(0, SHOWN_REASONS).join('; ') + more : 'No similar item';
}

const SCORES: Column<Pick<Recommendation, 'title' | 'score'>>[] = [
  { header: 'Item', value: ({ title }) => title },
  { header: 'Score', digits: 2, value: ({ score }) => score },
];

const COLUMNS: Column<Recommendation>[] = [
  ...SCORES,
  {
    header: 'Explainability',
    help: 'The share of the item’s most similar items that the user chose.',
    digits: 2,
    value: ({ explainability }) => explainability,
  },
  {
    header: 'Because the user chose',
    value: reasonsText,
    render: (row) => <span className="rec-reasons">{reasonsText(row)}</span>,
  },
];

export function Advice({ model, user, newIds }: { model: TrainedModel; user: string; newIds?: string[] }): ReactNode {
  const load = useCallback(
    (signal: AbortSignal) => inWorker(signal, (api) => api.recommend(model, user, newIds)),
    [model, user, newIds],
  );
  const { value: advice, error, isPending } = useAsync(load);
  if (error) return <Notice kind="error">{error}</Notice>;
  if (!advice) return <Progress label="Scoring the items" />;
  const { recommendations, history, newItems } = advice;
  const csv = (): string =>
    toCsv(
      ['user', 'item', 'title', 'score', 'explainability', 'because'],
      recommendations.map((one) => [
        advice.user,
        one.item,
        one.title,
        one.score,
        one.explainability,
        one.because.join('; '),
      ]),
    );
  return (
    <div className="stack" aria-busy={isPending}>
      <Card
        title={`Recommended for user ${advice.user}`}
        help="The best items that the user has not met. Two items are similar if the same people chose both."
        actions={
          <button className="quiet" onClick={() => download('recommendations.csv', csv())}>
            CSV
          </button>
        }
      >
        <DataTable label="Recommendations" columns={COLUMNS} rows={recommendations} />
      </Card>
      {newItems && (
        <Card title="New items" help="Scored for this user by their features alone.">
          <DataTable label="New items" columns={SCORES} rows={newItems} pageSize={10} />
        </Card>
      )}
      <Card title="What the user chose" help={`${counted(history.length, 'item')}, the latest first.`}>
        <p className="rec-reasons">
          {history.slice(0, SHOWN_HISTORY).join('; ')}
          {history.length > SHOWN_HISTORY && '; …'}
        </p>
      </Card>
    </div>
  );
}
