import { predictor } from '../engine/predictor.ts';
import type { Sessions } from '../log/click-log.ts';
import type { FittedModel } from '../models/fitted.ts';
import { gradeEntry } from '../models/tables.ts';
import { sum } from '../util/math.ts';

/** The statistics behind expected browsing utility, counted down to each session's last click. */
export interface GradeStatistics {
  grade: number;
  examined: number;
  /** P(click) */
  click: number;
  /** P(last click | click) */
  leave: number;
}

export function gradeStatistics({ rows, start, count, pair, click, vocabulary }: Sessions): GradeStatistics[] {
  const { pairGrade } = vocabulary;
  if (!pairGrade) return [];
  const totals: { examined: number; clicks: number; lasts: number }[] = [];
  for (let row = 0; row < rows; row++) {
    const last = start[row] + click.subarray(start[row], start[row + 1]).lastIndexOf(1);
    for (let i = start[row]; i <= last; i++) {
      const total = (totals[gradeEntry(pairGrade[pair[i]])] ??= { examined: 0, clicks: 0, lasts: 0 });
      total.examined += count[row];
      total.clicks += count[row] * click[i];
      if (i === last) total.lasts += count[row];
    }
  }
  return totals.flatMap(({ examined, clicks, lasts }, entry) =>
    entry ? [{ grade: entry - 1, examined, click: clicks / examined, leave: lasts / clicks }] : [],
  );
}

/** A model as a measure of rankings. */
export interface RankingMetrics {
  /** The sum over ranks of P(click) × grade; a document without a grade adds nothing. */
  expectedUtility: number;
  /** The sum over ranks of P(satisfied there) / rank. NaN unless the model is a chain. */
  expectedReciprocalRank: number;
}

/** The mean over the lists of some sessions. */
export function rankingMetrics(fitted: FittedModel, sessions: Sessions): RankingMetrics {
  const { rows, start, count, pair, rank, vocabulary } = sessions;
  const predict = predictor(fitted, sessions);
  let [utility, reciprocalRank] = [0, 0];
  for (let row = 0; row < rows; row++) {
    const { unconditional, satisfied } = predict(row);
    for (let i = start[row], k = 0; i < start[row + 1]; i++, k++) {
      utility += count[row] * unconditional[k] * (vocabulary.pairGrade?.[pair[i]] || 0);
      reciprocalRank += (count[row] * satisfied[k]) / (rank[i] + 1);
    }
  }
  const isChain = fitted.model.components.every(({ family }) => family === 'chain');
  return { expectedUtility: utility / sum(count), expectedReciprocalRank: isChain ? reciprocalRank / sum(count) : NaN };
}
