import { useCallback, useState, type ReactNode } from 'react';
import type { TeachApi } from '../../../../workers/teach.ts';
import { Notice } from '../../kit/Notice.tsx';
import { Progress } from '../../kit/Progress.tsx';
import { useAsync } from '../../kit/use-async.ts';
import { runInWorker } from '../../kit/workers.ts';

type Answer<Name extends keyof TeachApi> = Awaited<ReturnType<TeachApi[Name]>>;

/** A slider sends many values, and only the one that it rests on is worth a worker. */
const SETTLE_MS = 80;

/** Runs one of the teaching experiments in a worker. The node shows its progress, with cancel, or its failure. */
export function useTeacher<Name extends keyof TeachApi>(
  label: string,
  name: Name,
  ...args: Parameters<TeachApi[Name]>
): [Answer<Name> | undefined, ReactNode] {
  type Value = Answer<Name>;
  const request = JSON.stringify(args);
  const [cancelled, setCancelled] = useState<string>();
  const isCancelled = cancelled === request;
  const { value, error, isPending } = useAsync<Value | undefined>(
    useCallback(
      async (signal: AbortSignal): Promise<Value | undefined> => {
        await new Promise((resolve) => setTimeout(resolve, SETTLE_MS));
        if (isCancelled || signal.aborted) return undefined;
        const worker = new Worker(new URL('../../../../workers/teach.ts', import.meta.url), { type: 'module' });
        return runInWorker<TeachApi, Value>(worker, signal, (api) =>
          (api[name] as unknown as (...given: unknown[]) => Promise<Value>)(...(JSON.parse(request) as unknown[])),
        );
      },
      [name, request, isCancelled],
    ),
  );
  const status = isCancelled ? (
    <div className="row">
      Cancelled. <button onClick={() => setCancelled(undefined)}>Run again</button>
    </div>
  ) : isPending ? (
    <Progress label={label} onCancel={() => setCancelled(request)} />
  ) : (
    error && <Notice kind="error">{error}</Notice>
  );
  return [value, status];
}
