import type { ReactNode } from 'react';
import { Notice } from '../../kit/Notice.tsx';
import { useStore } from '../../kit/store.ts';
import { lab } from '../state/lab.ts';

/** What the health check holds against the examination by rank. */
export function BiasWarnings(): ReactNode {
  const { split } = useStore(lab);
  return split?.health
    .filter(({ topic, isWarning }) => isWarning && (topic === 'position-bias' || topic === 'clicks'))
    .map(({ text }) => (
      <Notice key={text} kind="warning">
        {text}
      </Notice>
    ));
}
