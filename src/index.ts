// The library. All that is exported here is a promise to keep.
export { judgments, positionBias } from './lab/library/answers.ts';
export { fit, openSaved, type ClickModel, type Experiment, type FitSettings } from './lab/library/models.ts';
export { logOf, readLog, type Content, type Log, type Session } from './lab/library/logs.ts';
export type { BiasReport } from './lab/bias-report.ts';
export type { JudgmentRow } from './lab/judgments.ts';
export type { ModelReport } from './lab/report.ts';
export { InputError } from './util/errors.ts';
