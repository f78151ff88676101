import { rankingMetrics, type RankingMetrics } from '../../evaluate/grades.ts';
import { labelAgreement, type LabelAgreement } from '../../evaluate/labels.ts';
import { parametersOf, type Parameters } from '../../evaluate/parameters.ts';
import { hasRelevance, pairEstimator } from '../../evaluate/relevance.ts';
import { scoreModel, type Score } from '../../evaluate/score.ts';
import type { Fit, Training } from '../../fit/fit.ts';
import type { Split } from '../../log/split.ts';
import { queryCounts } from '../../log/statistics.ts';
import { isPairwise, type Model } from '../../models/model.ts';
import { modelsFor } from '../../models/totals.ts';
import { counted } from '../../util/text.ts';

/** All that is shown of a fitted model, without its by-pair tables. */
export interface ModelResult {
  model: Model;
  training: Training;
  score: Score;
  parameters: Parameters;
  /** Of the by-pair tables, by name. */
  priors: Record<string, { mean: number; strength: number }>;
  /** With editorial grades. Models that were fitted on those grades are not judged against them. */
  labels?: LabelAgreement;
  ranking?: RankingMetrics;
}

export function resultOf(
  { fitted, training }: Fit,
  { train, test }: Pick<Split, 'train' | 'test'>,
  seed: number,
): ModelResult {
  const { model, tables } = fitted;
  modelsFor([model], test.vocabulary);
  const hasGrades = train.vocabulary.pairGrade !== null;
  const isJudged = hasGrades && hasRelevance(model) && model.tables.every(({ by }) => by !== 'grade');
  const estimate = isJudged ? pairEstimator(fitted, train) : undefined;
  return {
    model,
    training,
    score: scoreModel(fitted, test, queryCounts(train), seed),
    parameters: parametersOf(fitted),
    priors: Object.fromEntries(
      model.tables.flatMap(({ name, by }, index) => (isPairwise(by) ? [[name, tables[index].prior]] : [])),
    ),
    labels: estimate && labelAgreement((pair) => estimate(pair).relevance.mean, train),
    ranking: hasGrades && !test.vocabulary.isTotals ? rankingMetrics(fitted, test) : undefined,
  };
}

/** The best first. */
export function ranked<T extends { score: { logLikelihood: number } }>(results: readonly T[]): T[] {
  return results.toSorted((a, b) => b.score.logLikelihood - a.score.logLikelihood);
}

export function unfinishedFit({ label }: Model, { converged, method, iterations }: Training): string | false {
  return (
    !converged &&
    method !== 'classic' &&
    `${label} was still improving when it stopped after ${counted(iterations, 'iteration')}.`
  );
}

/** Remarks without which a model's figures would mislead. */
export function caveatsOf({ model, training, score }: ModelResult, hasSecondClicks: boolean): string[] {
  const neverReturns = model.components.every(
    ({ roles }) => roles.afterUnsatisfied === 0 && roles.afterSatisfied === 0,
  );
  return [
    neverReturns &&
      hasSecondClicks &&
      `${model.label} cannot explain a second click. Each later click is scored with probability 1e-8, which is why its log-likelihood is poor.`,
    Number.isNaN(score.perplexity) &&
      Number.isFinite(score.conditionalPerplexity) &&
      `${model.label} has no perplexity on totals, since that takes whole lists. Compare by log-likelihood or conditional perplexity.`,
    unfinishedFit(model, training),
  ].filter((caveat) => typeof caveat === 'string');
}
