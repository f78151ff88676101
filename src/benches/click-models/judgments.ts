import { byOutcome } from '../../evaluate/counted.ts';
import { histogram, roundTop, type Bin } from '../../evaluate/histogram.ts';
import {
  intervalOf,
  LOW_SATISFACTION,
  pairEstimator,
  satisfiedShare,
  type Interval,
  type PairEstimate,
} from '../../evaluate/relevance.ts';
import type { Fit } from '../../fit/fit.ts';
import type { Export } from '../../formats/write/export.ts';
import {
  needsOf,
  writeJudgments,
  type Extras,
  type JudgedQuery,
  type JudgmentFormatId,
} from '../../formats/write/judgments.ts';
import { queryText } from '../../log/click-log.ts';
import { pairsOf } from '../../log/dictionary.ts';
import { documentName, type DocumentName } from '../../log/names.ts';
import { meanFeatures, pairCounts, searchCounts, type PairCounts } from '../../log/statistics.ts';
import { InputError } from '../../util/errors.ts';
import { range, rounded } from '../../util/math.ts';
import { counted, formatPercent } from '../../util/text.ts';
import { ratingOf, spreadOf, thresholdsFor, type GradingOptions, type Spread } from './grading.ts';
import { COUNTED, type CountedId } from './judgment-basis.ts';
import type { JudgmentData } from './judgment-data.ts';
import { unfinishedFit } from './result.ts';

export interface JudgmentRow extends DocumentName {
  query: string;
  rating: number;
  impressions: number;
  clicks: number;
  /** How much of the rating rests on the pair's own clicks, from 0 to 1; NaN if pairs share their parameters. */
  ownShare: number;
  /** With their 90% intervals; only if asked for. */
  relevance?: Interval;
  attraction?: Interval;
  /** The chance of the outcome after a click, if the log has one. */
  outcome?: Interval;
}

export interface JudgmentSummary {
  pairs: number;
  queries: number;
  leftOut: number;
  /** How many of the rated pairs rest mostly on their own clicks; null if the model cannot say. */
  mostlyOwn: number | null;
  histogram: Bin[];
  thresholds: number[] | null;
  pairsByGrade: number[];
  preview: JudgmentRow[];
  /** Reasons to distrust the ratings. */
  doubts: string[];
}

const PREVIEW_ROWS = 100;

/** Turns a model's relevance, or one that is counted, into ratings. */
export class Judge {
  private readonly counts: PairCounts;
  private readonly estimate: (pair: number) => PairEstimate;
  /** By pair; NaN for one that was not shown. */
  private readonly means: Float64Array;
  private readonly ownShare: Float64Array;
  private lowerBounds?: Float64Array;
  private satisfied?: number;
  private features?: Float32Array;
  private readonly fit?: Fit;

  constructor(
    private readonly data: JudgmentData,
    basis: Fit | CountedId,
    /** Ascending ratings to cut the grades from, in place of its own. */
    private readonly scale?: Float64Array,
  ) {
    const { sessions } = data;
    this.fit = typeof basis === 'string' ? undefined : basis;
    this.counts = pairCounts(sessions);
    const byClicks =
      typeof basis === 'string' ? COUNTED[basis].estimator(sessions) : pairEstimator(basis.fitted, sessions);
    this.estimate = sessions.outcome ? byOutcome(byClicks, sessions) : byClicks;
    const { impressions } = this.counts;
    this.means = new Float64Array(impressions.length).fill(NaN);
    this.ownShare = new Float64Array(impressions.length);
    impressions.forEach((shown, pair) => {
      if (!shown) return;
      const { mean, ownShare } = this.estimate(pair).relevance;
      this.means[pair] = mean;
      this.ownShare[pair] = ownShare;
    });
  }

