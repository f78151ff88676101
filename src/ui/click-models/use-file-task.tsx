import { useState, type ReactNode } from 'react';
import type { Written } from '../../benches/click-models/workbench/files.ts';
import { messageOf } from '../../util/errors.ts';
import { download } from '../kit/download.ts';
import { Notice } from '../kit/Notice.tsx';
import { Progress } from '../kit/Progress.tsx';
import { Warnings } from './Warnings.tsx';

type Start = (write: Promise<Written>, use?: (file: File) => void) => void;

/**
 * Waits for a file that a worker writes, and downloads it. The node shows the wait, the failure, or the warnings that
 * are not `shown` already.
 */
export function useFileTask(shown: readonly string[] = []): [Start, ReactNode] {
  const [status, setStatus] = useState<{ pending?: AbortController; warnings?: string[]; error?: string }>({});
  const start: Start = (write, use = (file) => download(file.name, file)) => {
    const pending = new AbortController();
    setStatus({ pending });
    write.then(
      ({ file, warnings }) => {
        if (pending.signal.aborted) return;
        setStatus({ warnings });
        use(file);
      },
      (error: unknown) => setStatus({ error: messageOf(error) }),
    );
  };
  const { pending, warnings, error } = status;
  const cancel = (): void => {
    pending?.abort();
    setStatus({});
  };
  if (pending) return [start, <Progress label="Writing the file" onCancel={cancel} />];
  if (error) return [start, <Notice kind="error">{error}</Notice>];
  return [start, <Warnings of={warnings?.filter((warning) => !shown.includes(warning)) ?? []} />];
}
