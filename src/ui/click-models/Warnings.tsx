import type { ReactNode } from 'react';
import type { Check } from '../../evaluate/checks/check.ts';
import { withoutFlags } from '../import/choices.ts';
import { Messages } from '../kit/Notice.tsx';
import { useStore } from '../kit/store.ts';
import { lab } from './state/lab.ts';

/** A view's warnings, each once, and without the alarms that stand above every view or the checks that stand `beside` it. */
export function Warnings({ of, beside = [] }: { of: readonly string[]; beside?: readonly Check[] }): ReactNode {
  const alarms = useStore(lab).log?.summary.alarms ?? [];
  const shown = [...alarms, ...beside.map(({ text }) => text)];
  return <Messages of={[...new Set(of)].filter((warning) => !shown.includes(warning)).map(withoutFlags)} />;
}