  summary(options: GradingOptions): JudgmentSummary {
    const { kept, sorted, thresholds } = this.grade(options);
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
      leftOut: this.counts.impressions.filter((count) => count > 0).length - sorted.length,
      mostlyOwn: this.ownShare.some(Number.isNaN)
        ? null
        : kept.filter((value, pair) => value >= 0 && this.ownShare[pair] >= 0.5).length,
      histogram: histogram(sorted, roundTop(sorted)),
      thresholds,
      pairsByGrade,
      preview,
      doubts: this.doubts(sorted, thresholds),
    };
  }

  write(format: JudgmentFormatId, options: GradingOptions): Export {
    const { log } = this.data;
    const extras: Extras = {
      featureNames: log.vocabulary.featureNames,
      hasTitles: Boolean(log.titles),
      hasOutcome: Boolean(log.outcome),
    };
    const { grading, ifRaw } = needsOf(format, extras);
    const isRaw = options.grading === 'raw';
    const { kept, sorted, thresholds, blanks } = this.grade(isRaw && grading ? { ...options, grading } : options);
    const written = writeJudgments(format, { [Symbol.iterator]: () => this.judged(kept, thresholds) }, extras);
    const notes = [
      isRaw && ifRaw,
      isRaw &&
        grading &&
        `This format needs whole grades, so relevance was cut into ${options.grades} grades of equal ${grading === 'equal' ? 'width' : 'size'}.`,
      blanks > 0 && `${counted(blanks, 'pair')} with a blank query or document left out.`,
    ].filter((note) => typeof note === 'string');
    return { ...written, warnings: () => [...this.doubts(sorted, thresholds), ...notes, ...written.warnings()] };
  }

  rows(options: GradingOptions, withIntervals = false): { rows: JudgmentRow[]; warnings: string[] } {
    const { kept, sorted, thresholds } = this.grade(options);
    return { rows: [...this.rowsOf(kept, thresholds, withIntervals)], warnings: this.doubts(sorted, thresholds) };
  }

  spread(options: GradingOptions): Spread {
    return spreadOf(this.grade(options).sorted);
  }

  private doubts(sorted: Float64Array, thresholds: number[] | null): string[] {
    const satisfied = (this.satisfied ??= satisfiedShare(this.estimate, this.counts.clicks));
    const [lowest, highest] = [sorted[0], sorted[sorted.length - 1]].map((value) => ratingOf(value, thresholds));
    return [
      ...this.data.warnings,
      this.fit && unfinishedFit(this.fit.fitted.model, this.fit.training),
      this.data.sessions.vocabulary.examination &&
        !(this.fit?.fitted.model.id === 'pbm' && this.fit.fitted.tables.some(({ ownShare }) => ownShare)) &&
        'Only PBM with the default prior takes the corrected position bias. These ratings rest on all of the ranker’s moves.',
      satisfied < LOW_SATISFACTION &&
        `${this.fit!.fitted.model.label} finds that only ${formatPercent(satisfied)} of the clicks satisfy, so its relevance is near 0 for every pair, and only the order means something. PBM and UBM rate by attraction alone, on a steadier scale.`,
      sorted.length > 1 &&
        lowest === highest &&
        `Every pair gets the rating ${lowest}. Try another model or other ratings.`,
    ].filter((doubt) => typeof doubt === 'string');
  }

  private *rowsOf(kept: Float64Array, thresholds: number[] | null, withIntervals = false): Generator<JudgmentRow> {
    for (const { query, judgments } of this.judged(kept, thresholds)) {
      for (const { document, title, rating, impressions, clicks, ownShare, intervals } of judgments) {
        const row = { query, document, ...(title !== undefined && { title }), rating, impressions, clicks, ownShare };
        yield { ...row, ...(withIntervals && intervals()) };
      }
    }
  }

  private valuesOf(estimate: GradingOptions['estimate']): Float64Array {
    if (estimate === 'mean') return this.means;
    return (this.lowerBounds ??= this.counts.impressions.map((impressions, pair) => {
      if (!impressions) return NaN;
      const { relevance } = this.estimate(pair);
      if (Number.isNaN(relevance.variance))
        throw new InputError('COEC and networks give no interval. Judge by the estimate.');
      return rounded(intervalOf(relevance).low);
    }));
  }

  /** `kept` is NaN for the pairs that are left out. */
  private grade(options: GradingOptions): {
    kept: Float64Array;
    sorted: Float64Array;
    thresholds: number[] | null;
    blanks: number;
  } {
    const { log } = this.data;
    const { minImpressions, minOwnShare } = options;
    if (minOwnShare && this.ownShare.some(Number.isNaN))
      throw new InputError(
        'This model’s pairs share their parameters, so none has an own share. Set the least own share to 0.',
      );
    const kept = this.valuesOf(options.estimate).map((value, pair) =>
      this.counts.impressions[pair] < minImpressions || this.ownShare[pair] < minOwnShare ? NaN : value,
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
    if (!sorted.length) {
      const share = minOwnShare ? ` and an own share of ${minOwnShare} or more` : '';
      throw new InputError(`No pair has ${counted(minImpressions, 'impression')} or more${share}.`);
    }
    return {
      kept,
      sorted,
      thresholds: thresholdsFor(this.scale ?? sorted, options),
      blanks,
    };
  }

  private *judged(kept: Float64Array, thresholds: number[] | null): Generator<JudgedQuery> {
    const { log } = this.data;
    const traffic = searchCounts(this.data.sessions);
    const width = log.vocabulary.featureNames.length;
    for (let query = 0; query < log.vocabulary.queries; query++) {
      const pairs = pairsOf(log, query)
        .filter((pair) => kept[pair] >= 0)
        .sort((a, b) => kept[b] - kept[a]);
      const judgments = pairs.map((pair) => ({
        ...documentName(log, pair),
        rating: ratingOf(kept[pair], thresholds),
        impressions: this.counts.impressions[pair],
        clicks: this.counts.clicks[pair],
        ownShare: rounded(this.ownShare[pair]),
        intervals: () => {
          const { relevance, attraction, outcome } = this.estimate(pair);
          return {
            relevance: intervalOf(relevance),
            attraction: intervalOf(attraction),
            ...(outcome && { outcome: intervalOf(outcome) }),
          };
        },
        features: () => (this.features ??= meanFeatures(log)).subarray(pair * width, (pair + 1) * width),
      }));
      if (judgments.length) yield { query: queryText(log, query), sessions: traffic[query], judgments };
    }
  }
}
