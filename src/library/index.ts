// The library. All that is exported here is a promise to keep.
import { nodeThreads } from '../cli/threads.ts';
import { useThreads } from '../benches/click-models/threads.ts';

useThreads(nodeThreads());

export { judgments, positionBias, trainingFiles } from './answers.ts';
export { evaluate, fixes, report, segments } from './decisions.ts';
export { fit, openSaved, type ClickModel, type Experiment, type FitSettings } from './models.ts';
export { logOf, readLog, type Content, type Log, type Session } from './logs.ts';
export { simulateLists } from './simulation.ts';
export type { BiasReport } from '../benches/click-models/bias-report.ts';
export type { Evaluation } from '../benches/click-models/decisions/evaluation.ts';
export type { Fixes } from '../benches/click-models/decisions/fixes.ts';
export type { Segments } from '../benches/click-models/decisions/segments.ts';
export type { JudgmentRow } from '../benches/click-models/judgments.ts';
export type { ModelReport } from '../benches/click-models/report.ts';
export { InputError } from '../util/errors.ts';
