// What other benches may use of this one.
export type { ModelResult } from './result.ts';
export type { LogSource, Trial } from './workbench/source.ts';
