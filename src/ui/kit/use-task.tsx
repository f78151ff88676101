import { useRef, useState, type ReactNode } from 'react';
import { messageOf } from '../../util/errors.ts';
import { Notice } from './Notice.tsx';
import { Progress } from './Progress.tsx';

/** Starts work on a click, and shows its wait or its failure. Earlier work goes on, as two downloads may overlap. */
export function useTask(label: string): [(task: (signal: AbortSignal) => Promise<unknown>) => void, ReactNode] {
  const running = useRef<AbortController>(undefined);
  const [status, setStatus] = useState<{ isPending?: boolean; error?: string }>({});
  const start = (task: (signal: AbortSignal) => Promise<unknown>): void => {
    const { signal } = (running.current = new AbortController());
    setStatus({ isPending: true });
    task(signal).then(
      () => signal.aborted || setStatus({}),
      (error: unknown) => signal.aborted || setStatus({ error: messageOf(error) }),
    );
  };
  const cancel = (): void => {
    running.current?.abort();
    setStatus({});
  };
  if (status.isPending) return [start, <Progress label={label} onCancel={cancel} />];
  return [start, status.error && <Notice kind="error">{status.error}</Notice>];
}
