import type { Remote } from 'comlink';
import { useCallback, type ReactNode } from 'react';
import {
  CANDIDATE_DEFAULTS,
  CANDIDATE_FIELDS,
  type CandidateOptions,
} from '../../benches/click-models/decisions/candidate-options.ts';
import type { Fixes } from '../../benches/click-models/decisions/fixes.ts';
import type { Settings } from '../../benches/click-models/settings.ts';
import type { Workbench } from '../../benches/click-models/workbench/workbench.ts';
import { withoutFlags } from '../import/choices.ts';
import { useHashValues, type HashFields } from '../kit/hash-fields.ts';
import { Notice } from '../kit/Notice.tsx';
import { Progress } from '../kit/Progress.tsx';
import { useAsync } from '../kit/use-async.ts';
import { SETTINGS, type LoadedLog } from './state/lab.ts';

export type Question<T> = (workbench: Remote<Workbench>, settings: Settings) => Promise<T>;

/**
 * The answer to a memoised question, only ever for the log and the settings that are shown. The node shows the wait
 * or the failure.
 */
export function useAnswer<T>(
  log: LoadedLog,
  label: string,
  question?: Question<T> | false,
): [T | undefined, ReactNode] {
  const settings = useHashValues(SETTINGS).values;
  const { value, error, isPending } = useAsync(
    useCallback(
      async () => (question ? log.worker.call((workbench) => question(workbench, settings)) : undefined),
      [log, question, settings],
    ),
  );
  if (isPending) return [undefined, question && <Progress label={label} />];
  return [value, error && <Notice kind="error">{withoutFlags(error)}</Notice>];
}

export const askFixes: Question<Fixes> = (workbench, settings) => workbench.fixes(settings);

export const TESTING: HashFields<CandidateOptions> = {
  prefix: 'test-',
  fields: CANDIDATE_FIELDS,
  defaults: CANDIDATE_DEFAULTS,
};
