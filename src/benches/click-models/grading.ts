import { checkNumber, InputError } from '../../util/errors.ts';
import type { Fields } from '../../util/fields.ts';
import { quantile, range, rounded, sum } from '../../util/math.ts';

export interface GradingOptions {
  minImpressions: number;
  minOwnShare: number;
  estimate: 'mean' | 'low';
  grading: 'raw' | 'equal' | 'quantiles' | 'thresholds';
  grades: number;
  /** Ascending numbers, separated by commas. */
  thresholds: string;
}

export const GRADING_DEFAULTS: GradingOptions = {
  minImpressions: 1,
  minOwnShare: 0,
  estimate: 'mean',
  grading: 'raw',
  grades: 4,
  thresholds: '0.05,0.15,0.3',
};

export const GRADING_FIELDS: Fields<GradingOptions> = {
  minImpressions: {
    kind: 'number',
    min: 1,
    max: 1e12,
    integer: true,
    label: 'Fewest impressions',
    help: 'Pairs shown less often are left out.',
  },
  minOwnShare: {
    kind: 'number',
    min: 0,
    max: 1,
    label: 'Least own share',
    help: 'From 0 to 1. Pairs whose rating rests less than this on their own clicks are left out.',
  },
  estimate: {
    kind: 'choice',
    label: 'Judge by',
    help: 'The lower bound keeps lucky rare pairs from the top.',
    choices: [
      { value: 'mean', label: 'The estimate' },
      { value: 'low', label: 'Its lower bound' },
    ],
  },
  grading: {
    kind: 'choice',
    label: 'Ratings',
    help: 'How relevance becomes a rating.',
    choices: [
      { value: 'raw', label: 'Raw relevance' },
      { value: 'equal', label: 'Grades of equal width' },
      { value: 'quantiles', label: 'Grades of equal size' },
      { value: 'thresholds', label: 'Own thresholds' },
    ],
  },
  grades: {
    kind: 'number',
    min: 2,
    max: 100,
    integer: true,
    label: 'Number of grades',
    help: '4 gives the grades 0 to 3.',
  },
  thresholds: {
    kind: 'text',
    label: 'Thresholds',
    help: 'A pair’s grade is the number of these that it reaches.',
    check: parseThresholds,
  },
};

/** Thresholds or a number of grades, if given, imply their kind of grading: for a number, the format's own kind. */
export function gradingDefaults(
  isGiven: (key: keyof GradingOptions) => boolean,
  ofFormat: GradingOptions['grading'] = 'equal',
): GradingOptions {
  return { ...GRADING_DEFAULTS, grading: isGiven('thresholds') ? 'thresholds' : isGiven('grades') ? ofFormat : 'raw' };
}

function parseThresholds(text: string): number[] {
  const thresholds = text.split(',').map((part) => checkNumber('A threshold', part, { min: 0, max: 1e6 }));
  if (thresholds.some((value, i) => i > 0 && value <= thresholds[i - 1]))
    throw new InputError(`The thresholds must rise, unlike ${text}.`);
  return thresholds;
}

/** The values at which the grade steps up; null for raw ratings. `sorted` must ascend. */
export function thresholdsFor(sorted: Float64Array, { grading, grades, thresholds }: GradingOptions): number[] | null {
  if (grading === 'raw') return null;
  if (grading === 'thresholds') return parseThresholds(thresholds);
  const [lowest, highest] = [sorted[0], sorted[sorted.length - 1]];
  // Pairs tied at the bottom, such as all those never clicked, stay in grade 0.
  const aboveLowest = sorted.find((value) => value > lowest) ?? Infinity;
  return range(grades - 1).map((step) => {
    const share = (step + 1) / grades;
    return Math.max(aboveLowest, grading === 'equal' ? lowest + share * (highest - lowest) : quantile(sorted, share));
  });
}

const QUANTILES = 3000;

/** Many ratings in brief: their number, and evenly spaced ones from the lowest to the highest. */
export interface Spread {
  pairs: number;
  quantiles: number[];
}

export function spreadOf(sorted: Float64Array): Spread {
  const steps = Math.min(QUANTILES, sorted.length - 1);
  const quantiles = range(steps + 1).map((step) => sorted[Math.round((step * (sorted.length - 1)) / (steps || 1))]);
  return { pairs: sorted.length, quantiles };
}

/** Ascending values that stand for the ratings of all these together. */
export function pooled(spreads: Spread[]): Float64Array {
  const points = spreads
    .flatMap(({ pairs, quantiles }) => quantiles.map((value) => ({ value, weight: pairs / quantiles.length })))
    .sort((a, b) => a.value - b.value);
  const stride = sum(spreads.map(({ pairs }) => pairs)) / points.length;
  let [at, reached] = [0, points[0].weight];
  return new Float64Array(points.length).map((_, step) => {
    while (reached < (step + 0.5) * stride && at + 1 < points.length) reached += points[++at].weight;
    return points[at].value;
  });
}

export function ratingOf(value: number, thresholds: number[] | null): number {
  return thresholds ? thresholds.filter((threshold) => value >= threshold).length : rounded(value);
}
