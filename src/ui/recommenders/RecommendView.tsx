import { useCallback, type ReactNode } from 'react';
import { toCsv } from '../../formats/write/csv.ts';
import type { Interactions } from '../../benches/recommenders/data/interactions.ts';
import type { Recommendation } from '../../benches/recommenders/recommend.ts';
import type { SystemId } from '../../benches/recommenders/settings.ts';
import { labelOf } from '../../benches/recommenders/systems.ts';
import type { TrainedModel } from '../../benches/recommenders/train.ts';
import { InputError, messageOf, quoted } from '../../util/errors.ts';
import { counted } from '../../util/text.ts';
import { Card } from '../kit/Card.tsx';
import { DataTable, type Column } from '../kit/DataTable.tsx';
import { download } from '../kit/download.ts';
import { Control } from '../kit/Form.tsx';
import { setHash } from '../kit/hash.ts';
import { useLinkChoice, useLinkPlace } from '../kit/link-problems.ts';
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
  const names = [...models.keys()];
  const isComplete = work.state.status !== 'running' && work.state.status !== 'idle';
  // The saved model's name holds that of the user's data.
  const ids = names.map((name, at) => (savedModel && !at ? 'saved' : name));
  const id = useLinkChoice('rec-model', ids, isComplete) ?? ids[0];
  const model = models.get(names[ids.indexOf(id)]);
  const userIds = model?.catalogue.userIds ?? [];
  const place = useLinkPlace('rec-user', model ? userIds.length : Infinity) ?? 0;
  const status = <WorkStatus work={work} label="Training" />;
  if (!model) {
    return (
      <>
        {status}
        {work.state.status !== 'running' && <p className="muted">Train a model under Compare, or drop a saved one.</p>}
      </>
    );
  }
  const pickUser = (at: number): void => setHash({ 'rec-user': at ? at + 1 : null });
  const checkUser = (user: string): void => {
    if (!userIds.includes(user)) throw new InputError(`The model knows no user ${quoted(user)}.`);
  };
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
            choices: ids.map((value, at) => ({ value, label: names[at] })),
          }}
          value={id}
          onChange={(value) => setHash({ 'rec-model': String(value) })}
        />
        <Control
          field={{ kind: 'text', label: 'User', check: checkUser }}
          value={userIds[place]}
          onChange={(value) => pickUser(userIds.indexOf(String(value)))}
        />
        <button onClick={() => pickUser((place + 1) % userIds.length)}>Next user</button>
        <button onClick={save} title="The file includes what each user chose.">
          Save the model
        </button>
      </section>
      <Advice model={model} user={userIds[place]} />
    </>
  );
}
