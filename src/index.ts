// The library. All that is exported here is a promise to keep.
import { nodeThreads } from './cli/threads.ts';
import { useThreads } from './lab/threads.ts';

useThreads(nodeThreads());

export { judgments, positionBias, trainingFiles } from './lab/library/answers.ts';
export { evaluate, fixes, report, segments } from './lab/library/decisions.ts';
export { fit, openSaved, type ClickModel, type Experiment, type FitSettings } from './lab/library/models.ts';
export { logOf, readLog, type Content, type Log, type Session } from './lab/library/logs.ts';
export type { BiasReport } from './lab/bias-report.ts';
export type { Evaluation } from './lab/decisions/evaluation.ts';
export type { Fixes } from './lab/decisions/fixes.ts';
export type { Segments } from './lab/decisions/segments.ts';
export type { JudgmentRow } from './lab/judgments.ts';
export type { ModelReport } from './lab/report.ts';
export { InputError } from './util/errors.ts';
