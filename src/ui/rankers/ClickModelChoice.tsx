import { useEffect, useMemo, type ReactNode } from 'react';
import { fittedUserOf, type FittedUser } from '../../benches/rankers/fitted-user.ts';
import { nameOf, openLinkedLog, useClickBench } from '../click-models/public.ts';
import { Control } from '../kit/Form.tsx';
import { hashWith } from '../kit/hash.ts';
import { useLinkChoice } from '../kit/link-problems.ts';
import { Notice } from '../kit/Notice.tsx';

interface ClickModels {
  /** Those of the click models bench that can stand in for a user, best first. */
  ids: { value: string; label: string }[];
  chosenId?: string;
  fitted?: FittedUser;
}

export function useClickModels(isNeeded: boolean): ClickModels {
  const { results } = useClickBench();
  // A link may name the log to fit, although that bench was never opened.
  useEffect(() => void (isNeeded && openLinkedLog()), [isNeeded]);
  const usable = useMemo(() => {
    return (isNeeded ? results : [])
      .filter(({ model }, place) => results.findIndex((other) => other.model.id === model.id) === place)
      .map((result) => ({ id: result.model.id, fitted: fittedUserOf(result) }))
      .filter(({ fitted }) => fitted);
  }, [isNeeded, results]);
  const wantedId = useLinkChoice(
    'rank-click-model',
    usable.map(({ id }) => id),
    usable.length > 0,
  );
  const chosen = usable.find(({ id }) => id === wantedId) ?? usable[0];
  return {
    ids: usable.map(({ id, fitted }) => ({ value: id, label: fitted!.label })),
    chosenId: chosen?.id,
    fitted: chosen?.fitted,
  };
}

export function ClickModelChoice({ ids, chosenId, onChange }: ClickModels & { onChange(id: string): void }): ReactNode {
  const { source, isFitting } = useClickBench();
  if (isFitting) return <Notice>The click models are still being fitted. Training starts when they are done.</Notice>;
  if (!chosenId || !source) {
    return (
      <Notice kind="warning">
        No click model is fitted yet. Open a log or a sample under <a href={hashWith({ bench: null })}>Click models</a>,
        and come back.
      </Notice>
    );
  }
  const help = `Fitted on ${nameOf(source)}, best first. It decides where users look.`;
  return (
    <div className="fields">
      <Control
        field={{ kind: 'choice', label: 'Click model', choices: ids, help }}
        value={chosenId}
        onChange={(id) => onChange(String(id))}
      />
    </div>
  );
}
