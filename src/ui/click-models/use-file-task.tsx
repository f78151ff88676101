import { useState, type ReactNode } from 'react';
import type { Written } from '../../benches/click-models/workbench/files.ts';
import { download } from '../kit/download.ts';
import { useTask } from '../kit/use-task.tsx';
import { Warnings } from './Warnings.tsx';

type Start = (write: Promise<Written>, use?: (file: File) => void) => void;

/**
 * Waits for a file that a worker writes, and downloads it. The node shows the wait, the failure, or the warnings that
 * are not `shown` already.
 */
export function useFileTask(shown: readonly string[] = []): [Start, ReactNode] {
  const [run, status] = useTask('Writing the file');
  const [warnings, setWarnings] = useState<string[]>([]);
  const start: Start = (write, use = (file) => download(file.name, file)) =>
    run(async (signal) => {
      setWarnings([]);
      const { file, warnings } = await write;
      if (signal.aborted) return;
      setWarnings(warnings);
      use(file);
    });
  return [start, status || <Warnings of={warnings.filter((warning) => !shown.includes(warning))} />];
}
