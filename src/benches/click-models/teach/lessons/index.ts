import { cascade } from './cascade.ts';
import { clickRate } from './click-rate.ts';
import { em } from './em.ts';
import { feedback } from './feedback.ts';
import { frozenRanking } from './frozen-ranking.ts';
import { goodRanker } from './good-ranker.ts';
import type { Lesson, Outcome } from './lesson.ts';
import { perplexity } from './perplexity.ts';
import { priors } from './priors.ts';
import { satisfaction } from './satisfaction.ts';

export const LESSONS: Lesson[] = [
  clickRate,
  cascade,
  frozenRanking,
  goodRanker,
  feedback,
  satisfaction,
  em,
  priors,
  perplexity,
];

export function runLesson(id: string, value: number, seed: number): Promise<Outcome> {
  return LESSONS.find((lesson) => lesson.id === id)!.run(value, seed);
}
