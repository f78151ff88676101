import type { ReactNode } from 'react';
import { Control } from '../kit/Form.tsx';
import { setHash } from '../kit/hash.ts';
import { useLinkChoice } from '../kit/link-problems.ts';
import { useStore } from '../kit/store.ts';
import { fittedEntries, lab, type FittedEntry } from './state/lab.ts';

/** How a link names a model of the comparison. */
export function linkIdOf({ model, isSaved }: FittedEntry): string {
  return isSaved ? `saved:${model.id}` : model.id;
}

/** The fitted models, the best first. */
export function useFitted(): FittedEntry[] {
  return fittedEntries(useStore(lab).entries).sort(
    (a, b) => b.result.score.logLikelihood - a.result.score.logLikelihood,
  );
}

/** The model that a parameter of the link names, or else the first; and the menu that changes it. */
export function useModelChoice(
  parameter: string,
  label: string,
  all: FittedEntry[],
  except?: FittedEntry,
): [FittedEntry | undefined, ReactNode] {
  const wanted = useLinkChoice(parameter, all.map(linkIdOf), !useStore(lab).isRunning);
  const entries = all.filter(({ key }) => key !== except?.key);
  const chosen = entries.find((entry) => linkIdOf(entry) === wanted) ?? entries.at(0);
  const choices = entries.map((entry) => ({ value: linkIdOf(entry), label: entry.model.label }));
  const menu = chosen && (
    <Control
      field={{ kind: 'choice', label, choices }}
      value={linkIdOf(chosen)}
      onChange={(id) => setHash({ [parameter]: String(id) })}
    />
  );
  return [chosen, menu];
}

export function NoModelYet({ needs = 'a fitted model' }: { needs?: string }): ReactNode {
  const { isRunning } = useStore(lab);
  return (
    <p className="muted">
      {isRunning ? `Waiting for ${needs}…` : `This needs ${needs}. Choose one under “Models and settings”.`}
    </p>
  );
}
