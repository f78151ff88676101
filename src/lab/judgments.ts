import { coecOf } from '../evaluate/coec.ts';
import { histogram, roundTop, type Bin } from '../evaluate/histogram.ts';
import { hasRelevance, intervalOf, pairEstimator, type Interval, type PairEstimate } from '../evaluate/relevance.ts';
import type { Export } from '../formats/write/export.ts';
import { needsGrades, writeJudgments, type JudgedQuery, type JudgmentFormatId } from '../formats/write/judgments.ts';
import { documentText, queryText, type ClickLog, type Sessions } from '../log/click-log.ts';
import { pairsOf, withoutRegions } from '../log/dictionary.ts';
import { splitLog } from '../log/split.ts';
import { pairCounts, type PairCounts } from '../log/statistics.ts';
import type { FittedModel } from '../models/fitted.ts';
import { usesFeatures, type Model } from '../models/model.ts';
import { InputError } from '../util/errors.ts';
import { range, rounded, sum } from '../util/math.ts';
import { counted, formatPercent } from '../util/text.ts';
import { ratingOf, thresholdsFor, type GradingOptions } from './grading.ts';
import type { Settings } from './settings.ts';

/** What judgments are made from: every session that passes the filters, with regions pooled or one picked. */
export interface JudgmentData {
  log: ClickLog;
  sessions: Sessions;
}

/** A null model stands for COEC. */
export function judgmentData(whole: ClickLog, settings: Settings, model: Model | null, region?: string): JudgmentData {
  if (model && !hasRelevance(model))
    throw new InputError(
      `${model.label} does not tell documents apart, so it gives no judgments. Try dbn, pbm or coec.`,
    );
  const log = withoutRegions(whole, region);
  const { train } = splitLog(
    { ...log, firstTestRow: log.rows },
    { ...settings, testShare: 0 },
    model !== null && usesFeatures(model),
  );
  return { log, sessions: train };
}

export interface JudgmentRow {
  query: string;
  document: string;
  rating: number;
  impressions: number;
  clicks: number;
  /** With their 90% intervals; only if asked for. */
  relevance?: Interval;
  attraction?: Interval;
}

export interface JudgmentSummary {
  pairs: number;
  queries: number;
  leftOut: number;
  histogram: Bin[];
  thresholds: number[] | null;
  pairsByGrade: number[];
  preview: JudgmentRow[];
  /** Reasons to distrust the ratings. */
  doubts: string[];
}

const PREVIEW_ROWS = 100;
const LOW_SATISFACTION = 0.1;

/** Turns a model's relevance, or COEC, into ratings. */
export class Judge {
  private readonly counts: PairCounts;
  private readonly estimate: (pair: number) => PairEstimate;
  private readonly values = new Map<GradingOptions['estimate'], Float64Array>();
  private satisfied?: number;

  constructor(
    private readonly data: JudgmentData,
    private readonly fitted: FittedModel | null,
  ) {
    this.counts = pairCounts(data.sessions);
    const coec = fitted ? [] : coecOf(data.sessions);
    const none = { mean: NaN, variance: NaN };
    this.estimate = fitted
      ? pairEstimator(fitted, data.sessions)
      : (pair) => ({ attraction: none, relevance: { ...none, mean: coec[pair] } });
  }

  summary(options: GradingOptions): JudgmentSummary {
    const { kept, sorted, thresholds, blanks } = this.grade(options);
    const pairsByGrade = range(thresholds ? thresholds.length + 1 : 0).fill(0);
    if (thresholds) for (const value of sorted) pairsByGrade[ratingOf(value, thresholds)]++;
    const preview: JudgmentRow[] = [];
    for (const row of this.rowsOf(kept, thresholds)) if (preview.push(row) === PREVIEW_ROWS) break;
    const { firstPair, queries } = this.data.log.vocabulary;
    return {
      pairs: sorted.length,
      queries: range(queries).filter((query) =>
        kept.subarray(firstPair[query], firstPair[query + 1]).some((value) => value >= 0),
      ).length,
      leftOut: blanks + this.counts.impressions.filter((count) => count > 0 && count < options.minImpressions).length,
      histogram: histogram(sorted, roundTop(sorted)),
      thresholds,
      pairsByGrade,
      preview,
      doubts: this.doubts(sorted, thresholds),
    };
  }

