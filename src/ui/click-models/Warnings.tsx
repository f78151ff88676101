import type { ReactNode } from 'react';
import { withoutFlags } from '../import/choices.ts';
import { Messages } from '../kit/Notice.tsx';
import { useStore } from '../kit/store.ts';
import { lab } from './state/lab.ts';

/** A view's warnings, each once, and without the alarms that stand above every view. */
export function Warnings({ of }: { of: readonly string[] }): ReactNode {
  const alarms = useStore(lab).log?.summary.alarms ?? [];
  return <Messages of={[...new Set(of)].filter((warning) => !alarms.includes(warning)).map(withoutFlags)} />;
}
