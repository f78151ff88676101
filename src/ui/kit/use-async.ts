import { useEffect, useState } from 'react';
import { messageOf } from '../../util/errors.ts';

export interface Async<T> {
  /** The latest answer; it stays while the next one is worked out. */
  value?: T;
  error?: string;
  isPending: boolean;
}

/** Runs `load`, which must be memoised, whenever it changes. Only the newest request may land. */
export function useAsync<T>(load: (signal: AbortSignal) => Promise<T>): Async<T> {
  const [settled, setSettled] = useState<{ load?: unknown; value?: T; error?: string }>({});
  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    load(signal).then(
      (value) => signal.aborted || setSettled({ load, value }),
      (error: unknown) => signal.aborted || setSettled({ load, error: messageOf(error) }),
    );
    return () => controller.abort();
  }, [load]);
  return { value: settled.value, error: settled.error, isPending: settled.load !== load };
}
