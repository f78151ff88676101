import { useMemo, type ReactNode } from 'react';
import { needsFitted } from '../../benches/rankers/comparison.ts';
import { isOnline, parseAlgorithms } from '../../benches/rankers/contenders.ts';
import type { Dataset } from '../../benches/rankers/data/dataset.ts';
import { useHashValues } from '../kit/hash-fields.ts';
import { Progress } from '../kit/Progress.tsx';
import { CHOICES } from './choices.ts';
import { ClickModelChoice, useClickModels } from './ClickModelChoice.tsx';
import { DataCard } from './DataCard.tsx';
import { Results, Verdict } from './Results.tsx';
import { SettingsCard } from './SettingsCard.tsx';
import { useTraining } from './training-store.ts';

/** Trains what the link's settings ask for on this data, and shows the outcome. */
export function Comparison({ data }: { data: Dataset }): ReactNode {
  const { values, set } = useHashValues(CHOICES);
  const isFittedNeeded = needsFitted(values, data);
  const clickModels = useClickModels(isFittedNeeded);
  const { fitted } = clickModels;
  const request = useMemo(() => {
    const algorithms = parseAlgorithms(values.algorithms).filter((id) => !(data.logged && isOnline(id)));
    // Without the page's own choices, finished runs can be found again by their settings.
    const settings = { ...values, algorithms: undefined, clickModel: undefined };
    return isFittedNeeded && !fitted ? undefined : { data, algorithms, settings, fitted };
  }, [data, values, isFittedNeeded, fitted]);
  const shown = useTraining(request);
  return (
    <>
      {shown ? <Verdict /> : request && <Progress label="Starting the training" />}
      {data.format !== 'sample' && <DataCard data={data} />}
      <SettingsCard choices={values} isLog={Boolean(data.logged)} onChange={set} />
      {isFittedNeeded && <ClickModelChoice {...clickModels} onChange={(clickModel) => set({ clickModel })} />}
      {shown && <Results request={shown} />}
      {data.format === 'sample' && <DataCard data={data} />}
    </>
  );
}
