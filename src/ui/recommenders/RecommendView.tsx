import { useCallback, useState, type ReactNode } from 'react';
import { toCsv } from '../../formats/write/csv.ts';
import type { Interactions } from '../../recommenders/data/interactions.ts';
import type { Recommendation } from '../../recommenders/recommend.ts';
import type { SystemId } from '../../recommenders/settings.ts';
import { labelOf } from '../../recommenders/systems.ts';
import type { TrainedModel } from '../../recommenders/train.ts';
import { messageOf } from '../../util/errors.ts';
import { counted } from '../../util/text.ts';
import { Card } from '../kit/Card.tsx';
import { DataTable, type Column } from '../kit/DataTable.tsx';
import { download } from '../kit/download.ts';
import { Control } from '../kit/Form.tsx';
import { Notice } from '../kit/Notice.tsx';
import { Progress } from '../kit/Progress.tsx';
import { useStore } from '../kit/store.ts';
import { useAsync } from '../kit/use-async.ts';
import { dataStore } from './data.ts';
import { useChoices } from './link.ts';
import { useComparison } from './use-comparison.ts';
import { inWorker } from './work.ts';
import { WorkStatus } from './WorkStatus.tsx';

const SHOWN_REASONS = 3;
const SHOWN_HISTORY = 30;

function reasonsText({ because }: Recommendation): string {
  const more = because.length > SHOWN_REASONS ? ` and ${because.length - SHOWN_REASONS} more` : '';
  return because.length ? because.slice(0, SHOWN_REASONS).join('; ') + more : 'No similar item';
}

const COLUMNS: Column<Recommendation>[] = [
  { header: 'Item', value: ({ title }) => title },
  { header: 'Score', digits: 2, value: ({ score }) => score },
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

function Advice({ model, user }: { model: TrainedModel; user: string }): ReactNode {
  const load = useCallback(
    (signal: AbortSignal) => inWorker(signal, (api) => api.recommend(model, user)),
    [model, user],
  );
  const { value: advice, error, isPending } = useAsync(load);
  if (error) return <Notice kind="error">{error}</Notice>;
  if (!advice) return <Progress label="Scoring the items" />;
  const { recommendations, history } = advice;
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
      <Card title="What the user chose" help={`${counted(history.length, 'item')}, the latest first.`}>
        <p className="rec-reasons">
          {history.slice(0, SHOWN_HISTORY).join('; ')}
          {history.length > SHOWN_HISTORY && '; …'}
        </p>
      </Card>
    </div>
  );
}

export function RecommendView({ system, data }: { system: SystemId; data: Interactions }): ReactNode {
  const { savedModel } = useStore(dataStore);
  const { work, summaries } = useComparison(useChoices(system, data), data);
  const models = new Map<string, TrainedModel>();
  if (savedModel) models.set(`Saved ${labelOf(savedModel.run.model)} of ${savedModel.run.data.name}`, savedModel);
  for (const { isChosen, name, run, members } of summaries) if (isChosen && !run.repeat) models.set(name, members[0]);
  // Both give way to the first when another model is opened.
  const [picked, setPicked] = useState<{ savedModel?: TrainedModel; name?: string; user?: string }>({ savedModel });
  const own = picked.savedModel === savedModel ? picked : {};
  const name = own.name && models.has(own.name) ? own.name : [...models.keys()][0];
  const model = models.get(name);
  const status = <WorkStatus work={work} label="Training" />;
  if (!model) {
    return (
      <>
        {status}
        {work.state.status !== 'running' && <p className="muted">Train a model under Compare, or drop a saved one.</p>}
      </>
    );
  }
  const { userIds } = model.catalogue;
  const user = own.user ?? userIds[0];
  const pick = (patch: typeof picked): void => setPicked({ ...own, savedModel, name, ...patch });
  const save = (): unknown =>
    inWorker(new AbortController().signal, (api) => api.modelJson(model)).then(
      (json) => download(`${model.run.model}.recommender.json`, json),
      (error: unknown) => dataStore.set({ error: `The model could not be saved. ${messageOf(error)}` }),
    );
  return (
    <>
      {status}
      <section className="card rec-picker" aria-label="Model and user">
        <Control
          field={{
            kind: 'choice',
            label: 'Model',
            choices: [...models.keys()].map((value) => ({ value, label: value })),
          }}
          value={name}
          onChange={(value) => pick({ name: String(value) })}
        />
        <Control
          field={{ kind: 'text', label: 'User' }}
          value={user}
          onChange={(value) => pick({ user: String(value) })}
        />
        <button onClick={() => pick({ user: userIds[(userIds.indexOf(user) + 1) % userIds.length] })}>Next user</button>
        <button onClick={save} title="The file includes what each user chose.">
          Save the model
        </button>
      </section>
      <Advice model={model} user={user} />
    </>
  );
}
