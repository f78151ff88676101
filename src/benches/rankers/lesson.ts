import type { AlgorithmId } from './contenders.ts';
import { DEFAULTS, type Settings } from './settings.ts';

export interface LessonRun {
  algorithms: AlgorithmId[];
  bias: number;
}

/** What each step of the lesson on raw clicks trains on the sample. */
export const LESSON_RUNS: LessonRun[] = [
  { algorithms: ['naive'], bias: 0 },
  { algorithms: ['naive'], bias: 1.5 },
  { algorithms: ['naive', 'ipw', 'dla'], bias: 1.5 },
];

/** The last ranker is kept, as choosing one by validation grades would hide part of the damage. */
export function lessonSettings(bias: number): Settings {
  return { ...DEFAULTS, bias, steps: 1000, seeds: 1, keep: 'last', propensities: 'oracle' };
}