  write(format: JudgmentFormatId, options: GradingOptions): Export {
    const isRegraded = needsGrades(format) && options.grading === 'raw';
    const { kept, sorted, thresholds, blanks } = this.grade(isRegraded ? { ...options, grading: 'equal' } : options);
    const written = writeJudgments(format, this.judged(kept, thresholds));
    const notes = [
      isRegraded &&
        `This format needs whole grades, so relevance was cut into ${options.grades} grades of equal width.`,
      blanks > 0 && `${counted(blanks, 'pair')} with a blank query or document left out.`,
    ].filter((note) => typeof note === 'string');
    return { ...written, warnings: () => [...this.doubts(sorted, thresholds), ...notes, ...written.warnings()] };
  }

  rows(options: GradingOptions, withIntervals = false): Iterable<JudgmentRow> {
    const { kept, thresholds } = this.grade(options);
    return this.rowsOf(kept, thresholds, withIntervals);
  }

  private doubts(sorted: Float64Array, thresholds: number[] | null): string[] {
    const { clicks } = this.counts;
    const total = sum(clicks);
    const satisfied = (this.satisfied ??= sum(
      clicks.map((own, pair) => own && own * (this.estimate(pair).satisfaction?.mean ?? 1)),
    ));
    const [lowest, highest] = [sorted[0], sorted[sorted.length - 1]].map((value) => ratingOf(value, thresholds));
    return [
      !total && 'The log has no click. Check how its clicks were read.',
      satisfied < LOW_SATISFACTION * total &&
        `${this.fitted!.model.label} finds that only ${formatPercent(satisfied / total)} of the clicks satisfy, so its relevance is near 0 for every pair, and only the order means something. PBM and UBM rate by attraction alone, on a steadier scale.`,
      sorted.length > 1 &&
        lowest === highest &&
        `Every pair gets the rating ${lowest}. Try another model or other ratings.`,
    ].filter((doubt) => typeof doubt === 'string');
  }

  private *rowsOf(kept: Float64Array, thresholds: number[] | null, withIntervals = false): Generator<JudgmentRow> {
    for (const { query, judgments } of this.judged(kept, thresholds)) {
      for (const { document, rating, impressions, clicks, intervals } of judgments)
        yield { query, document, rating, impressions, clicks, ...(withIntervals && intervals()) };
    }
  }

  private valuesOf(estimate: GradingOptions['estimate']): Float64Array {
    if (!this.values.has(estimate)) {
      const values = this.counts.impressions.map((impressions, pair) => {
        if (!impressions) return NaN;
        const { relevance } = this.estimate(pair);
        if (estimate === 'mean') return relevance.mean;
        if (Number.isNaN(relevance.variance))
          throw new InputError('COEC and networks give no interval. Judge by the estimate.');
        return rounded(intervalOf(relevance).low);
      });
      this.values.set(estimate, values);
    }
    return this.values.get(estimate)!;
  }

  /** `kept` is NaN for the pairs that are left out. */
  private grade(options: GradingOptions): {
    kept: Float64Array;
    sorted: Float64Array;
    thresholds: number[] | null;
    blanks: number;
  } {
    const { log } = this.data;
    const kept = this.valuesOf(options.estimate).map((value, pair) =>
      this.counts.impressions[pair] >= options.minImpressions ? value : NaN,
    );
    let blanks = 0;
    for (let query = 0; query < log.vocabulary.queries; query++) {
      const isBlank = !queryText(log, query).trim();
      for (const pair of pairsOf(log, query)) {
        if (!(kept[pair] >= 0) || (!isBlank && log.documentTexts.end[pair] > log.documentTexts.start[pair])) continue;
        kept[pair] = NaN;
        blanks++;
      }
    }
    const sorted = kept.filter((value) => value >= 0).sort();
    if (!sorted.length && blanks)
      throw new InputError('The log names no query, and judgments need one. Choose its query column.');
    if (!sorted.length) throw new InputError(`No pair has ${counted(options.minImpressions, 'impression')} or more.`);
    return { kept, sorted, thresholds: thresholdsFor(sorted, options), blanks };
  }

  private *judged(kept: Float64Array, thresholds: number[] | null): Generator<JudgedQuery> {
    const { log } = this.data;
    for (let query = 0; query < log.vocabulary.queries; query++) {
      const pairs = pairsOf(log, query)
        .filter((pair) => kept[pair] >= 0)
        .sort((a, b) => kept[b] - kept[a]);
      const judgments = pairs.map((pair) => ({
        document: documentText(log, pair),
        rating: ratingOf(kept[pair], thresholds),
        impressions: this.counts.impressions[pair],
        clicks: this.counts.clicks[pair],
        intervals: () => {
          const { relevance, attraction } = this.estimate(pair);
          return { relevance: intervalOf(relevance), attraction: intervalOf(attraction) };
        },
      }));
      if (judgments.length) yield { query: queryText(log, query), judgments };
    }
  }
}
