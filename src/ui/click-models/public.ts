// What the other benches' pages may use of this one.
import type { Remote } from 'comlink';
import { useMemo } from 'react';
import { ranked, type ModelResult } from '../../benches/click-models/result.ts';
import type { LogSource } from '../../benches/click-models/workbench/source.ts';
import { useStore } from '../kit/store.ts';
import { createWorkbench, type WorkbenchApi } from '../kit/workbench.ts';
import { runInWorker } from '../kit/workers.ts';
import { followLink } from './state/follow-link.ts';
import { fittedEntries, lab, nameOf } from './state/lab.ts';
import { openRanking } from './state/loading.ts';

export { followLink as openLinkedLog, nameOf };

/** The open log, and its models with the best first. There are none while the bench is fitting, as the best changes. */
export function useClickBench(): { source?: LogSource; isFitting: boolean; results: ModelResult[] } {
  const { log, entries, isRunning } = useStore(lab);
  const settled = isRunning ? undefined : entries;
  const results = useMemo(() => ranked(fittedEntries(settled ?? []).map(({ result }) => result)), [settled]);
  return { source: log?.source, isFitting: isRunning, results };
}

/** Runs a task in a worker that holds the log. The bench may hold another by now, or none; then it is read again. */
export function withLog<T>(
  source: LogSource,
  signal: AbortSignal,
  task: (workbench: Remote<WorkbenchApi>) => Promise<T>,
): Promise<T> {
  const open = lab.state.log;
  if (open?.source === source) return open.worker.call(task);
  return runInWorker<WorkbenchApi, T>(createWorkbench(), signal, async (workbench) => {
    await workbench.load(source);
    return task(workbench);
  });
}

/** Hands a ranking or a saved ranker to the offline test. */
export async function testRanking(file: File): Promise<void> {
  await followLink();
  await openRanking([file]);
}
