import { useEffect, useMemo, type ReactNode } from 'react';
import { ranked } from '../../benches/click-models/result.ts';
import { fittedUserOf, type FittedUser } from '../../benches/rankers/fitted-user.ts';
import { followLink } from '../click-models/state/follow-link.ts';
import { fittedEntries, lab, nameOf } from '../click-models/state/lab.ts';
import { Control } from '../kit/Form.tsx';
import { hashWith } from '../kit/hash.ts';
import { useLinkChoice } from '../kit/link-problems.ts';
import { Notice } from '../kit/Notice.tsx';
import { useStore } from '../kit/store.ts';

interface ClickModels {
  /** Those of the click models bench that can stand in for a user, best first. */
  ids: { value: string; label: string }[];
  chosenId?: string;
  fitted?: FittedUser;
}

export function useClickModels(isNeeded: boolean): ClickModels {
  const { entries, isRunning } = useStore(lab);
  // A link may name the log to fit, although that bench was never opened.
  useEffect(() => void (isNeeded && followLink()), [isNeeded]);
  // While the bench is fitting, its best model keeps changing.
  const settled = isNeeded && !isRunning ? entries : undefined;
  const usable = useMemo(() => {
    const results = ranked(fittedEntries(settled ?? []).map(({ result }) => result));
    return results
      .filter(({ model }, place) => results.findIndex((other) => other.model.id === model.id) === place)
      .map((result) => ({ id: result.model.id, fitted: fittedUserOf(result) }))
      .filter(({ fitted }) => fitted);
  }, [settled]);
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
  const { log, isRunning } = useStore(lab);
  if (isRunning) return <Notice>The click models are still being fitted. Training starts when they are done.</Notice>;
  if (!chosenId || !log) {
    return (
      <Notice kind="warning">
        No click model is fitted yet. Open a log or a sample under <a href={hashWith({ bench: null })}>Click models</a>,
        and come back.
      </Notice>
    );
  }
  const help = `Fitted on ${nameOf(log.source)}, best first. It decides where users look.`;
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
