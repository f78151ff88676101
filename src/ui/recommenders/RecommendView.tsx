import { useState, type ReactNode } from 'react';
import type { Interactions } from '../../benches/recommenders/data/interactions.ts';
import type { Extended } from '../../benches/recommenders/hybrid/newcomers.ts';
import type { SystemId } from '../../benches/recommenders/settings.ts';
import { labelOf } from '../../benches/recommenders/systems.ts';
import type { TrainedModel } from '../../benches/recommenders/train.ts';
import { InputError, messageOf, quoted } from '../../util/errors.ts';
import { counted } from '../../util/text.ts';
import { download } from '../kit/download.ts';
import { FilePicker } from '../kit/Files.tsx';
import { Control } from '../kit/Form.tsx';
import { useHashValues } from '../kit/hash-fields.ts';
import { setHash } from '../kit/hash.ts';
import { useLinkChoice, useLinkPlace } from '../kit/link-problems.ts';
import { Messages, Notice } from '../kit/Notice.tsx';
import { useStore } from '../kit/store.ts';
import { useTask } from '../kit/use-task.tsx';
import { Advice } from './Advice.tsx';
import { dataStore } from './data.ts';
import { READING, useChoices } from './link.ts';
import { useComparison } from './use-comparison.ts';
import { inWorker } from './work.ts';
import { WorkStatus } from './WorkStatus.tsx';

const pickUser = (at: number): void => setHash({ 'rec-user': at ? at + 1 : null });

function namesOf({ users, items }: Extended): string {
  return [users.length && counted(users.length, 'user'), items.length && counted(items.length, 'item')]
    .filter(Boolean)
    .join(' and ');
}

/** The model with the users and items that were added to it, the control that adds more, and what came of that. */
function useNewcomers(trained?: TrainedModel): { added?: Extended; picker: ReactNode; outcome: ReactNode } {
  const [latest, setLatest] = useState<Extended & { trained: TrainedModel }>();
  const [start, status] = useTask('Reading the features');
  const { values: reading } = useHashValues(READING);
  const added = latest?.trained === trained ? latest : undefined;
  const features = trained?.catalogue.features;
  const add = (files: File[]): void =>
    start(async (signal) => {
      const before = added?.model ?? trained!;
      const next = await inWorker(signal, (api) => api.addNewcomers(before, files, reading));
      const [users, items] = (['users', 'items'] as const).map((ids) => [...(added?.[ids] ?? []), ...next[ids]]);
      setLatest({ ...next, users, items, trained: trained! });
      if (next.users.length) pickUser(before.catalogue.userIds.length);
    });
  const canAdd = features && features.user.length + features.item.length > 0;
  return {
    added,
    picker: canAdd && <FilePicker label="Add new users or items" onFiles={add} />,
    outcome: (
      <>
        {status}
        {added && <Notice>Added by their features: {namesOf(added)}. Save the model to keep them.</Notice>}
        <Messages of={added?.warnings ?? []} />
      </>
    ),
  };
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
  const trained = models.get(names[ids.indexOf(id)]);
  const { added, picker, outcome } = useNewcomers(trained);
  const model = added?.model ?? trained;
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
        {picker}
      </section>
      {outcome}
      <Advice model={model} user={userIds[place]} newIds={added?.items} />
    </>
  );
}
