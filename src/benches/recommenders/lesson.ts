import { EBPR } from './ebpr/settings.ts';
import type { Job } from './runs.ts';

export const LESSON_ROUNDS = 10;

/** The sample has eight tastes. A model with fewer factors cannot tell them all apart, and leans on popularity. */
export const LESSON_DEFAULTS = { factors: 4, seed: 1 };

/** Quick trainings for the feedback loop on the sample. */
export function lessonJobs(values: typeof LESSON_DEFAULTS): Job[] {
  const settings = { ...EBPR.defaults, ...values, epochs: 10, evaluateEvery: 10, learningRate: 0.01 };
  return ['bpr', 'ubpr'].map((model) => ({ model, settings, repeat: 0 }));
}
