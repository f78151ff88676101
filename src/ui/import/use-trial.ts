import { useEffect, useState } from 'react';
import type { ReadOptions } from '../../formats/options.ts';
import type { Trial } from '../../benches/click-models/public.ts';
import { messageOf } from '../../util/errors.ts';
import { createWorkbench, type WorkbenchApi } from '../kit/workbench.ts';
import { isCancelled, runInWorker } from '../kit/workers.ts';

/** Reads the top of the files whenever the choices change. The last outcome stays until the next is there. */
export function useTrial(
  files: File[] | undefined,
  options: ReadOptions | undefined,
): { trial?: Trial; isStale: boolean } {
  const key = JSON.stringify(options);
  const [done, setDone] = useState<{ key: string; trial: Trial }>();
  useEffect(() => {
    if (!files || !key) return;
    const controller = new AbortController();
    runInWorker<WorkbenchApi, Trial>(createWorkbench(), controller.signal, (workbench) =>
      workbench.tryReading(files, JSON.parse(key)),
    ).then(
      (trial) => setDone({ key, trial }),
      (error: unknown) =>
        isCancelled(error) || setDone({ key, trial: { searches: [], problems: [messageOf(error)], isWhole: true } }),
    );
    return () => controller.abort();
  }, [files, key]);
  return files && key ? { trial: done?.trial, isStale: done?.key !== key } : { isStale: false };
}
